using ConsensusNode.Common;
using ConsensusNode.Simulation.Engine;

namespace ConsensusNode.Simulation.Chaos.Safety;

/// <summary>
/// At the end, a reading that agrees with most of its part is in use, and one that is far from a part that agrees is not.
/// The true mean leaves out whatever the nodes set aside, so a wrong choice would show in no estimate.
/// </summary>
internal sealed class OnlyOutliersAreAside : Invariant
{
    // In limits. Between the two, either choice is right, which leaves room for hysteresis.
    private const double Near = 0.5;
    private const double Far = 2;

    private const int LeastToOutvote = 2;

    public override void Finished(long timeMs, IReadOnlyList<SimulatedNode> nodes)
    {
        foreach (SimulatedNode node in nodes.Where(node => node.IsOn && timeMs > node.FrozenUntilMs))
        {
            for (int channel = 0; channel < node.Config.Channels.Length; channel++)
            {
                if (node.Config.Channels[channel].Outlier != 0 && !double.IsNaN(node.Reading(channel)))
                {
                    Judge(timeMs, node, channel);
                }
            }
        }
    }

    private void Judge(long timeMs, SimulatedNode node, int channel)
    {
        double limit = FixedPoint.ToDouble(node.Config.Channels[channel].Outlier);
        double reading = node.Reading(channel);
        double[] others = [.. node.Part.Members.Where(other => other != node).Select(other => other.Reading(channel))
            .Where(other => !double.IsNaN(other))];
        int near = others.Count(other => Math.Abs(other - reading) <= Near * limit);
        if (node.IsSetAside(channel) && near > others.Length / 2)
        {
            Fail(timeMs, node, $"keeps {reading} aside, and {near} of the {others.Length} other readings in its part agree");
        }
        else if (!node.IsSetAside(channel) && others.Length >= LeastToOutvote && others.Max() - others.Min() <= Near * limit
            && others.All(other => Math.Abs(other - reading) > Far * limit))
        {
            Fail(timeMs, node, $"uses {reading}, and the rest of its part read {others.Min()} to {others.Max()}");
        }
    }
}
