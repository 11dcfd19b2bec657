using ConsensusNode.Simulation.Engine;

namespace ConsensusNode.Simulation.Chaos.Safety;

/// <summary>
/// At the end, each whole node that can reach the broker is connected to it. Where all its neighbours can too, none of its
/// links is carried by datagrams. Direct links would hide a failure of either from the estimates.
/// </summary>
internal sealed class BackOnTheBroker : Invariant
{
    public override void Finished(long timeMs, IReadOnlyList<SimulatedNode> nodes)
    {
        HashSet<string> away = [.. nodes.Where(node => node.BrokerCuts > 0).Select(node => node.Name)];
        foreach (SimulatedNode node in nodes.Where(node => !away.Contains(node.Name) && timeMs > node.FrozenUntilMs))
        {
            if (node.Program is WholeProgram { Runtime: { Broker: null } unconnected })
            {
                Fail(timeMs, node, $"has not returned to the broker: {unconnected.Problem}");
            }
            else if (node.Program is WholeProgram { Runtime.IsDirect: true }
                && !node.Config.Links.Any(link => away.Contains(link.Neighbour)))
            {
                Fail(timeMs, node, "still links directly, though it and its neighbours have the broker");
            }
        }
    }
}
