using ConsensusNode.Core.Mesh;
using ConsensusNode.Core.Numbers;

namespace ConsensusNode.Core.Estimation;

/// <summary>The field law's adaptive gains, μ: the paper's dμ = |d|, made to fall as well as rise.</summary>
internal static class Gains
{
    // What one step of disagreement adds to a gain in a millisecond.
    private const long RisePerStepMs = Units.GainOne / Units.StepsPerTolerance / Units.MsPerSecond;

    // A wider disagreement counts as this many steps, so that the rise cannot overflow.
    private const long WidestGap = 1 << 18;

    /// <summary>μ(0).</summary>
    public static long Resting(FieldChannel channel, Link link)
    {
        long[] gains = link.Config.InitialGains;
        if (gains == null)
        {
            return Tuning.RestingGain;
        }

        long gain = Fixed.Scale(gains[channel.Index], Units.GainOne, channel.Config.Tolerance);
        return Fixed.Clamp(gain, Units.MaxGain) | Units.GainCoin;
    }

    /// <summary>A gain rises while it limits its flow, and relaxes while it is over twice what the flow needs.</summary>
    public static void Adapt(FieldChannel channel, Flow flow, Link link, long ticks)
    {
        int tickMs = channel.Node.TickMs;
        long gain = flow.Gain;
        long gap = flow.Rate == 0 ? 0 : flow.Rate > 0 ? channel.Level - flow.PeerLevel : flow.PeerLevel - channel.Level;

        // The gain that would let k d through.
        long enough = gap * link.Coupling / tickMs;
        enough = enough > Units.MaxGain / Units.GainPerAmount ? Units.MaxGain : enough * Units.GainPerAmount;
        if (gain < enough)
        {
            // dμ = |d| beyond a band. Within it the gain only compounds, so a small disagreement is left alone until it lasts.
            long excess = gap < Tuning.FreeSteps ? 0 : gap > WidestGap ? WidestGap : gap - Tuning.FreeSteps;
            gain += ((gain / Tuning.RiseMs) + (excess * RisePerStepMs)) * ticks * tickMs;
            flow.Gain = gain > enough ? enough : gain;
        }
        else if (gain > 2 * enough)
        {
            long resting = Resting(channel, link);
            flow.Gain = gain <= resting
                ? resting
                : resting + Fixed.Scale(gain - resting, Tuning.RelaxMs, Tuning.RelaxMs + (ticks * tickMs));
        }
    }

    /// <summary>A flow that turns round has overshot, so its gain falls.</summary>
    public static void Turn(FieldChannel channel, Flow flow, Link link, bool outward)
    {
        long resting = Resting(channel, link);
        flow.Outward = outward;
        flow.Gain = flow.Gain / Tuning.Overshoot < resting ? resting : flow.Gain / Tuning.Overshoot;
    }

    /// <summary>The end with the lower name owns the gain, and the other takes it from each message.</summary>
    public static void Adopt(Flow flow, Link link, long coins)
    {
        if (!link.Owned)
        {
            flow.Gain = Fixed.Clamp(coins, Units.MaxGain / Units.GainCoin) * Units.GainCoin;
        }
    }
}
