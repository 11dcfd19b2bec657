using System.Globalization;
using ConsensusNode.Common;
using ConsensusNode.Common.Observation;
using ConsensusNode.Common.Plans;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Hosting.Demo;

namespace ConsensusNode.Cli.Hosting;

/// <param name="Reading">What the sensor reads now, which the node need not have reported.</param>
/// <param name="Estimate">Null unless it is current.</param>
/// <param name="Error">The estimate less the true mean of the node's part of the mesh.</param>
internal sealed record DemoRow(NodeView Node, double? Reading, double? Estimate, double? Error)
{
    /// <summary>State messages since the node last started.</summary>
    public long Sent => Node.State?.Sequence ?? 0;
}

/// <summary>One moment of the demo: the estimates as heard on the broker, beside the truth, which only a demo can know.</summary>
internal sealed class DemoFrame
{
    private const int PartsShown = 3;

    private readonly DemoMesh _demo;
    private readonly MeshSnapshot _mesh;
    private readonly Dictionary<ChannelPlan, List<DemoRow>> _rows;

    public DemoFrame(DemoMesh demo, MeshSnapshot mesh)
    {
        (_demo, _mesh) = (demo, mesh);
        _rows = demo.Plan.Channels.ToDictionary(channel => channel, RowsOf);
    }

    /// <summary>The channel that the table shows.</summary>
    public ChannelPlan Channel => _demo.Plan.Channels[0];

    public IReadOnlyList<DemoRow> Rows => _rows[Channel];

    /// <summary>How well the mesh agrees, in a line for each channel; or why no node has a broker.</summary>
    public IEnumerable<string> Verdicts =>
        !_demo.Controls.IsBrokerStopped && _demo.Mesh.Nodes.All(node => node.Broker is null && !node.IsDirect)
        && _demo.Mesh.Nodes.FirstOrDefault(node => node.Condition is not null) is { } first
            ? [$"Not connected: {first.Problem}"]
            : _rows.Select(entry => (_rows.Count > 1 ? $"{entry.Key.Name}: " : "") + Verdict(entry.Key, entry.Value));

    /// <summary>The fan's state and its rule, and whether the mesh is doing without its broker.</summary>
    public string Fan
    {
        get
        {
            NodeView node = Rows[0].Node;
            OutputConfig rule = node.Plan!.Config.Outputs[0];
            string state = node.Outputs.TryGetValue(rule.Name, out bool isOn) ? (isOn ? "on" : "off") : "not running";
            return $"The fan at {node.Name} is {state} (on above {Number(FixedPoint.ToDouble(rule.OnAt), Channel)}, "
                + $"off below {Number(FixedPoint.ToDouble(rule.OffAt), Channel)})"
                + (_demo.Controls.IsBrokerStopped ? ". The broker is stopped: the nodes talk directly" : "");
        }
    }

    /// <summary>How many nodes run, what they have sent and how far the recording has come.</summary>
    public string Tally
    {
        get
        {
            Playback playback = _demo.Playback;
            long sent = Rows.Sum(row => row.Sent);
            string played = playback.Progress switch
            {
                null => "",
                1 => ", recording over (its last readings hold)",
                { } share => $", at {Durations.Approximate(playback.Length!.Value * share)} "
                    + $"of {Durations.Approximate(playback.Length.Value)}",
            };
            return $"{Rows.Count(row => row.Node.IsRunning)} of {Rows.Count} nodes up, {sent:N0} messages{played}";
        }
    }

    /// <summary>A value with one more decimal than the tolerance needs.</summary>
    public static string Number(double? value, ChannelPlan channel)
    {
        int decimals = Math.Clamp(1 - (int)Math.Floor(Math.Log10(channel.Tolerance) + 1e-9), 0, 6);

        // Adding zero turns a negative zero into a plain one.
        return value is { } number
            ? (Math.Round(number, decimals) + 0).ToString($"F{decimals}", CultureInfo.InvariantCulture)
            : "-";
    }

    private static string Verdict(ChannelPlan channel, List<DemoRow> rows)
    {
        List<double?> means =
            [.. TrueMeans(rows).OrderBy(part => part.Key).Select(part => part.Value).Where(mean => mean is not null)];
        string unit = channel.Unit is null ? "" : $" {channel.Unit}";
        bool isSettling = rows.TrueForAll(row => row.Estimate is null);
        string worst = isSettling
            ? "still settling"
            : $"largest error {Number(rows.Max(row => row.Error < 0 ? -row.Error : row.Error), channel)}";
        (string low, string high) =
            (Number(rows.Min(row => row.Estimate), channel), Number(rows.Max(row => row.Estimate), channel));
        string estimates = low == high ? $"estimates all {low}" : $"estimates {low} to {high}";
        return means.Count switch
        {
            0 => "No readings",
            1 when isSettling => $"True mean {Number(means[0], channel)}{unit}, {worst}",
            1 => $"True mean {Number(means[0], channel)}{unit}, {estimates}, {worst}",
            <= PartsShown => $"Split: true means {Wording.List(means.ConvertAll(mean => Number(mean, channel)))}{unit}, {worst}",
            _ => $"{means.Count} separate parts, {(isSettling ? worst : estimates + unit)}",
        };
    }

    private static Dictionary<int, double?> TrueMeans(IEnumerable<DemoRow> rows) =>
        rows.Where(row => row.Node.Part is not null).GroupBy(row => row.Node.Part!.Value)
            .ToDictionary(part => part.Key, part => part.Average(row => row.Reading));

    private List<DemoRow> RowsOf(ChannelPlan channel)
    {
        List<DemoRow> rows =
        [
            .. from node in _mesh.Nodes
               where node.Plan is not null
               let reading = _demo.Sensors.Read(node.Name, channel.Name).Value
               select new DemoRow(
                   node, node.IsRunning && double.IsFinite(reading) ? reading : null, node.Estimate(channel.Name), null),
        ];
        Dictionary<int, double?> means = TrueMeans(rows);
        return rows.ConvertAll(row => row.Node.Part is { } part ? row with { Error = row.Estimate - means[part] } : row);
    }
}
