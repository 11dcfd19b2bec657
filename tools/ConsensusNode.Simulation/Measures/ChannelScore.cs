using ConsensusNode.Common;
using ConsensusNode.Common.Plans;
using ConsensusNode.Simulation.Engine;

namespace ConsensusNode.Simulation.Measures;

/// <summary>Sets every node's estimate of one channel against the truth, on every tick.</summary>
internal sealed class ChannelScore(Run run, SimulatedNode[] nodes, int channel)
{
    private const double RightTolerances = 2;

    private readonly RecentRange _readings = new(RecentRange.WindowMs(run));
    private readonly RecentRange[] _targets = Ranges(nodes.Length, RecentRange.WindowMs(run));
    private Worst _excursion;
    private Worst _overshoot;
    private long _owed;
    private long _missing;

    public ErrorMeter Errors { get; } = new(nodes.Length);

    /// <summary>On the last tick, every node with a neighbour in reach was within two tolerances of its part's mean.</summary>
    public bool LinkedAreRight { get; private set; }

    /// <summary>And every node that is cut off was as close to its own reading, so none was still holding.</summary>
    public bool AllAreRight { get; private set; }

    public void Add(long timeMs, bool counting)
    {
        (double low, double high) = nodes[0].Mesh.Range(channel);
        _readings.See(timeMs, low);
        _readings.See(timeMs, high);
        (bool linkedAreRight, bool allAreRight) = (true, true);
        foreach (SimulatedNode node in nodes)
        {
            double target = node.Target(channel);
            _targets[node.Index].See(timeMs, target);
            if (!node.IsOn || double.IsNaN(target))
            {
                continue;
            }

            double estimate = node.Estimate(channel);
            double mean = node.IsCutOff ? node.Mean(channel) : target;
            double tolerance = FixedPoint.ToDouble(node.Config.Channels[channel].Tolerance);
            if (!(Math.Abs(estimate - mean) <= RightTolerances * tolerance) && !double.IsNaN(mean))
            {
                allAreRight = false;
                linkedAreRight &= node.IsCutOff && node.Node is { IsSettled: false };
            }

            if (counting)
            {
                Count(timeMs, node, estimate, target);
            }
        }

        (LinkedAreRight, AllAreRight) = (linkedAreRight, allAreRight);
    }

    public ChannelResult Result()
    {
        ChannelPlan plan = run.Plan.Channels[channel];
        return new ChannelResult(plan.Name, plan.Unit, plan.Tolerance, Errors.Rms, Errors.P99, Errors.Max)
        {
            NoEstimateFraction = _owed == 0 ? null : (double)_missing / _owed,
            WorstExcursion = _excursion.In(plan.Tolerance),
            WorstOvershoot = _overshoot.In(plan.Tolerance),
        };
    }

    private static RecentRange[] Ranges(int count, long windowMs) =>
        [.. Enumerable.Range(0, count).Select(_ => new RecentRange(windowMs))];

    private void Count(long timeMs, SimulatedNode node, double estimate, double target)
    {
        _owed++;
        if (double.IsNaN(estimate))
        {
            _missing++;
            return;
        }

        Errors.Add(node.Index, Math.Abs(estimate - target));
        double excursion = _targets[node.Index].Outside(estimate);
        if (excursion > _excursion.Size && node.Node is not { IsAlone: true })
        {
            _excursion = new Worst(excursion, estimate, node.Name, run.Seconds(timeMs));
        }

        double overshoot = _readings.Outside(estimate);
        if (overshoot > _overshoot.Size)
        {
            _overshoot = new Worst(overshoot, estimate, node.Name, run.Seconds(timeMs));
        }
    }

    private readonly record struct Worst(double Size, double Estimate, string? Node, double Seconds)
    {
        public Excursion? In(double tolerance) =>
            Node is null ? null : new Excursion(Size / tolerance, Estimate, Node, Seconds);
    }
}
