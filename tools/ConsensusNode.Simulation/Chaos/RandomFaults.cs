using ConsensusNode.Common.Plans;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Simulation.Faults;

namespace ConsensusNode.Simulation.Chaos;

/// <summary>Makes up a few minutes of overlapping faults for a mesh.</summary>
internal sealed class RandomFaults(MeshPlan plan, Random random)
{
    private const int MostFaults = 12;
    private const int MoreBrokerLosses = 5;
    private const double WindowSeconds = 600;
    private const double LongestSeconds = 300;

    private readonly (string A, string B)[] _links = [.. plan.Links];

    private bool Direct => plan.Nodes[0].Config.Direct;

    public List<Fault> Make()
    {
        FaultKind[] kinds =
        [
            .. Enum.GetValues<FaultKind>()
                .Where(kind => _links.Length > 0 || !FaultRules.NamesALink(kind))
                .Where(kind => Direct || !FaultRules.NeedsDirectLinks(kind)),

            // Direct links have little to do while every node has the broker.
            .. Enumerable.Repeat(FaultKind.NoBroker, Direct ? MoreBrokerLosses : 0),
        ];
        return [.. Enumerable.Range(0, random.Next(1, MostFaults + 1))
            .Select(_ => Make(RandomMesh.Pick(random, kinds)))
            .OrderBy(fault => fault.At)];
    }

    private Fault Make(FaultKind kind)
    {
        var brief = new Fault(Seconds(WindowSeconds * random.NextDouble()), kind) { For = Between(1, LongestSeconds) };

        // Whatever a mesh can settle with may also stay for good.
        Fault lasting = random.Next(3) == 0 ? brief with { For = null } : brief;
        NodeConfig node = plan.Nodes[0].Config;
        return kind switch
        {
            FaultKind.Delay => (random.Next(2) == 0 ? brief : lasting with { Nodes = Some(random.Next(1, 4)) }) with
            {
                Delay = Between(0.05, 8),
                Amount = RandomMesh.Pick(random, 0, 0.5, 1),
            },
            FaultKind.Loss => brief with { Amount = RandomMesh.Pick(random, 0.05, 0.2, 0.5, 0.9, 1) },
            FaultKind.Duplicates => lasting with { Amount = RandomMesh.Pick(random, 0.1, 1) },
            FaultKind.Cut or FaultKind.OneWay => lasting with { Nodes = Link() },
            FaultKind.Unlink => lasting with { Nodes = Link(), Delay = Between(0.1, 60) },
            FaultKind.Partition => lasting with { Nodes = Some(random.Next(1, Math.Max(2, plan.Nodes.Count))) },
            FaultKind.BrokerRestart or FaultKind.BrokerWipe => brief,
            FaultKind.NoBroker =>
                (Direct && random.Next(2) == 0 ? brief with { For = null } : lasting) with { Nodes = SomeOrAll() },
            FaultKind.PowerCut => brief with { Nodes = SomeOrAll() },
            FaultKind.NewAddress => brief with { Nodes = SomeOrAll(), For = null },
            FaultKind.NoKey => lasting with { Nodes = Some(random.Next(1, 3)) },
            FaultKind.JunkDatagrams => brief with { For = null, Amount = RandomMesh.Pick(random, 0.1, 1) },
            FaultKind.Reboot =>
                brief with { Nodes = random.Next(4) == 0 && _links.Length > 0 ? Link() : Some(1), For = Between(0.3, 20) },
            FaultKind.PowerLoss => lasting with { Nodes = Some(random.Next(1, 3)), Delay = Between(1, 200) },
            FaultKind.Freeze => brief with { Nodes = Some(1) },
            FaultKind.Drift =>
                lasting with { Nodes = Some(random.Next(1, 4)), Amount = RandomMesh.Pick(random, -0.02, -0.001, 0.001, 0.02) },
            FaultKind.Join => brief with { Nodes = Some(1), For = null, Delay = Between(0.1, 60) },
            FaultKind.Leave => lasting with { Nodes = Some(1), Delay = Between(0.1, 60) },
            FaultKind.Reconfigure => lasting with
            {
                Delay = Between(1, 120),
                ToleranceFactor = RandomMesh.Pick<double?>(random, null, 1.5, 2),
                Tick = RandomMesh.Pick<TimeSpan?>(
                    random, null, TimeSpan.FromMilliseconds(Math.Min(2 * node.TickMs, ConfigRules.MaxTickMs))),
                Heartbeat = RandomMesh.Pick<TimeSpan?>(random, Seconds(20), Seconds(90)),
            },
            FaultKind.DeadSensor or FaultKind.StuckSensor => lasting with { Nodes = Some(random.Next(1, 4)) },
            FaultKind.NoisySensor => brief with { Nodes = Some(random.Next(1, 4)), Amount = RandomMesh.Pick(random, 0.6, 3, 10) },
            FaultKind.ClimbingSensor => lasting with
            {
                Nodes = Some(1),
                Amount = RandomMesh.Pick(random, -127, 0, 85, 122),
                Delay = Between(0.1, LongestSeconds),
            },
            _ => brief with { Nodes = Some(1), Amount = RandomMesh.Pick(random, 1e2, 1e4, 1e6, 1e12), For = Between(1, 60) },
        };
    }

    private static TimeSpan Seconds(double seconds) => TimeSpan.FromMilliseconds(Math.Round(seconds * 10) * 100);

    private TimeSpan Between(double least, double most) => Seconds(least * Math.Pow(most / least, random.NextDouble()));

    private string[] Link()
    {
        (string a, string b) = RandomMesh.Pick(random, _links);
        return random.Next(2) == 0 ? [a, b] : [b, a];
    }

    private string[] SomeOrAll() => random.Next(2) == 0 ? [] : Some(random.Next(1, Math.Max(2, plan.Nodes.Count)));

    private string[] Some(int count)
    {
        string[] names = [.. plan.Nodes.Select(node => node.Name)];
        random.Shuffle(names);
        return [.. names.Take(count)];
    }
}
