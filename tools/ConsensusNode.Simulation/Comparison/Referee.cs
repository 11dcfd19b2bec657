using ConsensusNode.Common;
using ConsensusNode.Simulation.Engine;

namespace ConsensusNode.Simulation.Comparison;

/// <summary>Makes one run of a comparison, and stops it if it diverges.</summary>
internal sealed class Referee : Observer
{
    /// <summary>A method has diverged when an error is this many times the range of all the readings so far.</summary>
    private const double DivergedRanges = 10;

    private const int TicksPerSample = 100;

    private readonly Run _run;
    private readonly Action<double> _advance;
    private readonly CancellationTokenSource _stop;
    private readonly (double Low, double High, double Slack)[] _ranges;
    private long _timeMs;

    private Referee(Run run, Action<double> advance, CancellationTokenSource stop)
    {
        (_run, _advance, _stop) = (run, advance, stop);

        // Equal readings have no range, and z(0) puts an estimate outside theirs on purpose.
        _ranges = [.. run.Plan.Channels.Select((channel, i) => (double.PositiveInfinity, double.NegativeInfinity,
            (10 * channel.Tolerance)
                + run.Plan.Nodes.Max(node => Math.Abs(FixedPoint.ToDouble(node.Config.Channels[i].InitialZ)))))];
    }

    /// <param name="advance">Told of each further share of the run that is done.</param>
    /// <returns>The result, or null if it diverged; and how far it ran.</returns>
    public static (RunResult? Result, TimeSpan Reached) Judge(
        Run run, Observer[] meters, Action<double> advance, CancellationToken cancel)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        var referee = new Referee(run, advance, stop);
        try
        {
            return (Simulator.Simulate(run, [referee, .. meters], stop.Token), run.Duration);
        }
        catch (OperationCanceledException) when (!cancel.IsCancellationRequested)
        {
            return (null, TimeSpan.FromMilliseconds(referee._timeMs));
        }
    }

    public override long Sample(long timeMs, IReadOnlyList<SimulatedNode> nodes)
    {
        _advance((timeMs - _timeMs) / _run.Duration.TotalMilliseconds);
        _timeMs = timeMs;
        for (int channel = 0; channel < _ranges.Length; channel++)
        {
            (double low, double high, double slack) = _ranges[channel];
            double worst = 0;
            foreach (SimulatedNode node in nodes)
            {
                (low, high) = (double.MinNumber(low, node.Reading(channel)), double.MaxNumber(high, node.Reading(channel)));
                worst = double.MaxNumber(worst, Math.Abs(node.Estimate(channel) - node.Mean(channel)));
            }

            _ranges[channel] = (low, high, slack);
            if (high >= low && worst > DivergedRanges * (high - low + slack))
            {
                _stop.Cancel();
            }
        }

        return timeMs + (TicksPerSample * nodes[0].Config.TickMs);
    }
}
