using ConsensusNode.Common;
using ConsensusNode.Simulation.Engine;
using ConsensusNode.Simulation.Measures;

namespace ConsensusNode.Simulation.Chaos.Safety;

/// <summary>On no tick is an estimate more than ten tolerances outside the range of the mesh's recent readings.</summary>
internal sealed class WithinTheReadings(Run run) : Invariant
{
    private const double MostTolerances = 10;

    private readonly RecentRange[] _ranges = [.. run.Plan.Channels.Select(_ => new RecentRange(RecentRange.WindowMs(run)))];

    // z(0) puts an estimate outside the readings on purpose.
    private readonly double[] _offsets = [.. run.Plan.Channels.Select((_, channel) =>
        run.Plan.Nodes.Max(node => Math.Abs(FixedPoint.ToDouble(node.Config.Channels[channel].InitialZ))))];

    public override long Sample(long timeMs, IReadOnlyList<SimulatedNode> nodes)
    {
        for (int channel = 0; channel < _ranges.Length; channel++)
        {
            RecentRange range = _ranges[channel];
            (double low, double high) = nodes[0].Mesh.Range(channel);
            range.See(timeMs, low);
            range.See(timeMs, high);
            for (int i = 0; i < nodes.Count; i++)
            {
                double estimate = nodes[i].Estimate(channel);
                double outside = range.Outside(estimate) - _offsets[channel];
                if (outside > 0 && outside > MostTolerances * Tolerance(nodes[i], channel))
                {
                    Fail(timeMs, nodes[i], $"estimates {estimate}, and the recent readings are {range.Low} to {range.High}");
                    return long.MaxValue;
                }
            }
        }

        return timeMs;
    }
}
