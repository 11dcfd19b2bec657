using ConsensusNode.Core.Messages;
using ConsensusNode.Core.Numbers;

namespace ConsensusNode.Core.Estimation;

/// <summary>
/// Turns the field law's levels into the estimate that people and outputs get. Levels can overshoot, but an average lies
/// among its readings, so each channel keeps a span that real readings vouch for. Only a reading, or a neighbour's span, can
/// widen it, and so it never leaves the range of the mesh's readings.
/// </summary>
internal static class Answer
{
    // How far an estimate may stand outside the span, in steps, so that a span that is a little stale costs nothing.
    private const long SpanSlack = 4;

    // Each message draws the span's ends in towards the level by one part in this many, so that old readings are forgotten.
    private const long SpanMessages = 4;

    // A calm channel is this close to each neighbour's level, in steps, and to its own state.
    private const long CalmSteps = 2;
    private const long CalmError = 3 * Units.Step;

    /// <summary>The best answer that the levels give, in <see cref="Fixed"/> format.</summary>
    public static long Best(FieldChannel channel)
    {
        if (channel.Links.Length == 0 || channel.Hops == StateFormat.MaxHops)
        {
            return Own(channel);
        }

        long best = Within(channel.Centre, (channel.Low - SpanSlack) * Units.Step, (channel.High + SpanSlack) * Units.Step);
        return Units.ToValue(best, channel.Config);
    }

    /// <summary>The average of a mesh of one.</summary>
    public static long Own(FieldChannel channel) => channel.Reading == Fixed.None
        ? Fixed.None
        : Fixed.Clamp(channel.Reading + Units.ToValue(channel.Offset, channel.Config), Fixed.Limit);

    /// <summary>Brings the span up to date, for a message.</summary>
    public static void Narrow(FieldChannel channel)
    {
        if (channel.Low <= channel.High)
        {
            long level = Within(channel.Level, channel.Low, channel.High);
            channel.Low += (level - channel.Low) / SpanMessages;
            channel.High += (level - channel.High) / SpanMessages;
        }

        if (channel.Reading != Fixed.None)
        {
            long reading = Units.Round(channel.Input, Units.Step);
            Widen(channel, reading, reading);
        }
    }

    /// <returns>True if that frees an estimate which the span was holding back.</returns>
    public static bool Widen(FieldChannel channel, long low, long high)
    {
        bool frees = false;
        if (low < channel.Low)
        {
            frees = channel.Level < channel.Low - SpanSlack;
            channel.Low = low;
        }

        if (high > channel.High)
        {
            frees |= channel.Level > channel.High + SpanSlack;
            channel.High = high;
        }

        return frees;
    }

    /// <summary>True if the level agrees with the channel's state and with every neighbour's level.</summary>
    public static bool IsCalm(FieldChannel channel)
    {
        if (channel.Hops == StateFormat.MaxHops)
        {
            return true;
        }

        foreach (Flow flow in channel.Flows)
        {
            long gap = flow.PeerLevel - channel.Level;
            if (flow.PeerHops != StateFormat.MaxHops && (gap > CalmSteps || gap < -CalmSteps))
            {
                return false;
            }
        }

        long error = channel.State - channel.Centre;
        return error <= CalmError && error >= -CalmError;
    }

    private static long Within(long value, long low, long high) => value < low ? low : value > high ? high : value;
}
