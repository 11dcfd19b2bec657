using ConsensusNode.Common.Plans;
using ConsensusNode.Simulation.Faults;

namespace ConsensusNode.Simulation.Chaos;

/// <summary>Runs with random faults. When the last is over the readings stand still, and the mesh has to recover.</summary>
public static class ChaosRun
{
    private const int MostNodes = 100;
    private const int MostWholeNodes = 40;

    // A fault means most to a small mesh, and a large one takes most of the time.
    private const double SizeSkew = 1.6;

    // Of every six seeds, one runs whole nodes on a broker, and one runs them with direct links too.
    private const int SeedsPerRound = 6;
    private const int WholeSeed = 0;
    private const int DirectSeed = 3;

    /// <summary>How long a mesh may take to recover, and to show that it stays so.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromHours(2);

    /// <summary>A random mesh of 2 to 100 nodes. Every third seed runs whole nodes, with outputs.</summary>
    public static Run Of(int seed)
    {
        Random random = RandomMesh.Seeded(seed);
        uint place = (uint)seed % SeedsPerRound;
        bool whole = place is WholeSeed or DirectSeed;
        MeshPlan plan = RandomMesh.Plan(random, whole ? MostWholeNodes : MostNodes, SizeSkew);
        RandomMesh.Equip(plan, random, direct: place == DirectSeed, outputs: whole);
        var run = new Run(plan, RandomMesh.Signals(plan, random, RandomMesh.Pick(random, 0, 0, 0.2, 0.5)), Patience);
        return Of(run with { WholeNodes = whole }, seed);
    }

    /// <summary>The user's own mesh, signals and network.</summary>
    public static Run Of(Run run, int seed)
    {
        List<Fault> faults = [.. run.Faults, .. new RandomFaults(run.Plan, RandomMesh.Seeded(~seed)).Make()];
        TimeSpan calm = faults.Max(fault => fault.At + (fault.For ?? TimeSpan.Zero));
        return run with
        {
            Seed = seed,
            Faults = faults,
            Signals = RandomMesh.HeldFrom(run.Signals, calm),
            Duration = calm + Patience
                + TimeSpan.FromMilliseconds(run.Plan.Nodes.Max(node => (4L * node.Config.HeartbeatMs) + node.Config.HoldMs)),
            StopsWhenRecovered = true,
        };
    }
}
