using ConsensusNode.Core.Messages;
using ConsensusNode.Core.Numbers;

namespace ConsensusNode.Core.Estimation;

/// <summary>What a channel under the field law makes of its neighbours' levels, taken together.</summary>
internal static class Neighbours
{
    /// <summary>Counts and sums those that have a level, and finds whether one is newer than this node's.</summary>
    public static void Survey(FieldChannel channel)
    {
        int count = 0;
        long levels = 0;
        Flow newest = null;
        long epoch = channel.Epoch;
        long level = channel.Level;
        foreach (Flow flow in channel.Flows)
        {
            if (flow.PeerHops != StateFormat.MaxHops)
            {
                count++;
                levels += flow.PeerLevel;
                if (flow.PeerEpoch > epoch || (flow.PeerEpoch == epoch && flow.PeerLevel > level))
                {
                    newest = flow;
                    epoch = flow.PeerEpoch;
                    level = flow.PeerLevel;
                }
            }
        }

        channel.Peers = count;
        channel.PeerLevels = levels;
        channel.Newest = newest;
        bool relaying = channel.Reading == Fixed.None;
        if (level == channel.Level)
        {
            channel.PatienceTicks = 0;
        }
        else if (channel.PatienceTicks == 0)
        {
            channel.PatienceTicks = ((relaying ? Tuning.RelayPatienceMs : Tuning.PatienceMs) / channel.Node.TickMs) + 1;
        }

        if (relaying)
        {
            channel.Input = count == 0 ? channel.Centre : Balance(channel);
        }
    }

    /// <summary>
    /// True if the node should adopt the newest level. Two levels can both be within a tolerance of every node, and their
    /// border would wander for ever.
    /// </summary>
    public static bool Persuade(FieldChannel channel)
    {
        long error = channel.Newest == null ? long.MaxValue : channel.State - (channel.Newest.PeerLevel * Units.Step);
        return error <= Tuning.AdoptionRoom && error >= -Tuning.AdoptionRoom;
    }

    // Where a relay's flows cancel. At the plain mean they would not, and it would push a fast link's flow down a slow one.
    private static long Balance(FieldChannel channel)
    {
        long pull = 0;
        long coupling = 0;
        for (int i = channel.Flows.Length - 1; i >= 0; i--)
        {
            Flow flow = channel.Flows[i];
            if (flow.PeerHops != StateFormat.MaxHops)
            {
                pull += (flow.PeerLevel - channel.Level) * channel.Links[i].Coupling;
                coupling += channel.Links[i].Coupling;
            }
        }

        return (channel.Level * Units.Step) + Fixed.Scale(pull, Units.Step, coupling);
    }
}
