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
    // Estimates come in tenths of a tolerance. One leans a quarter of the way from the node's level to its neighbours' mean,
    // but by no more than two tenths, since it stands until the next message whatever they do meanwhile.
    private const long PartsPerStep = 5;
    private const long LeanDivisor = 4;
    private const long MaxLean = 2;

    // How far an estimate may stand outside the span, in steps, so that a span that is a little stale costs nothing.
    private const long SpanSlack = 4;

    // Each message draws the span's ends in towards the level by one part in this many, so that old readings are forgotten.
    private const long SpanMessages = 4;

    // A calm channel is this close to each neighbour's level, in steps, and to its own state. Along a chain of nodes with two
    // links the gaps add up, so there they must be smaller.
    private const long CalmSteps = 3;
    private const long CalmStepsInChain = 2;
    private const int ChainPeers = 2;
    private const long CalmError = 3 * Units.Step;

    /// <summary>The best answer that the levels give, in <see cref="Fixed"/> format.</summary>
    public static long Best(FieldChannel channel)
    {
        if (channel.Links.Length == 0 || channel.Hops == StateFormat.MaxHops)
        {
            return Own(channel);
        }

        long level = channel.Level;
        long peers = channel.Peers;
        long lean = peers == 0 ? 0 : Units.Round((channel.PeerLevels - (level * peers)) * PartsPerStep, LeanDivisor * peers);
        long parts = (level * PartsPerStep) + (lean > MaxLean ? MaxLean : lean < -MaxLean ? -MaxLean : lean);
        parts = Within(parts, (channel.Low - SpanSlack) * PartsPerStep, (channel.High + SpanSlack) * PartsPerStep);
        return Fixed.Clamp(Fixed.Scale(parts, channel.Config.Tolerance, PartsPerStep * Units.StepsPerTolerance), Fixed.Limit);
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
            channel.Low = Fixed.Clamp(low, Units.MaxLevel);
        }

        if (high > channel.High)
        {
            frees |= channel.Level > channel.High + SpanSlack;
            channel.High = Fixed.Clamp(high, Units.MaxLevel);
        }

        return frees;
    }

    /// <summary>True if the level agrees with the channel's state and with every neighbour's level.</summary>
    /// <param name="slack">Steps to allow for readings that move.</param>
    public static bool IsCalm(FieldChannel channel, long slack)
    {
        if (channel.Hops == StateFormat.MaxHops)
        {
            return true;
        }

        long widest = slack + (channel.Peers <= ChainPeers ? CalmStepsInChain : CalmSteps);
        foreach (Flow flow in channel.Flows)
        {
            long gap = flow.PeerLevel - channel.Level;
            if (flow.PeerHops != StateFormat.MaxHops && (gap > widest || gap < -widest))
            {
                return false;
            }
        }

        long error = channel.State - channel.Centre;
        return (error < 0 ? -error : error) <= CalmError + (slack * Units.Step);
    }

    private static long Within(long value, long low, long high) => value < low ? low : value > high ? high : value;
}
