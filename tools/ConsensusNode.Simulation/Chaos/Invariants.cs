using ConsensusNode.Core.Configuration;
using ConsensusNode.Simulation.Chaos.Safety;
using ConsensusNode.Simulation.Engine;

namespace ConsensusNode.Simulation.Chaos;

/// <summary>What must hold in any run of the field law, whatever its faults. It knows nothing of them.</summary>
public sealed class Invariants : Observer
{
    private readonly Invariant[] _all;
    private readonly long[] _dueMs;

    // What went wrong before the end. What is checked at the end means little in a mesh that has not recovered.
    private string? _underWay;

    public Invariants(Run run)
    {
        _all =
        [
            new WithinTheReadings(run), new OnlyOutliersAreAside(), new OutputsObeyTheirRules(), new BackOnTheBroker(),
            new FitsABoard(),

            // The paper's law has no flows and no holds.
            .. run.Plan.Nodes[0].Config.Law == Law.Field ? (Invariant[])[new FlowsConserveTheSum(), new HoldsAreHonest()] : [],
        ];
        _dueMs = new long[_all.Length];
    }

    /// <summary>The first thing that went wrong, or null.</summary>
    public string? Violation =>
        _all.Select(invariant => invariant.Violation).Where(found => found is not null).MinBy(found => found?.TimeMs)?.Text;

    /// <summary>The first thing that went wrong in a run that ends with steady readings, or null.</summary>
    public string? Verdict(RunResult result) =>
        result.StayedRecovered
            ? Violation
            : _underWay ?? "the mesh did not settle within two tolerances of its parts' means, and stay there";

    public override long Sample(long timeMs, IReadOnlyList<SimulatedNode> nodes)
    {
        for (int i = 0; i < _all.Length; i++)
        {
            _dueMs[i] = timeMs >= _dueMs[i] ? _all[i].Sample(timeMs, nodes) : _dueMs[i];
        }

        return timeMs;
    }

    public override void Published(long timeMs, SimulatedNode node, byte[] message)
    {
        foreach (Invariant invariant in _all)
        {
            invariant.Published(timeMs, node, message);
        }
    }

    public override void Finished(long timeMs, IReadOnlyList<SimulatedNode> nodes)
    {
        _underWay = Violation;
        Array.ForEach(_all, invariant => invariant.Finished(timeMs, nodes));
    }
}
