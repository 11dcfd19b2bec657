using ConsensusNode.Simulation.Engine;
using ConsensusNode.Simulation.Measures;

namespace ConsensusNode.Simulation.Comparison;

/// <summary>
/// The errors by which methods are ranked. So that silence gains nothing, a node with no estimate is charged the error of what
/// it would have to act on: its own reading, or if it has none, the reading that is furthest from the mean.
/// </summary>
/// <param name="members">How many of the plan's first machines are nodes. Any others are hubs.</param>
/// <param name="counts">Whether a time, in seconds, is scored.</param>
/// <param name="truth">What a node's estimate should be; NaN if there is nothing to estimate.</param>
internal sealed class Scorecard(Run run, int members, Func<double, bool> counts, Func<SimulatedNode, double> truth, int channel)
    : Observer
{
    private long _owed;
    private long _missing;

    public ErrorMeter Errors { get; } = new(members);

    public double NoEstimateFraction => (double)_missing / Math.Max(_owed, 1);

    public override long Sample(long timeMs, IReadOnlyList<SimulatedNode> nodes)
    {
        if (counts(run.Seconds(timeMs)))
        {
            for (int i = 0; i < members; i++)
            {
                Score(nodes[i]);
            }
        }

        return timeMs;
    }

    private void Score(SimulatedNode node)
    {
        double mean = node.IsOn ? truth(node) : double.NaN;
        if (double.IsNaN(mean))
        {
            return;
        }

        double estimate = node.Estimate(channel);
        _owed++;
        if (double.IsNaN(estimate))
        {
            _missing++;
            estimate = Makeshift(node, mean);
        }

        Errors.Add(node.Index, Math.Abs(estimate - mean));
    }

    private double Makeshift(SimulatedNode node, double mean)
    {
        double own = node.Reading(channel);
        (double low, double high) = node.Mesh.Range(channel);
        return !double.IsNaN(own) ? own : mean - low > high - mean ? low : high;
    }
}
