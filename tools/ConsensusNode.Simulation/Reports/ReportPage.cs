using System.Text.Json;
using ConsensusNode.Common;
using ConsensusNode.Common.Charts;
using ConsensusNode.Core.Configuration;
using static ConsensusNode.Simulation.Reports.Words;

namespace ConsensusNode.Simulation.Reports;

/// <summary>One run on one self-contained page: its headline figures, the paper's plots, and its nodes.</summary>
public static class ReportPage
{
    public static string Html(string title, Run run, RunResult result, ReportRecorder recorder)
    {
        string sampling = $"{Sampling(result, recorder)} For more detail, shorten --duration or use --trace.";

        // The default encoder escapes <, > and &, so no text in the data can end its script element.
        string data = JsonSerializer.Serialize(recorder.ToData(), JsonSerializerOptions.Web);
        return new HtmlPage(Heading(title), Settings(run, result))
            .Facts(Facts(result))
            .Markup(HtmlPage.Asset("figures.html"))
            .Markup($"<div class=\"note\">{HtmlPage.Element("p", sampling)}</div>")
            .Table(Nodes(result, recorder.Shown))
            .Markup($"<script type=\"application/json\" id=\"data\">{data}</script>")
            .Markup($"<script>{ChartScript.Read()}</script>")
            .Markup($"<script>{HtmlPage.Asset("figures.js")}</script>")
            .ToString();
    }

    internal static string Heading(string title) => $"Simulation of {title}";

    internal static string Sampling(RunResult result, ReportRecorder recorder) =>
        $"Lines have a point every {Time(recorder.SliceSeconds)}."
        + (recorder.Shown.Length < result.Nodes
            ? $" {recorder.Shown.Length} of the {Number(result.Nodes)} nodes are drawn; shaded bands hold them all."
            : "");

    internal static string Settings(Run run, RunResult result)
    {
        NodeConfig node = run.Plan.Nodes[0].Config;
        return $"The {(node.Law == Law.Paper ? "paper's" : "field")} law for {Time(result.DurationSeconds)}: "
            + $"tick {Time(run.Seconds(node.TickMs))}, "
            + $"delay {Durations.Format(run.Delay)}, {Percent(run.Loss)} of messages lost, "
            + $"heartbeat {Time(node.HeartbeatMs / 1000.0)}, seed {run.Seed}."
            + (run.Skip > TimeSpan.Zero
                ? $" The numbers leave out the first {Durations.Format(run.Skip)}; the plots show it." : "");
    }

    private static IEnumerable<(string, string)> Facts(RunResult result)
    {
        yield return ("Nodes, links", $"{Number(result.Nodes)}, {Number(result.Links)}");
        foreach (ChannelResult channel in result.Channels)
        {
            string Amount(double? value) => value is { } known ? $"{Number(known)} {channel.Unit}".TrimEnd() : "none";
            string which = result.Channels.Count > 1 ? $", {channel.Name}" : "";
            yield return ($"Tolerance{which}", Amount(channel.Tolerance));
            yield return ($"RMS error{which}", Amount(channel.RmsError));
            yield return ($"99% within{which}", Amount(channel.P99Error));
            if (channel.NoEstimateFraction > 0)
            {
                yield return ($"No estimate{which}", Percent(channel.NoEstimateFraction.Value));
            }
        }

        yield return ("Sent per node-hour", Number(result.SentPerNodeHour));
        yield return ("Received per node-hour", Number(result.ReceivedPerNodeHour));
        yield return ("Ticks sent on", Percent(result.SendFraction));
    }

    private static TextTable Nodes(RunResult result, int[] shown)
    {
        string which = result.Channels.Count > 1 ? $", {result.Channels.FirstOrDefault(c => c.RmsError is not null)?.Name}" : "";
        static string[] Row(NodeResult node) =>
            [node.Name, node.RmsError is { } error ? Number(error) : "none", Number(node.Sent), Percent(node.SendFraction)];

        return new TextTable(
            shown.Length < result.Nodes ? "The nodes that are drawn" : "Nodes",
            WordColumns: 1,
            ["Node", $"RMS error{which}", "Messages sent", "Ticks sent on"],
            [.. shown.Select(index => Row(result.PerNode[index]))]);
    }
}
