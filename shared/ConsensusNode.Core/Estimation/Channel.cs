using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Mesh;
using ConsensusNode.Core.Messages;
using ConsensusNode.Core.Numbers;

namespace ConsensusNode.Core.Estimation;

/// <summary>The estimator of one averaged quantity: what both laws share, and what the node asks of either.</summary>
internal abstract class Channel
{
    public ChannelConfig Config;

    /// <summary>φ, in <see cref="Fixed"/> format; <see cref="Fixed.None"/> while the node relays.</summary>
    public long Reading = Fixed.None;

    /// <summary>The reading while it is set aside as an outlier; otherwise <see cref="Fixed.None"/>.</summary>
    public long Aside = Fixed.None;

    /// <summary>The average as people and outputs get it, last published, in <see cref="Fixed"/> format.</summary>
    public long Estimate = Fixed.None;

    /// <summary>x̂, as neighbours read it.</summary>
    public long Level;

    /// <summary>Orders levels by when they were chosen, as a Lamport clock does.</summary>
    public long Epoch;

    /// <summary>Links to the nearest reading. Relays that are left alone count it up, and so give up their estimate.</summary>
    public int Hops = StateFormat.MaxHops;

    /// <summary>One for each link.</summary>
    public Flow[] Flows;

    public NodeConfig Node;
    public Link[] Links;

    /// <summary>The channel's place in the configuration, and so in each message and each link's gains.</summary>
    public int Index;

    /// <summary>Takes parameters and links. It may be called again, with the same law and tolerance.</summary>
    public virtual void Configure(NodeConfig node, int index, Link[] links)
    {
        Node = node;
        Index = index;
        Config = node.Channels[index];
        Links = links;
        var flows = new Flow[links.Length];
        for (int i = 0; i < links.Length; i++)
        {
            flows[i] = links[i].Place < 0 ? new Flow() : Flows[links[i].Place];
        }

        Flows = flows;
    }

    /// <summary>Forgets a link's flow. When both ends have, each part of a split mesh is unbiased.</summary>
    public void Empty(Link link)
    {
        Flow flow = Flows[link.Place];
        flow.Given = flow.Taken = flow.Momentum = flow.PeerMomentum = flow.Rate = 0;
        flow.PeerHops = StateFormat.MaxHops;
    }

    public abstract void SetReading(long value);

    /// <summary>Advances one tick. True if the trigger fires.</summary>
    public abstract bool Step();

    /// <summary>Chooses what to publish. True if neighbours must not miss it.</summary>
    public abstract bool Publish(bool heartbeat, long nowMs);

    /// <summary>Starts a link's flow afresh, when the link comes up.</summary>
    public abstract void Open(Link link);

    /// <summary>Takes a neighbour's level, and its ledger if the message has one.</summary>
    public abstract void Hear(Link link, StateMessage message);

    /// <summary>Links have come, gone or changed their coupling.</summary>
    public abstract void Refresh();

    /// <summary>Puts a flow's numbers, in the units of messages, at the given place.</summary>
    public abstract void Report(Flow flow, long[] ledger, int at);

    /// <summary>True if <see cref="Hops"/> is out of date, which neighbours must be told.</summary>
    public bool HopsChanged() => CountHops() != Hops;

    protected int CountHops()
    {
        if (Reading != Fixed.None)
        {
            return 0;
        }

        int nearest = StateFormat.MaxHops;
        foreach (Flow flow in Flows)
        {
            nearest = flow.PeerHops + 1 < nearest ? flow.PeerHops + 1 : nearest;
        }

        return nearest;
    }
}
