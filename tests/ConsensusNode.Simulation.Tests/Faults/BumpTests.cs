using ConsensusNode.Planning;
using ConsensusNode.Simulation.Faults;
using ConsensusNode.Simulation.Signals;

namespace ConsensusNode.Simulation.Tests.Faults;

/// <summary>What every estimate does, on every tick, on the way to recovery.</summary>
public class BumpTests
{
    private const double Tolerance = 0.1;
    private const double FaultSeconds = 100;

    // 52 rooms that are up to 9 degrees apart, and stand still.
    private static readonly Run Lab = Runs.Of(52, Reading, FaultSeconds + 60, sampleMs: int.MaxValue) with
    {
        Skip = Runs.Seconds(FaultSeconds - 10),
    };

    [Theory]
    [InlineData(FaultKind.BrokerRestart, false)]
    [InlineData(FaultKind.BrokerRestart, true)]
    [InlineData(FaultKind.BrokerWipe, true)]
    [InlineData(FaultKind.NoBroker, true)]
    public void A_minute_without_the_broker_moves_no_estimate_by_more_than_two_tolerances(FaultKind kind, bool wholeNodes)
    {
        Assert.All((double[])[5, 60], length =>
        {
            double[] before = [];
            double worst = 0;
            Fault fault = new(Runs.Seconds(FaultSeconds), kind) { For = Runs.Seconds(length) };
            Run run = Lab with { Faults = [fault], WholeNodes = wholeNodes, Duration = Runs.Seconds(FaultSeconds + 180) };
            RunResult result = run.Simulate(Runs.Every(0, (seconds, nodes) =>
            {
                if (seconds < FaultSeconds)
                {
                    before = [.. nodes.Select(node => node.Estimate(0))];
                    return;
                }

                worst = Math.Max(worst, nodes.Max(node => Math.Abs(node.Estimate(0) - before[node.Index])));
            }));
            Assert.InRange(worst, 0, 2 * Tolerance);
            Assert.Equal(0, result.NoEstimateFraction);
            Assert.InRange(result.UnsettledFraction, 0.01, 0.7);
        });
    }

    [Theory]
    [InlineData(FaultKind.PowerLoss)]
    [InlineData(FaultKind.Reboot)]
    public void Any_one_nodes_death_or_reboot_is_over_in_30_s_and_takes_no_estimate_five_tolerances_out(FaultKind kind) =>
        Assert.All(Lab.Plan.Nodes.Index(), node =>
        {
            var fault = new Fault(Runs.Seconds(FaultSeconds), kind) { Nodes = [node.Item.Name], Delay = TimeSpan.Zero };
            RunResult result = (Lab with { Faults = [fault], WholeNodes = node.Index % 4 == 0 }).Simulate();
            Assert.InRange(result.WorstExcursionTolerances, 0, 5);
            Assert.InRange(result.RecoverySeconds!.Value, 0, 30);
        });

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_split_between_two_sites_keeps_every_estimate_near_the_range_of_the_readings(bool wholeNodes)
    {
        RunResult result = Farm("farm-split.yaml", wholeNodes).Simulate(Runs.Every(0, (_, nodes) =>
            Assert.DoesNotContain(nodes, node => node.Estimate(0) is < 5 - (10 * Tolerance) or > 21 + (10 * Tolerance))));
        Assert.All(result.PerNode, node => Assert.Equal(node.Name[0] == 'h' ? 21 : 5, node.Estimate!.Value, 2 * Tolerance));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_reboot_of_a_node_that_joins_two_sites_moves_no_estimate_far(bool wholeNodes)
    {
        RunResult result = Farm("farm-gateway-reboot.yaml", wholeNodes).Simulate();
        Assert.InRange(result.WorstExcursionTolerances, 0, 5);
        Assert.True(result.StayedRecovered);
    }

    private static double Reading(int room, double seconds) => (2 * Runs.Room(room, 0)) - 21;

    private static Run Farm(string faults, bool wholeNodes)
    {
        string folder = Repository.PathOf("tests/ConsensusNode.Simulation.Tests/Faults/Cases");
        Run run = PlannedRun.Of(MeshPlanner.Load(Path.Combine(folder, "farm.yaml")));
        return run with
        {
            Faults = FaultFile.Read(Path.Combine(folder, faults), run.Plan),
            Skip = TimeSpan.FromMinutes(9),
            StopsWhenRecovered = true,
            WholeNodes = wholeNodes,
        };
    }
}
