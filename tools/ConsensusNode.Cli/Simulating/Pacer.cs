using ConsensusNode.Simulation;
using ConsensusNode.Simulation.Engine;

namespace ConsensusNode.Cli.Simulating;

/// <summary>Moves a progress line along with a run.</summary>
internal sealed class Pacer(ProgressLine progress, Run run) : Observer
{
    private const int Reports = 10_000;

    public override long Sample(long timeMs, IReadOnlyList<SimulatedNode> nodes)
    {
        progress.Report(run.Seconds(timeMs) / run.Duration.TotalSeconds);
        return timeMs + ((long)run.Duration.TotalMilliseconds / Reports);
    }
}
