using System.Xml.Linq;
using ConsensusNode.Common;
using ConsensusNode.Simulation.Comparison;

namespace ConsensusNode.Simulation.Tests.Comparison;

public class ComparerTests
{
    private static readonly Task<ComparisonResult> SmallMesh = Comparer.RunAsync(Meshes.Rooms(4) with { TargetError = 0.05 });

    [Fact]
    public async Task Each_method_meets_the_target_or_is_reported_as_diverged()
    {
        ComparisonResult result = await SmallMesh;

        Assert.Equal(Enum.GetValues<MethodId>(), result.Methods.Select(method => method.Id));
        Assert.Equal(
            [MethodId.Paper, MethodId.Continuous], result.Methods.Where(method => method.Diverged).Select(method => method.Id));
        Assert.All(result.Methods.Where(method => !method.Diverged), method =>
            Assert.InRange(method.Best!.Figures!.RmsError, 0.02, 0.05));
        Assert.Contains("diverged at every setting", result.Verdict[^1]);
    }

    [Fact]
    public async Task A_small_mesh_is_told_that_it_needs_no_consensus_and_a_large_one_that_it_does()
    {
        ComparisonResult large = await Comparer.RunAsync(
            Meshes.Rooms(40) with { Methods = [MethodId.Everyone] }, TestContext.Current.CancellationToken);

        Assert.Contains((await SmallMesh).Verdict, sentence => sentence.Contains("does not need consensus"));
        Assert.Contains(large.Verdict, sentence => sentence.Contains("Consensus pays"));
    }

    [Fact]
    public async Task The_recommended_tolerance_gives_the_same_figures_in_a_plain_simulation()
    {
        Trial best = (await SmallMesh).Methods[0].Best!;
        Run run = Meshes.Rooms(4).Field;
        run.Plan.Nodes.ToList().ForEach(node => node.Config.Channels[0].Tolerance = FixedPoint.From(best.Knob));

        RunResult plain = Simulator.Simulate(run, cancel: TestContext.Current.CancellationToken);

        Assert.Equal((best.Figures!.RmsError, best.Figures.SentPerNodeHour), (plain.RmsError!.Value, plain.SentPerNodeHour));
    }

    [Fact]
    public async Task The_plot_names_every_method_and_a_title_stays_text()
    {
        ComparisonResult result = await SmallMesh;

        string text = XElement.Parse(ComparisonPlot.Svg(result, "<b>&\u0001.csv")).Value;

        Assert.All(result.Methods.Select(method => method.Name).Append("<b>&"), name => Assert.Contains(name, text));
        Assert.DoesNotContain("<b>", ComparisonPage.Html(result, "<b>"));
    }

    [Fact]
    public async Task A_method_that_diverged_takes_one_row()
    {
        ComparisonResult result = await SmallMesh;

        Assert.Equal(2, ComparisonPage.Html(result, "rooms").Split("<tr>").Count(row => row.Contains(">diverged within")));
        Assert.DoesNotContain(": diverged", ComparisonPage.Html(result, "rooms"));
        Assert.Single(ComparisonTables.Runs(result.Find(MethodId.Paper)!).Rows);
    }

    [Theory]
    [InlineData(0.03)]
    [InlineData(0.5)]
    [InlineData(9)]
    public async Task A_sweep_lands_just_within_the_target_on_or_off_its_ladder(double target)
    {
        static Task<Trial> Run(double knob) =>
            Task.FromResult(new Trial("", knob, new TrialFigures(0.3 * Math.Pow(knob, 1.2), 0, 0, 100 / knob, 0)));

        List<Trial> trials = await Sweep.RunAsync(new Knob([1, 2, 4], value => value), target, messageBudget: 1e6, Run);

        Assert.InRange(Sweep.Best(trials, target)!.Figures!.RmsError, 0.98 * target, target);
    }
}
