using ConsensusNode.Common;
using ConsensusNode.Common.Observation;
using ConsensusNode.Provisioning.Operating;

namespace ConsensusNode.Cli.Provisioning;

/// <summary>What `status` prints for people.</summary>
internal static class StatusTable
{
    private const string Nothing = "-";

    public static IEnumerable<string[]> Rows(StatusReport report)
    {
        Column[] usual =
        [
            new("node", node => node.Name),
            new("state", node => node.State.ToString().ToLowerInvariant()),
            .. report.Channels.SelectMany(channel => new Column[]
            {
                new($"{channel.Name} reading", node => Number(node.Reading[channel.Name], channel)),
                new("estimate", node => Number(node.ReportedEstimate[channel.Name], channel)),
            }),
            new("links", node => $"{node.LiveLinks}/{node.PlannedLinks}"),
            new("revision", node => node.Revision is int revision ? $"{revision}" : null),
            new("uptime", node => Span(node.UptimeSeconds)),
        ];
        Column[] whereKnown =
        [
            new("age", node => Span(node.AgeSeconds.Values.Max())),
            new("outputs", Outputs),
            new("chip", node => node.Chip),
            new("firmware", node => node.Firmware),
        ];
        Column[] columns =
        [
            .. usual,
            .. whereKnown.Where(column => report.Nodes.Any(node => column.Cell(node) is not null)),
            new("note", node => string.Join("; ", Notes(node, report.Channels).OfType<string>())),
        ];
        return report.Nodes
            .Select(node => Array.ConvertAll(columns, column => column.Cell(node) ?? Nothing))
            .Prepend(Array.ConvertAll(columns, column => column.Heading));
    }

    /// <summary>The lines under the table.</summary>
    public static IEnumerable<string> Verdict(StatusReport report) =>
    [
        .. report.Channels.Where(channel => channel.Average is not null && report.Parts.Count == 1).Select(Summary),
        .. report.Problems.Select(problem => $"problem: {problem}"),
        .. report.Notices.Select(notice => $"notice: {notice}"),
        $"{report.Mesh} is {(!report.Healthy ? "unhealthy" : report.Converged ? "healthy and converged" : "healthy")}"
        + (report.Healthy && report.Nodes.Any(node => node.Doubts.Count > 0) ? ", but its average has a doubtful reading." : "."),
    ];

    private static string Summary(ChannelStatus channel) =>
        $"{channel.Name}: average {$"{Number(channel.Average, channel)} {channel.Unit}".TrimEnd()}, estimates "
        + $"{Number(channel.Disagreement, channel)} apart; "
        + $"the last reported readings average {Number(channel.MeanReading, channel) ?? Nothing}";

    private static string? Outputs(NodeStatusLine node) => node.Outputs.Count == 0
        ? null
        : string.Join(", ", node.Outputs.Select(output => $"{output.Key} {(output.Value ? "on" : "off")}"));

    private static string?[] Notes(NodeStatusLine node, IReadOnlyList<ChannelStatus> channels) =>
    [
        node.Standing switch
        {
            EstimateStanding.Held => "not settled: its estimate is an earlier one",
            EstimateStanding.Alone => "alone: its estimate is its own reading",
            _ => null,
        },
        node.Twin ? "two nodes have this name" : null,
        node.Planned ? null : "not in the mesh file: add it, or provision to remove it",
        node is { Planned: true, Refusal: null, Revision: not null } && node.Revision != node.PlannedRevision
            ? "out of date: provision"
            : null,
        node.Refusal is null ? null : $"refused: {node.Refusal}",
        node.NotStored ? "configuration not stored" : null,
        node.IgnoredSettings.Count == 0 ? null : $"old firmware ignores {Wording.List(node.IgnoredSettings)}",
        node.Fault is null ? null : $"sensor fault: {node.Fault}",
        node.OutputFault,
        .. channels.Select(channel => ReadingNote(node, channel)),
        node.Direct switch
        {
            DirectState.NoKey => "no key for direct links",
            DirectState.Blocked => "direct links blocked",
            DirectState.On => "using direct links",
            _ => null,
        },
        node.IgnoredDatagrams == 0 ? null : $"datagrams ignored: {node.IgnoredDatagrams}",
        node.Slow ? $"slow network: messages take {Span(node.DelaySeconds)}" : null,
    ];

    private static string? ReadingNote(NodeStatusLine node, ChannelStatus channel) =>
        node.SetAside[channel.Name] is double aside ? $"{channel.Name} {Number(aside, channel)} set aside"
        : !node.Doubts.TryGetValue(channel.Name, out ReadingDoubt doubt) ? null
        : doubt == ReadingDoubt.FarFromRest ? $"{channel.Name} far from the rest"
        : $"{channel.Name} outside its range";

    private static string? Span(double? seconds) => seconds switch
    {
        null => null,
        0 => "0s",
        double some => Durations.Approximate(TimeSpan.FromSeconds(some)),
    };

    private static string? Number(double? value, ChannelStatus channel) =>
        value?.ToString($"F{Wording.Decimals(channel.Tolerance, finer: 1)}", null);

    /// <param name="Cell">Null where a node has nothing to show.</param>
    private sealed record Column(string Heading, Func<NodeStatusLine, string?> Cell);
}
