using ConsensusNode.Common;
using ConsensusNode.Simulation.Engine;

namespace ConsensusNode.Simulation.Chaos.Safety;

/// <summary>One thing that must hold throughout any run of the field law. It knows nothing of the run's faults.</summary>
internal abstract class Invariant : Observer
{
    /// <summary>The first time that it did not hold; null if there was none.</summary>
    public (long TimeMs, string Text)? Violation { get; private set; }

    public override long Sample(long timeMs, IReadOnlyList<SimulatedNode> nodes) => long.MaxValue;

    protected static double Tolerance(SimulatedNode node, int channel) =>
        FixedPoint.ToDouble(node.Config.Channels[channel].Tolerance);

    protected void Fail(long timeMs, SimulatedNode node, string what) =>
        Violation ??= (timeMs, $"at {Durations.Format(TimeSpan.FromSeconds(timeMs / 1000))}, {node.Name} {what}");
}
