using ConsensusNode.Common;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Simulation.Engine;

namespace ConsensusNode.Simulation.Faults;

/// <summary>Changes the nodes' configurations during a run, as an operator would. Each method returns what undoes it.</summary>
internal sealed class Replanner(World world)
{
    private readonly NodeConfig[] _planned = [.. world.Nodes.Select(node => node.Config)];

    // A node that is out of the mesh, or the two ends of a link that is.
    private readonly List<SimulatedNode[]> _removed = [];

    /// <summary>The node clears what the broker retains for it, and its neighbours are told in their own time.</summary>
    public Action Remove(SimulatedNode node, Fault fault)
    {
        SimulatedNode[] neighbours = [.. _planned[node.Index].Links.Select(link => world[link.Neighbour])];
        world.Broker.Publish(node.StateTopic, [], world.TimeMs);
        world.Broker.Publish(node.StatusTopic, [], world.TimeMs);
        return _removed.AddForNow([node], () => Roll(neighbours, fault, Relink));
    }

    public Action Unlink(SimulatedNode[] ends, Fault fault) => _removed.AddForNow(ends, () => Roll(ends, fault, Relink));

    public Action Reconfigure(SimulatedNode[] nodes, Fault fault)
    {
        Roll(nodes, fault, config => Retune(config, fault));
        return () => Roll(nodes, fault, config => Retune(config, new Fault(fault.At, fault.Kind)));
    }

    private void Relink(NodeConfig config) => config.Links =
    [
        .. _planned[world[config.Name].Index].Links.Where(link =>
            !_removed.Exists(gone =>
                gone.Contains(world[link.Neighbour]) && (gone.Length == 1 || gone.Contains(world[config.Name])))),
    ];

    private void Retune(NodeConfig config, Fault fault)
    {
        NodeConfig planned = _planned[world[config.Name].Index];
        config.TickMs = (int?)fault.Tick?.TotalMilliseconds ?? planned.TickMs;
        config.HeartbeatMs = (int?)fault.Heartbeat?.TotalMilliseconds ?? planned.HeartbeatMs;
        foreach ((ChannelConfig channel, ChannelConfig before) in config.Channels.Zip(planned.Channels))
        {
            channel.Tolerance = (long)Math.Round(before.Tolerance * (fault.ToleranceFactor ?? 1));
        }

        if (ConfigRules.Problem(config) is { } problem)
        {
            throw new BadInputException($"node {config.Name} cannot be reconfigured at {Durations.Format(fault.At)}: {problem}");
        }
    }

    // One node after another, always in the same order, so that a change and its undoing cannot overtake each other.
    private void Roll(SimulatedNode[] nodes, Fault fault, Action<NodeConfig> change)
    {
        long overMs = (long)(fault.Delay?.TotalMilliseconds ?? 0);
        foreach ((int place, SimulatedNode node) in nodes.Index())
        {
            world.At(world.TimeMs + (overMs * place / Math.Max(1, nodes.Length - 1)), () => node.Reconfigure(change));
        }
    }
}
