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

    /// <summary>A gain rises while it limits its flow, and no further than the flow needs.</summary>
    public static void Rise(FieldChannel channel, Flow flow, Link link, long ticks)
    {
        long tickMs = channel.Node.TickMs;
        long sign = flow.Rate > 0 ? 1L : -1L;
        long gain = sign * flow.Gain;
        long gap = sign * (channel.Level - flow.PeerLevel);

        // The gain that would let k d through.
        long enough = gap * link.Coupling / tickMs;
        enough = enough > Units.MaxGain / Units.GainPerAmount ? Units.MaxGain : enough * Units.GainPerAmount;
        if (gain < enough)
        {
            // dμ = |d| beyond a band. Within it the gain only compounds, so a small disagreement is left alone until it lasts.
            long excess = gap < Tuning.FreeSteps ? 0 : gap > WidestGap ? WidestGap : gap - Tuning.FreeSteps;
            gain += ((gain / Tuning.RiseMs) + (excess * RisePerStepMs)) * ticks * tickMs;
            flow.Gain = sign * (gain > enough ? enough : gain);
        }
    }

    /// <summary>A flow that turns round has done its work, so its gain starts again.</summary>
    public static void Turn(FieldChannel channel, Flow flow, Link link, bool outward)
    {
        long resting = link.Config.InitialGains == null ? Tuning.RestingGain : Resting(channel, link);
        flow.Gain = outward ? resting : -resting;
    }

    /// <summary>The end with the lower name owns the gain, and the other takes it from each message.</summary>
    public static void Adopt(Flow flow, Link link, long coins)
    {
        if (!link.Owned)
        {
            long gain = coins < 0 ? 0 : coins > Units.MaxGain / Units.GainCoin ? Units.MaxGain : coins * Units.GainCoin;
            flow.Gain = flow.Gain < 0 ? -gain : gain;
        }
    }
}
