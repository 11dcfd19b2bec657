using ConsensusNode.Core.Messages;

namespace ConsensusNode.Core.Estimation;

/// <summary>One channel's share of one link. The units are those of the law that runs the channel.</summary>
internal sealed class Flow
{
    /// <summary>x̂_j: what the neighbour last published.</summary>
    public long PeerLevel;
    public long PeerEpoch;

    /// <summary>
    /// <see cref="StateFormat.MaxHops"/> while the link is down or the neighbour has no estimate: nothing flows.
    /// </summary>
    public int PeerHops = StateFormat.MaxHops;

    /// <summary>μ. Under the field law it has the sign of the flow that earned it, since it serves no other.</summary>
    public long Gain;

    /// <summary>
    /// The link's flow f is <see cref="Given"/> less <see cref="Taken"/>. Each end decides what it gives and publishes the
    /// total, so a lost message delays a transfer but cannot lose it. Between messages, the other's total is predicted.
    /// </summary>
    public long Given;
    public long Taken;

    /// <summary>What each end goes on giving per tick, in step with a steady trend.</summary>
    public long Momentum;
    public long PeerMomentum;

    /// <summary>u h / 2: what this end gives per tick because the levels differ. The other end gives the opposite.</summary>
    public long Rate;

    /// <summary>The tick up to which the totals are made up.</summary>
    public long Tick;
}
