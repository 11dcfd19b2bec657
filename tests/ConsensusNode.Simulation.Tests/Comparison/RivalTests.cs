using ConsensusNode.Planning;
using ConsensusNode.Simulation.Comparison.Rivals;
using ConsensusNode.Simulation.Faults;
using ConsensusNode.Simulation.Signals;

namespace ConsensusNode.Simulation.Tests.Comparison;

/// <summary>A comparison is worth nothing unless the rivals work.</summary>
public class RivalTests
{
    public static TheoryData<string> Rivals => ["everyone", "hub", "flow updating on change", "flow updating in rounds"];

    [Theory]
    [MemberData(nameof(Rivals))]
    public void It_finds_the_mean_through_loss_a_relay_a_step_and_a_dead_node(string rival)
    {
        Run run = Meshes.Of(8, (node, seconds) => node == 3 ? double.NaN : node + (seconds >= 300 && node == 0 ? 10 : 0)) with
        {
            Loss = 0.05,
            Faults = [new Fault(TimeSpan.FromMinutes(6), FaultKind.Leave) { Nodes = ["n7"] }],
        };

        Assert.All(Simulate(rival, run, heartbeatMs: 5000).PerNode.Take(7), node =>
            Assert.Equal(rival == "hub" ? 4.67 : 28 / 6.0, node.Estimate!.Value, 0.001));
    }

    [Theory]
    [MemberData(nameof(Rivals))]
    public void Each_half_of_the_papers_split_tracks_its_own_mean(string rival)
    {
        RunResult result = Simulate(rival, PaperScenario.Of(new PlanOverrides { Tolerance = 0.01 }), heartbeatMs: 2);

        Assert.NotEqual(result.PerNode[0].Mean!.Value, result.PerNode[9].Mean!.Value, 0.1);
        Assert.All(result.PerNode.Take(10), node => Assert.Equal(node.Mean!.Value, node.Estimate!.Value, 0.03));
    }

    [Theory]
    [InlineData("everyone", 9)]
    [InlineData("flow updating on change", 3)]
    public void With_constant_readings_it_sends_only_heartbeats(string rival, int heard)
    {
        RunResult result = Simulate(rival, Meshes.Of(10, (node, _) => node), heartbeatMs: 60_000);

        Assert.InRange(result.SentPerNodeHour, 57, 63);
        Assert.Equal(heard, result.ReceivedPerNodeHour / result.SentPerNodeHour, 0.3);
    }

    private static RunResult Simulate(string rival, Run run, int heartbeatMs)
    {
        run.Plan.Nodes.ToList().ForEach(node => node.Config.HeartbeatMs = heartbeatMs);
        run = rival == "everyone" ? EveryoneNode.In(run)
            : rival == "hub" ? Hub.In(run, meanShare: 1)
            : run with
            {
                Method = (config, boot, nowMs) => new FlowUpdatingNode(
                config, boot, nowMs, rival.EndsWith("change", StringComparison.Ordinal) ? long.MaxValue : 0)
            };
        return Simulator.Simulate(run, cancel: TestContext.Current.CancellationToken);
    }
}
