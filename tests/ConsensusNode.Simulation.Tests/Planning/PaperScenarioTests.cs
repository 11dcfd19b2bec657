using ConsensusNode.Common;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Planning;
using ConsensusNode.Simulation.Measures;
using ConsensusNode.Simulation.Signals;

namespace ConsensusNode.Simulation.Tests.Planning;

public class PaperScenarioTests
{
    // Until neighbours first meet, the equations are smooth, and a finer step must give nearly the same curves.
    [Theory]
    [InlineData("level")]
    [InlineData("state")]
    [InlineData("gain1")]
    public void A_tick_of_a_tenth_of_a_millisecond_solves_the_same_equations(string column)
    {
        (double first, double last) coarse = Ends(TimeSpan.FromMilliseconds(1), column);
        (double first, double last) fine = Ends(TimeSpan.FromMicroseconds(100), column);
        double change = coarse.last - coarse.first;
        Assert.InRange(Math.Abs(change), 0.1, 10);
        Assert.Equal(change, fine.last - fine.first, Math.Abs(change) / 20);
    }

    [Theory]
    [InlineData(1000)]
    [InlineData(100)]
    public void With_an_event_on_every_tick_eta_decays_at_alpha(int microseconds)
    {
        (double first, double last) = Ends(TimeSpan.FromMicroseconds(microseconds), "eta", beta: 1e7);
        Assert.Equal(Math.Exp(-3 * 0.3), last / first, 0.005);
    }

    [Fact]
    public void A_fine_tick_is_reported_in_true_time()
    {
        Run run = PaperScenario.Of(new PlanOverrides { Tick = TimeSpan.FromMicroseconds(500) });
        RunResult result = (run with { Skip = Runs.Seconds(1) }).Simulate();
        Assert.Equal(5, result.DurationSeconds);
        Assert.Equal(result.SendFraction * 2000 * 3600, result.SentPerNodeHour, 1e-3);
        Assert.InRange(result.RmsError!.Value, 0, 0.034);
        Assert.NotEqual(result.PerNode[0].Mean, result.PerNode[9].Mean);
    }

    [Fact]
    public void A_random_start_follows_its_seed_and_the_papers_constraints()
    {
        NodeConfig[] Draw(int seed) => [.. RandomStart.ApplyTo(PaperScenario.Of(new PlanOverrides()) with { Seed = seed })
            .Plan.Nodes.Select(node => node.Config)];
        NodeConfig[] nodes = Draw(4);

        Assert.Equal(nodes.Select(ConfigCodec.Write), Draw(4).Select(ConfigCodec.Write));
        Assert.Equal(20, nodes.Concat(Draw(5)).DistinctBy(node => node.Channels[0].InitialZ).Count());
        Assert.All(nodes, node => Assert.InRange(FixedPoint.ToDouble(node.InitialEta), 1, 2));
        long[] gains = [.. nodes.SelectMany(node => node.Links).Select(link => link.InitialGains[0])];
        Assert.All(gains, gain => Assert.InRange(FixedPoint.ToDouble(gain), 10, 20));
        Assert.Equal(Enumerable.Repeat(2, 11), gains.CountBy(gain => gain).Select(ends => ends.Value));
    }

    [Fact]
    public void On_the_papers_graph_from_a_file_it_is_the_scenario_without_its_split()
    {
        Run fromFile = PaperScenario.Of(new PlanOverrides(), MeshPlanner.Load(Repository.PathOf("examples/paper.yaml")));
        Run builtIn = PaperScenario.Of(new PlanOverrides()) with { Faults = [] };
        Assert.Equal(builtIn.Simulate().PerNode, fromFile.Simulate().PerNode);
    }

    // A column of v1's trace, at 0.1 s and at 0.4 s, with gains so low that nobody has met by then.
    private static (double First, double Last) Ends(TimeSpan tick, string column, double? beta = null)
    {
        Run run = PaperScenario.Of(new PlanOverrides { Law = Law.Paper, Tick = tick }) with { Duration = Runs.Seconds(0.4) };
        using var trace = new StringWriter();
        new PaperParameters { InitialGain = 0.01, Beta = beta }.ApplyTo(run)
            .Simulate(new TraceWriter(trace, Runs.Seconds(0.1)) { Columns = TraceColumns.All, Slowdown = run.Slowdown });
        string[][] rows = [.. trace.ToString().Split('\n').Select(row => row.Split(','))];
        return (At("0.1"), At("0.4"));

        double At(string time) => double.Parse(
            rows.Single(row => row[0] == time && row[1] == "v1")[Array.IndexOf(rows[0], column)],
            System.Globalization.CultureInfo.InvariantCulture);
    }
}
