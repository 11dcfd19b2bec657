using ConsensusNode.Core.Configuration;
using ConsensusNode.Planning;
using ConsensusNode.Simulation.Comparison;
using ConsensusNode.Simulation.Comparison.Rivals;
using ConsensusNode.Simulation.Signals;

namespace ConsensusNode.Simulation.Tests.Comparison;

public class OutageTests
{
    [Fact]
    public async Task A_dead_hub_leaves_a_stale_mean_and_only_direct_links_outlive_the_broker()
    {
        const double RisePerSecond = 0.002;
        static double Warming(int node, long seconds) => 20 + (2 * node) + (RisePerSecond * seconds);
        var options = new ComparisonOptions(Meshes.Of(5, Warming), Meshes.Of(5, Warming, Law.Paper).Plan)
        {
            Methods = [MethodId.Hub],
            TargetError = 0.05,
        };

        ComparisonResult result = await Comparer.RunAsync(options, TestContext.Current.CancellationToken);

        (OutageFigures ours, OutageFigures hub) = (result.Methods[0].Outage!, result.Methods[1].Outage!);
        double stale = RisePerSecond * result.OutageSeconds;
        Assert.Equal((1, 750, "hub"), (result.Outages, result.OutageSeconds, hub.Machine));
        Assert.Equal(stale, hub.MachineDead!.MaxError, 0.1);
        Assert.Equal(stale / Math.Sqrt(3), hub.BrokerDead!.RmsError, 0.1);
        Assert.InRange(ours.BrokerDead!.RmsError, 0.9 * hub.BrokerDead.RmsError, 3);
        Assert.InRange(ours.BrokerDeadWithDirect!.RmsError, 0, 0.1);
        Assert.InRange(ours.MachineDead!.RmsError, 0, hub.MachineDead.RmsError / 2);
    }

    [Fact]
    public void A_day_has_six_outages_of_an_hour_and_the_papers_five_seconds_have_none()
    {
        Run paper = PaperScenario.Of(new PlanOverrides());

        Outages day = Outages.Within(paper with { Duration = TimeSpan.FromDays(1), Skip = TimeSpan.FromMinutes(5) })!;

        Assert.Equal((6, TimeSpan.FromHours(1)), (day.Count, day.Length));
        Assert.Null(Outages.Within(paper));
    }

    [Fact]
    public void The_node_that_matters_most_is_the_one_that_holds_the_mesh_together()
    {
        var entry = new Entry(MethodId.Field, PaperScenario.Of(new PlanOverrides()), Members: 10, Channel: 0);

        Assert.Equal("v3", Outages.MattersMost(entry, busiest: "v4"));
    }

    [Fact]
    public void A_hub_never_takes_a_nodes_name()
    {
        Run run = Meshes.Of(3, (node, _) => node);
        run.Plan.Nodes[0].Config.Name = "hub";

        Assert.Equal("hub-2", Outages.MattersMost(new Entry(MethodId.Hub, Hub.In(run, 1), Members: 3, Channel: 0), "hub"));
    }
}
