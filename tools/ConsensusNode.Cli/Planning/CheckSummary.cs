using ConsensusNode.Common;
using ConsensusNode.Common.Plans;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Planning.Checking;

namespace ConsensusNode.Cli.Planning;

/// <summary>A mesh's report, in words.</summary>
internal static class CheckSummary
{
    private const int MostNodesListed = 20;

    public static void Write(TextWriter output, MeshPlan plan, MeshReport report)
    {
        bool isStudy = plan.Nodes.Any(node => IsForStudy(node.Config));
        string degrees =
            report.MinDegree == report.MaxDegree ? $"{report.MaxDegree}" : $"{report.MinDegree} to {report.MaxDegree}";
        output.WriteLine($"Mesh {report.Name}: {Count(report.Nodes, "node")}, {Count(report.Links, "link")} ({degrees} a node)");
        WriteTable(output, Findings(plan.Nodes[0].Config, report));
        output.WriteLine("\nChannels");
        WriteTable(output, [.. report.Channels.Select(channel => (channel.Name, Describe(channel, report, isStudy)))]);
        List<(string, string)> outputs =
        [
            .. from node in plan.Nodes
               from rule in node.Config.Outputs ?? []
               select ($"{node.Name}/{rule.Name}", Describe(rule, plan.Channels[rule.Channel])),
        ];
        if (outputs.Count > 0)
        {
            output.WriteLine("\nOutputs");
            WriteTable(output, outputs);
        }

        if (report is { Nodes: <= MostNodesListed, Links: > 0 })
        {
            output.WriteLine("\nWho hears whom");
            WriteTable(output, [.. plan.Nodes.Select(node => (node.Name, Names(report.Neighbours[node.Name])))]);
        }

        output.WriteLine();
        foreach (string line in report.Warnings.Select(warning => $"warning: {warning}").DefaultIfEmpty("No problems found."))
        {
            output.WriteLine(line);
        }
    }

    // Only a researcher chooses the paper's law, or sets one of its parameters.
    private static bool IsForStudy(NodeConfig config) =>
        config.Law == Law.Paper || config.Gamma != new NodeConfig().Gamma || config.Channels.Any(channel => channel.Beta != 0);

    private static List<(string, string)> Findings(NodeConfig config, MeshReport report)
    {
        List<(string, string)> rows =
        [
            ("Connected", report.Connected ? "yes" : $"no: {report.Parts} parts"),
            ("Single points of failure", Names(report.SinglePointsOfFailure)),
            ("How well it mixes (λ₂)", $"{report.Lambda2:G4}; larger is faster"),
        ];
        if (report is { SettlingSeconds: { } settling, ToleratedDelaySeconds: { } delay })
        {
            string planned = Durations.Format(TimeSpan.FromMilliseconds(config.DelayMs));
            rows.Add(("Expected settling time", $"{Approximate(settling)} from a cold start"));
            rows.Add(("Tolerated delay", $"{Approximate(delay)} (planned for {planned}); a slower network settles more slowly"));
        }

        return rows;
    }

    private static string Describe(ChannelReport channel, MeshReport report, bool isStudy)
    {
        string tolerance = $"{channel.Tolerance:0.######} {channel.Unit}".TrimEnd();
        string beta = isStudy && channel.Beta is { } least
            ? $"; the paper's β (Assumption 3) is {(report.BetaIsExact ? "" : "at most ")}{least:0.###}"
            : "";
        return $"tolerance {tolerance}, measured by {Count(channel.Sensors, "node")}{beta}";
    }

    private static string Describe(OutputConfig rule, ChannelPlan channel)
    {
        (string on, string off) = rule.OnAt > rule.OffAt ? ("above", "below") : ("below", "above");
        string fallback = rule.Fallback switch
        {
            OutputFallback.On => "on",
            OutputFallback.Hold => "stays as it is",
            OutputFallback.Reading => "follows its own reading",
            _ => "off",
        };
        return $"on when {channel.Name} is {on} {Value(rule.OnAt)}, off {off} {Value(rule.OffAt)}; "
            + $"without an average, {fallback}";

        string Value(long value) => $"{FixedPoint.ToDouble(value):0.######} {channel.Unit}".TrimEnd();
    }

    private static void WriteTable(TextWriter output, List<(string Label, string Text)> rows)
    {
        int width = rows.Max(row => row.Label.Length);
        rows.ForEach(row => output.WriteLine($"  {row.Label.PadRight(width)}  {row.Text}"));
    }

    private static string Approximate(double seconds) => seconds > TimeSpan.FromDays(365).TotalSeconds
        ? "over a year"
        : $"about {Durations.Approximate(TimeSpan.FromMilliseconds(Math.Round(seconds * 1000)))}";

    private static string Names(IReadOnlyList<string> nodes) =>
        nodes.Count > MostNodesListed ? Count(nodes.Count, "node") : string.Join(", ", nodes.DefaultIfEmpty("none"));

    private static string Count(int count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";
}
