using System.CommandLine;
using ConsensusNode.Common.Plans;
using ConsensusNode.Planning;
using ConsensusNode.Recordings;
using ConsensusNode.Simulation;
using ConsensusNode.Simulation.Faults;
using ConsensusNode.Simulation.Signals;

namespace ConsensusNode.Benchmarks;

/// <summary>
/// Tries each fault once for every node of a recording, each time on the readings of another moment of it, held still. The nodes
/// are whole. It prints the rows of the table in docs/faults.md.
/// </summary>
internal static class RecoveryBenchmark
{
    private const double OutlierLimit = 15;

    private static readonly TimeSpan Start = TimeSpan.FromMinutes(5);
    private static readonly TimeSpan Minutes = TimeSpan.FromMinutes(3);

    private static readonly (string Name, Func<MeshPlan, NodePlan, Fault> Make)[] Trials =
    [
        ("A node dies; from its will", (_, node) => On(node, FaultKind.PowerLoss) with { Delay = TimeSpan.Zero }),
        ("A node dies, and its will is 90 s late; from the death", (_, node) => On(node, FaultKind.PowerLoss)),
        ("A node reboots; from its return", (_, node) => On(node, FaultKind.Reboot)),
        ("A node freezes for 15 s", (_, node) => On(node, FaultKind.Freeze) with { For = TimeSpan.FromSeconds(15) }),
        ("A node freezes for 3 min", (_, node) => On(node, FaultKind.Freeze) with { For = Minutes }),
        ("A node joins", (_, node) => On(node, FaultKind.Join)),
        ("A node is removed", (_, node) => On(node, FaultKind.Leave)),
        ("A link is cut silently; from the cut", (_, node) => OnLink(node, FaultKind.Cut)),
        ("A link works one way only; from the start", (_, node) => OnLink(node, FaultKind.OneWay)),
        ("The mesh is split silently; from the split", (plan, node) => Split(plan, node)),
        ("A split of 3 min heals", (plan, node) => Split(plan, node) with { For = Minutes }),
        ("The broker restarts; from its return", (_, _) => new Fault(Start, FaultKind.BrokerRestart)),
        ("The same, without its retained messages", (_, _) => new Fault(Start, FaultKind.BrokerWipe)),
        ("The broker is out of reach for 3 min", (_, _) => new Fault(Start, FaultKind.NoBroker) { For = Minutes }),
        ("One node loses the broker for 3 min", (_, node) => On(node, FaultKind.NoBroker) with { For = Minutes }),
        ("Every node loses power; from its return", (_, _) => new Fault(Start, FaultKind.PowerCut)),
        ("Every message is lost for 3 min", (_, _) => new Fault(Start, FaultKind.Loss) { Amount = 1, For = Minutes }),
        ("Half of all messages are lost for 3 min", (_, _) => new Fault(Start, FaultKind.Loss) { Amount = 0.5, For = Minutes }),
        ("Every message comes twice", (_, _) => new Fault(Start, FaultKind.Duplicates) { Amount = 1 }),
        ("The delay jumps to 5 s and stays", (_, _) => new Fault(Start, FaultKind.Delay) { Delay = TimeSpan.FromSeconds(5) }),
        ("A clock runs 2% slow", (_, node) => On(node, FaultKind.Drift) with { Amount = -0.02 }),
        ("The tolerance is halved, node by node over 1 min", (_, _) =>
            new Fault(Start, FaultKind.Reconfigure) { ToleranceFactor = 0.5, Delay = TimeSpan.FromMinutes(1) }),
        ("A sensor dies; from the death", (_, node) => On(node, FaultKind.DeadSensor)),
        ("A sensor has noise of 3 tolerances for 3 min",
            (_, node) => On(node, FaultKind.NoisySensor) with { Amount = 3, For = Minutes }),
        ("A sensor is wild by 10,000 tolerances for 3 min",
            (_, node) => On(node, FaultKind.WildSensor) with { Amount = 1e4, For = Minutes }),
    ];

    private static readonly (string Name, Func<NodePlan, Fault[]> Make)[] DirectTrials =
    [
        ("The broker dies for good; from its death", _ => [new Fault(Start, FaultKind.NoBroker)]),
        ("A power cut takes the broker for good, and changes every address",
            _ => [new Fault(Start, FaultKind.NoBroker), new Fault(Start, FaultKind.PowerCut)]),
        ("A node dies while there is no broker; from the death",
            node => [new Fault(Start - Minutes, FaultKind.NoBroker), On(node, FaultKind.PowerLoss)]),
        ("The broker returns after 3 min", _ => [new Fault(Start, FaultKind.NoBroker) { For = Minutes }]),
    ];

    private static readonly (string Name, Func<NodePlan, Fault[]> Make)[] OutlierTrials =
    [
        ("A sensor is wild by 10,000 tolerances for 3 min",
            node => [On(node, FaultKind.WildSensor) with { Amount = 1e4, For = Minutes }]),
        ("A sensor jumps to 122 °C and stays; from the jump", node => [On(node, FaultKind.ClimbingSensor) with { Amount = 122 }]),
    ];

    public static Command Create()
    {
        var data = new Argument<string>("RECORDING");
        var command = new Command(
            "recovery", "How soon a simulated mesh recovers from each kind of fault, and its worst excursion.")
        {
            data,
        };
        command.SetAction(parsed =>
        {
            Recording recording = RecordingReader.Read(parsed.GetRequiredValue(data), new RecordingOptions());
            Run run = RecordedRun.Of(recording, new PlanOverrides());
            Array.ForEach(Trials, trial => Print(trial.Name, run, node => [trial.Make(run.Plan, node)]));
            Run direct = RecordedRun.Of(recording, new PlanOverrides { Direct = true });
            Array.ForEach(DirectTrials, trial => Print(trial.Name, direct, trial.Make));
            Run screened = RecordedRun.Of(recording, new PlanOverrides { Outlier = OutlierLimit });
            Array.ForEach(OutlierTrials, trial => Print(trial.Name, screened, trial.Make));
        });
        return command;
    }

    private static void Print(string name, Run run, Func<NodePlan, Fault[]> make)
    {
        RunResult[] results = [.. run.Plan.Nodes.Index().AsParallel().Select(node => Try(run, node.Index, make(node.Item)))];
        double[] seconds = [.. results.Select(result => result.RecoverySeconds ?? double.PositiveInfinity).Order()];
        double excursion = results.Max(result => result.WorstExcursionTolerances);
        Console.WriteLine($"| {name} | {seconds[seconds.Length / 2]:0} | {seconds[^1]:0} | {excursion:#,0.0} |");
    }

    private static RunResult Try(Run run, int trial, Fault[] faults)
    {
        long momentMs = (long)run.Duration.TotalMilliseconds * trial / run.Plan.Nodes.Count;
        Run held = run with
        {
            Signals = Held,
            Faults = faults,
            Skip = Start,
            WholeNodes = true,
            Seed = trial,
            Duration = TimeSpan.FromHours(1),
            StopsWhenRecovered = true,
        };
        return Simulator.Simulate(held);

        Signal Held(Core.Configuration.NodeConfig node) => (_, readings) =>
        {
            run.Signals(node)(momentMs, readings);
            return long.MaxValue;
        };
    }

    private static Fault On(NodePlan node, FaultKind kind) => new(Start, kind) { Nodes = [node.Name] };

    private static Fault OnLink(NodePlan node, FaultKind kind) =>
        new(Start, kind) { Nodes = [node.Name, node.Config.Links[0].Neighbour] };

    // The half of the mesh that is nearest to a node.
    private static Fault Split(MeshPlan plan, NodePlan node)
    {
        List<string> side = [node.Name];
        for (int i = 0; i < side.Count; i++)
        {
            side.AddRange(
                [.. plan.Nodes.Single(other => other.Name == side[i]).Config.Links.Select(link => link.Neighbour).Except(side)]);
        }

        return new Fault(Start, FaultKind.Partition) { Nodes = side[..(side.Count / 2)] };
    }
}
