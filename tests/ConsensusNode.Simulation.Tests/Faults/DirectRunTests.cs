using ConsensusNode.Planning;
using ConsensusNode.Simulation.Faults;

namespace ConsensusNode.Simulation.Tests.Faults;

public class DirectRunTests
{
    private static readonly Fault BrokerDies = new(Runs.Seconds(300), FaultKind.NoBroker);

    [Fact]
    public void Without_a_broker_direct_links_keep_the_average_and_nothing_else_does()
    {
        Run Away(bool direct) => Rooms(direct, 3600, BrokerDies) with { Skip = Runs.Seconds(200) };
        RunResult with = Away(direct: true).Simulate();
        RunResult without = Away(direct: false).Simulate();

        Assert.InRange(with.RmsError!.Value, 0, 0.05);
        Assert.Equal((0, 0), (with.AloneFraction, with.NoEstimateFraction));
        Assert.InRange(without.RmsError!.Value, 1, 3);
        Assert.InRange(without.AloneFraction, 0.7, 0.8);
    }

    [Fact]
    public void Nodes_that_lose_the_broker_stay_in_the_mesh_with_those_that_keep_it()
    {
        RunResult result = Rooms(direct: true, 900, BrokerDies with { Nodes = ["n0", "n1", "n5"] }).Simulate();
        AssertWholeMesh(result, Enumerable.Range(0, 12), 900);
    }

    [Fact]
    public void The_mesh_forms_after_a_power_cut_that_takes_the_broker_and_changes_every_address()
    {
        RunResult result = Rooms(direct: true, 420, BrokerDies, new Fault(BrokerDies.At, FaultKind.PowerCut)).Simulate();
        Assert.InRange(result.RecoverySeconds!.Value, 1, 60);
        AssertWholeMesh(result, Enumerable.Range(0, 12), 420);
    }

    [Fact]
    public void A_node_without_the_key_is_left_out_once_the_broker_has_gone()
    {
        Run run = Rooms(direct: true, 1500, BrokerDies, new Fault(TimeSpan.Zero, FaultKind.NoKey) { Nodes = ["n11"] });
        RunResult result = run.Simulate();
        AssertWholeMesh(result, Enumerable.Range(0, 11), 1500);
        Assert.Equal(Runs.Room(11, 1500), result.PerNode[11].Estimate!.Value, 0.2);
    }

    [Fact]
    public void Junk_is_counted_and_changes_nothing()
    {
        int ignored = 0;
        Run run = Rooms(direct: true, 900, BrokerDies, new Fault(TimeSpan.Zero, FaultKind.JunkDatagrams) { Amount = 1 });
        RunResult result = (run with { Skip = Runs.Seconds(200) }).Simulate(
            Runs.Every(100, (_, nodes) => ignored = nodes.Min(node => node.Node!.Telemetry.IgnoredDatagrams)));
        Assert.InRange(ignored, 10, int.MaxValue);
        Assert.InRange(result.RmsError!.Value, 0, 0.05);
    }

    [Fact]
    public void While_the_broker_works_there_are_far_fewer_datagrams_than_messages()
    {
        RunResult result = (Rooms(direct: true, 3600) with { Skip = Runs.Seconds(300) }).Simulate();
        Assert.InRange(result.DatagramsPerNodeHour, 0, result.SentPerNodeHour / 4);
    }

    private static Run Rooms(bool direct, double seconds, params Fault[] faults) =>
        Runs.Of(12, Runs.Room, seconds, new PlanOptions { Direct = direct }) with { Faults = faults };

    private static void AssertWholeMesh(RunResult result, IEnumerable<int> members, double seconds)
    {
        double mean = members.Average(member => Runs.Room(member, seconds));
        Assert.All(members, member => Assert.Equal(mean, result.PerNode[member].Estimate!.Value, 0.2));
    }
}
