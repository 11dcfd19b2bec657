using System.Text.Json;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using ConsensusNode.Common.Charts;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Planning;
using ConsensusNode.Recordings;
using ConsensusNode.Simulation.Reports;
using ConsensusNode.Simulation.Signals;

namespace ConsensusNode.Simulation.Tests.Reports;

public partial class ReportTests
{
    [Fact]
    public void The_figures_hold_every_message_and_both_means_of_a_split_mesh()
    {
        (_, JsonElement data, RunResult result) = Report(PaperScenario.Of(new PlanOverrides()));

        Assert.Equal(result.PerNode.Select(node => node.Sent),
            data.GetProperty("events").GetProperty("counts").EnumerateArray().Select(row => (long)Numbers(row).Sum()!));
        double?[][] means = [.. data.GetProperty("channels")[0].GetProperty("means").EnumerateArray().Select(Numbers)];
        Assert.Equal(2, means.Length);
        Assert.Null(means[1][0]);
        Assert.Equal(result.PerNode[0].Mean!.Value, means[0][^1]!.Value, 0.001);
        Assert.Equal(result.PerNode[^1].Mean!.Value, means[1][^1]!.Value, 0.001);
    }

    [Fact]
    public void A_big_mesh_gives_a_small_page_that_still_shows_a_brief_spike_on_any_node()
    {
        Series[] series = [.. Enumerable.Range(0, 200).Select(i => i == 1
            ? new Series($"n{i}", "value", [0, 601_000, 602_000], [20, 95, 20])
            : new Series($"n{i}", "value", [0], [20 + (i / 100.0)]))];
        (string html, JsonElement data, _) = Report(RecordedRun.Of(
            new Recording(series, TimeSpan.FromMinutes(30)), new PlanOverrides { Tick = TimeSpan.FromSeconds(1) }));

        Assert.DoesNotContain("n1", data.GetProperty("nodes").EnumerateArray().Select(name => name.GetString()));
        Assert.Equal(95, Numbers(data.GetProperty("channels")[0].GetProperty("readings").GetProperty("high")).Max());
        Assert.InRange(html.Length - ChartScript.Read().Length, 0, 1_000_000);
    }

    [Fact]
    public void Names_stay_text_and_nothing_is_fetched()
    {
        const string Markup = "</script><img src=x>";
        Run run = PaperScenario.Of(new PlanOverrides()) with { Duration = TimeSpan.FromMilliseconds(20) };
        (string html, JsonElement data, _) =
            Report(run with { Plan = run.Plan with { Channels = [run.Plan.Channels[0] with { Unit = Markup }] } }, Markup);

        Assert.Equal(Markup, data.GetProperty("channels")[0].GetProperty("unit").GetString());
        Assert.DoesNotMatch("<img|<link|<script src|https?:", html.Replace(ChartScript.Read(), ""));
    }

    [Theory]
    [InlineData(Law.Field, 10, "stays at its first value")]
    [InlineData(Law.Field, 0.01, "It rises")]
    [InlineData(Law.Paper, 10, "It grows")]
    public void The_caption_says_what_the_gains_did(Law law, double firstGain, string words)
    {
        Run run = new PaperParameters { InitialGain = firstGain }.ApplyTo(PaperScenario.Of(new PlanOverrides { Law = law }));
        JsonElement channel = Report(run).Data.GetProperty("channels")[0];

        double most = channel.GetProperty("gains").EnumerateArray().SelectMany(Numbers).Max()!.Value;
        Assert.Contains(words, channel.GetProperty("captions").GetProperty("gains").GetProperty("text").GetString());
        Assert.Equal(words.StartsWith("stays", StringComparison.Ordinal), most <= 1.02 * firstGain);
    }

    [Fact]
    public void A_fine_tick_is_drawn_in_true_time()
    {
        Run run = PaperScenario.Of(new PlanOverrides { Tick = TimeSpan.FromMilliseconds(0.1) });
        (string html, JsonElement data, _) = Report(run with { Duration = TimeSpan.FromSeconds(0.5) });

        Assert.Equal(0.5, Numbers(data.GetProperty("times"))[^1]);
        Assert.Equal(10, Numbers(data.GetProperty("channels")[0].GetProperty("gains")[0])[^1]!.Value, 1.0);
        Assert.Contains("tick 0.1ms", html);
    }

    [Fact]
    public void Crowded_events_are_shaded_by_their_number()
    {
        int[] row = [.. Enumerable.Range(0, 720).Select(slice => slice < 540 ? 1 : 4)];

        var grid = EventGrid.Of([.. Enumerable.Range(1, 720).Select(slice => 120.0 * slice)], [row]);

        Assert.Equal((false, 1200, 10, 40), (grid.AreMarks, grid.Edges[1], grid.Counts[0][0], grid.Counts[0][^1]));
        Assert.True(grid.Shades[1].Floor > 10 && grid.Shades[^1].Floor <= 40);
        Assert.True(grid.Shades[^1].Opacity > 4 * grid.Shades[0].Opacity);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3000)]
    public void The_plot_is_one_picture_with_every_figure_in_both_themes(int milliseconds)
    {
        Run run = PaperScenario.Of(new PlanOverrides()) with { Duration = TimeSpan.FromMilliseconds(milliseconds) };
        var recorder = new ReportRecorder(run);
        RunResult result = Simulator.Simulate(run, [recorder], TestContext.Current.CancellationToken);

        var svg = XElement.Parse(ReportPlot.Svg("<b>&\u0001", run, result, recorder));

        Assert.All(["<b>&", "Readings and", "Estimates", "Errors", "Gains", "Events per", "Traffic", "v10"], words =>
            Assert.Contains(words, svg.Value));
        Assert.DoesNotContain("Exception", svg.Value, StringComparison.OrdinalIgnoreCase);
        Assert.Distinct(svg.Descendants().Attributes("id").Select(id => id.Value));
        Assert.Matches(@"prefers-color-scheme: dark[^@]*\[fill='rgb\(255,255,255\)'\]", svg.Value);
    }

    private static (string Html, JsonElement Data, RunResult Result) Report(Run run, string title = "a run")
    {
        var recorder = new ReportRecorder(run);
        RunResult result = Simulator.Simulate(run, [recorder], TestContext.Current.CancellationToken);
        string html = ReportPage.Html(title, run, result, recorder);
        return (html, JsonSerializer.Deserialize<JsonElement>(DataElement().Match(html).Groups[1].Value), result);
    }

    private static double?[] Numbers(JsonElement array) => array.Deserialize<double?[]>()!;

    [GeneratedRegex("id=\"data\">(.*?)</script>")]
    private static partial Regex DataElement();
}
