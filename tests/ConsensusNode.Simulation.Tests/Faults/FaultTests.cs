using System.Text;
using ConsensusNode.Common;
using ConsensusNode.Simulation.Chaos;
using ConsensusNode.Simulation.Faults;

namespace ConsensusNode.Simulation.Tests.Faults;

public sealed class FaultTests : IDisposable
{
    // Four nodes in a line, reading 0, 10, 20 and 30.
    private static readonly Run Line =
        Runs.Of(4, (i, _) => 10 * i, 900, new() { Links = [("n0", "n1"), ("n1", "n2"), ("n2", "n3")] });

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("cut, nodes: [n1, n2]", 5, 25)]
    [InlineData("one-way, nodes: [n1, n2]", 5, 25)]
    [InlineData("unlink, nodes: [n0, n1]", 0, 20)]
    [InlineData("partition, nodes: [n3]", 10, 30)]
    [InlineData("power-loss, nodes: n1", 0, 25)]
    [InlineData("leave, nodes: n2, over: 10s", 5, 30)]
    [InlineData("dead-sensor, nodes: [n1, n3]", 10, 10)]
    [InlineData("broker-restart, for: 1h", 0, 30)]
    [InlineData("broker-wipe", 15, 15)]
    [InlineData("no-broker, nodes: [n0, n1]", 0, 25)]
    [InlineData("no-broker, for: 2m", 15, 15)]
    [InlineData("power-cut", 15, 15)]
    [InlineData("climbing-sensor, nodes: n0, to: 40, over: 2m", 25, 25)]
    [InlineData("reboot, nodes: n1", 15, 15)]
    [InlineData("join, nodes: n3", 15, 15)]
    [InlineData("loss, chance: 1", 0, 30)]
    [InlineData("reconfigure, nodes: [n2, n3], tolerance-factor: 0.5", 5, 25)]
    public void A_fault_leaves_each_end_of_a_line_with_the_mean_of_what_it_can_reach(string fault, double first, double last)
    {
        IReadOnlyList<Fault> faults = Read($"version: 1\nfaults:\n  - {{at: 5m, fault: {fault}}}");
        RunResult result = (Line with { Faults = faults, Duration = Runs.Seconds(1200) }).Simulate();
        Assert.Equal(first, result.PerNode[0].Estimate!.Value, 0.15);
        Assert.Equal(last, result.PerNode[3].Estimate!.Value, 0.15);
    }

    [Fact]
    public void A_few_nodes_that_hear_late_do_not_unsettle_the_rest()
    {
        Fault late = new(Runs.Seconds(60), FaultKind.Delay) { Nodes = ["n2", "n11"], Delay = Runs.Seconds(5) };
        Run run = Runs.Of(20, Runs.Room, 2 * 3600) with { Faults = [late], Skip = Runs.Seconds(300) };
        string[] slow = [];
        RunResult result = run.Simulate(Runs.Every(
            600, (_, nodes) => slow = [.. nodes.Where(node => node.Node!.IsNetworkSlow).Select(node => node.Name)]));
        Assert.Equal(late.Nodes, slow);
        Assert.InRange(result.RmsError!.Value, 0.005, 0.06);
    }

    [Fact]
    public void Relays_between_fast_and_slow_sensors_settle()
    {
        Assert.All(Enumerable.Range(1, 20), seed =>
        {
            var random = new Random(seed);
            double[] readings =
                [.. Enumerable.Range(0, 16).Select(i => i < 2 || random.Next(3) == 0 ? 100 * random.NextDouble() : double.NaN)];
            Fault late = new(Runs.Seconds(0), FaultKind.Delay) { Nodes = ["n0", "n1"], Delay = Runs.Seconds(6) };
            Run run = Runs.Of(16, (i, _) => readings[i], 1200) with { Faults = [late], Seed = seed, Skip = Runs.Seconds(900) };
            Assert.InRange(run.Simulate().MaxError!.Value, 0, 0.2);
        });
    }

    [Fact]
    public void A_mesh_that_is_not_given_time_to_recover_fails_the_invariants()
    {
        Run run = Line with { Faults = [new Fault(Runs.Seconds(890), FaultKind.Loss) { Amount = 1, For = Runs.Seconds(60) }] };
        var invariants = new Invariants(run);
        RunResult result = run.Simulate(invariants);
        Assert.Null(result.RecoverySeconds);
        Assert.Contains("two tolerances", invariants.Verdict(result), StringComparison.Ordinal);
    }

    [Fact]
    public void The_faults_of_a_seed_read_back_from_their_description()
    {
        foreach (Run run in Enumerable.Range(1, 40).Select(ChaosRun.Of))
        {
            string text = $"version: 1\nfaults: [{string.Join(", ", run.Faults.Select(FaultFile.Describe))}]";
            Assert.Equivalent(run.Faults, FaultFile.Read(Write(text), run.Plan), strict: true);
        }
    }

    [Theory]
    [InlineData("{at: 5m, fault: rebot, nodes: n1}", "Did you mean 'reboot'?")]
    [InlineData("{at: 5m, fault: reboot}", "needs 'nodes'")]
    [InlineData("{at: 5m, fault: reboot, nodes: m1}", "no node 'm1'")]
    [InlineData("{at: 5, fault: reboot, nodes: n1}", "a duration")]
    [InlineData("{at: 5m, fault: cut, nodes: [n0, n3]}", "neighbours of n0 are: n1")]
    [InlineData("{at: 5m, fault: dead-sensor, nodes: n1, channel: wind}", "no channel 'wind'")]
    [InlineData("{at: 5m, fault: loss, chance: 20}", "from 0 to 1")]
    [InlineData("{at: 5m, fault: freeze, nodes: n1, chance: 1}", "takes no 'chance'")]
    public void A_mistake_gets_its_line_and_cause(string fault, string expected)
    {
        string message = Assert.Throws<BadInputException>(() => Read($"version: 1\nfaults:\n  - {fault}")).Message;
        Assert.Contains("line 3", message, StringComparison.Ordinal);
        Assert.Contains(expected, message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_newer_file_is_refused() =>
        Assert.Contains(
            "version 2",
            Assert.Throws<BadInputException>(() => Read("version: 2\nstorms: []")).Message,
            StringComparison.Ordinal);

    private IReadOnlyList<Fault> Read(string text) => FaultFile.Read(Write(text), Line.Plan);

    // As Windows' Notepad saves it.
    private string Write(string text)
    {
        string path = _folder.PathOf("faults.yaml");
        File.WriteAllText(path, text.ReplaceLineEndings("\r\n"), Encoding.Unicode);
        return path;
    }
}
