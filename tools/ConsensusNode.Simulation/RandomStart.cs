using ConsensusNode.Common;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Simulation.Chaos;
using ConsensusNode.Simulation.Engine;

namespace ConsensusNode.Simulation;

/// <summary>
/// Random initial conditions, as in the paper. It gives only the least μ(0) and η(0), so the distributions are our own.
/// </summary>
public static class RandomStart
{
    /// <summary>z(0) is within this of zero, for a node whose own is zero.</summary>
    public const double DefaultReach = 5;

    /// <summary>
    /// Draws evenly, from the run's seed: each z(0) within plus or minus the node's own, and each μ(0) and η(0) that the
    /// plan sets from that value to twice it. Both ends of a link get the same gain.
    /// </summary>
    public static Run ApplyTo(Run run)
    {
        Random random = RandomMesh.Seeded(run.Seed);
        Dictionary<(string, string), double> gainFactors = run.Plan.Links.ToDictionary(link => link, _ => Factor());
        return Configs.Changed(run, node =>
        {
            node.InitialEta = (long)(node.InitialEta * Factor());
            foreach (ChannelConfig channel in node.Channels)
            {
                long reach = channel.InitialZ == 0 ? FixedPoint.From(DefaultReach) : channel.InitialZ;
                channel.InitialZ = (long)(reach * ((2 * random.NextDouble()) - 1));
            }

            foreach (LinkConfig link in node.Links)
            {
                bool isFirst = string.CompareOrdinal(node.Name, link.Neighbour) < 0;
                double factor = gainFactors[isFirst ? (node.Name, link.Neighbour) : (link.Neighbour, node.Name)];
                link.InitialGains = link.InitialGains?.Select(gain => (long)(gain * factor)).ToArray();
            }
        });

        double Factor() => 1 + random.NextDouble();
    }
}
