using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Messages;
using ConsensusNode.Core.Numbers;

namespace ConsensusNode.Core.Estimation;

/// <summary>
/// The field law counts in fractions of the channel's tolerance, so pressure, light and temperature all get the same
/// precision. The bounds are such that sums over eight links, and the products that the law forms, fit 64 bits.
/// </summary>
internal static class Units
{
    /// <summary>q, as an amount.</summary>
    public const long Tolerance = 1L << 24;

    /// <summary>Levels are whole numbers of this amount.</summary>
    public const long Step = Tolerance / StepsPerTolerance;
    public const long StepsPerTolerance = 2;

    /// <summary>Bounds a reading and each end's total on a link: some 8.6 billion tolerances.</summary>
    public const long MaxAmount = 1L << 57;
    public const long MaxLevel = MaxAmount / Step;

    /// <summary>The smallest amount that a message can carry.</summary>
    public const long Coin = Tolerance / StateFormat.AmountsPerTolerance;
    public const int CoinBits = 16;

    /// <summary>One tolerance a second, as a gain.</summary>
    public const long GainOne = 1L << 32;
    public const long MaxGain = 1L << 49;

    /// <summary>The smallest gain that a message can carry.</summary>
    public const long GainCoin = GainOne / StateFormat.RatesPerTolerance;

    /// <summary>A gain μ allows an amount of 2 μ h a tick: μ × h in milliseconds ÷ this.</summary>
    public const long GainPerAmount = MsPerSecond * GainOne / Tolerance / 2;

    /// <summary>A momentum's rate in a message × h in milliseconds × this ÷ 1000 is its amount per tick.</summary>
    public const long RateCoin = Tolerance / StateFormat.RatesPerTolerance;
    public const long MaxMomentum = 1L << 38;

    /// <summary>The fastest momentum that a message is believed to carry, so that converting it cannot overflow.</summary>
    public const long MaxRate = 1L << 36;

    public const long MsPerSecond = 1000;

    /// <summary>1, for the shares in <see cref="Tuning"/> and in an event.</summary>
    public const long Share = 256;

    /// <summary>1, for shares that are applied on every tick.</summary>
    public const long Whole = 1L << 24;

    /// <summary>A value in <see cref="Fixed"/> format, as an amount.</summary>
    public static long ToAmount(long value, ChannelConfig channel) =>
        Fixed.Clamp(Fixed.Scale(value, Tolerance, channel.Tolerance), MaxAmount);

    /// <summary>An amount, in <see cref="Fixed"/> format.</summary>
    public static long ToValue(long amount, ChannelConfig channel) =>
        Fixed.Clamp(Fixed.Scale(amount, channel.Tolerance, Tolerance), Fixed.Limit);

    /// <summary>A rate r as the share r h / (1 + r h) of <see cref="Whole"/>: backward Euler, stable at any tick.</summary>
    public static long SharePerTick(long rate, int tickMs) =>
        Fixed.Scale(rate * tickMs, Whole, (rate * tickMs) + (MsPerSecond * Fixed.One)) + 1;

    /// <summary>A message's rate, as an amount per tick.</summary>
    public static long ToMomentum(long rate, int tickMs) =>
        rate == 0 ? 0 : Fixed.Clamp(Fixed.Clamp(rate, MaxRate) * tickMs * RateCoin / MsPerSecond, MaxMomentum);

    /// <summary>The quotient, to the nearest whole number.</summary>
    public static long Round(long value, long divisor) => (value < 0 ? value - (divisor / 2) : value + (divisor / 2)) / divisor;
}
