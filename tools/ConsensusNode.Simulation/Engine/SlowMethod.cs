using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Estimation;
using ConsensusNode.Core.Mesh;

namespace ConsensusNode.Simulation.Engine;

/// <summary>A node whose every rate is slowed by a factor, for <see cref="SlowMotion"/>.</summary>
internal sealed class SlowMethod(NodeConfig planned, int boot, long startMs, int factor)
    : OurMethod(new MeshNode(Slow(planned, factor), boot, startMs))
{
    // By channel and link: the gain before the node's present piece of work, or zero if it is not to be corrected.
    private readonly long[,] _gains = new long[NodeConfig.MaxChannels, NodeConfig.MaxLinks];

    public override void Apply(NodeConfig config, long nowMs) => base.Apply(Slow(config, factor), nowMs);

    public override void ReceiveState(string node, byte[] payload, long nowMs)
    {
        NoteGains(heard: node);
        base.ReceiveState(node, payload, nowMs);
        SlowTheirRise();
    }

    public override byte[]? Tick(long nowMs)
    {
        NoteGains(heard: null);
        byte[]? message = base.Tick(nowMs);
        SlowTheirRise();
        return message;
    }

    // δ comes out below the least that a configuration may have, so the result goes to the node alone.
    private static NodeConfig Slow(NodeConfig planned, int factor)
    {
        NodeConfig config = Configs.Copy(planned);
        (config.Gamma, config.Alpha, config.Delta) = (Slow(config.Gamma), Slow(config.Alpha), Slow(config.Delta));
        config.InitialEta = Slow(config.InitialEta);
        Array.ForEach(config.Channels, channel => channel.Beta = Slow(Defaults.Beta(channel)));
        Array.ForEach(config.Links, link => link.InitialGains = link.InitialGains?.Select(Slow).ToArray());
        return config;

        // Zero would leave the parameter to the node.
        long Slow(long rate) => rate == 0 ? 0 : Math.Max(1, rate / factor);
    }

    // A gain that the node takes from its link's owner has been slowed there.
    private void NoteGains(string? heard)
    {
        foreach (Channel channel in Node.Channels)
        {
            foreach (Link link in Node.Links)
            {
                bool adopts = !link.Owned && link.Config.Neighbour == heard;
                _gains[channel.Index, link.Place] = link.State == LinkState.Up && !adopts ? channel.Flows[link.Place].Gain : 0;
            }
        }
    }

    // dμ = |d| has no parameter to slow it by. μ is a rate itself, so its rise is slowed twice over.
    private void SlowTheirRise()
    {
        foreach (Channel channel in Node.Channels)
        {
            foreach (Link link in Node.Links)
            {
                Flow flow = channel.Flows[link.Place];
                long before = _gains[channel.Index, link.Place];
                bool rose = before > 0 ? flow.Gain > before : before < 0 && flow.Gain < before;
                flow.Gain = rose ? before + ((flow.Gain - before) / (factor * factor)) : flow.Gain;
            }
        }
    }
}
