using System.Globalization;
using System.Text;
using ConsensusNode.Common.Messages;
using ConsensusNode.Common.Observation;
using ConsensusNode.Dashboard.Live;

namespace ConsensusNode.Dashboard.Web;

/// <summary>
/// One frame in Prometheus's text format. It is written afresh for each scrape, so a node that is gone, or a value that is
/// not known, has no series rather than a stale one.
/// </summary>
internal sealed class Metrics
{
    public const string ContentType = "text/plain; version=0.0.4; charset=utf-8";

    private readonly StringBuilder _text = new();
    private readonly MeshSnapshot _mesh;

    private Metrics(MeshSnapshot mesh) => _mesh = mesh;

    public static string Write(Frame frame)
    {
        var metrics = new Metrics(frame.Mesh);
        metrics.Add("broker_connected", "1 while the monitor is connected to this broker.",
            frame.Brokers.DistinctBy(broker => broker.Url)
                .Select(broker => (Label("broker", broker.Url), Flag(broker.Connected))));
        metrics.Add("healthy", "1 while a broker is connected and the mesh has no problem.",
            [("", Flag(frame.Connected && frame.Mesh.Healthy))]);
        metrics.Add("garbage_messages_total", "Messages that the monitor skipped as unreadable.", [("", frame.Mesh.Garbage)]);
        if (frame.Connected)
        {
            metrics.AddMesh();
            metrics.AddNodes();
        }

        return metrics._text.ToString();
    }

    private static double? Flag(bool value) => value ? 1 : 0;

    private static string Label(string name, string value) =>
        $",{name}=\"{value.Replace("\\", "\\\\").Replace("\"", "\\\"").Replace("\n", "\\n")}\"";

    private void AddMesh()
    {
        Add("nodes", "Nodes in each state.", Enum.GetValues<NodeCondition>().Select(condition =>
            (Label("state", condition.ToString().ToLowerInvariant()),
                (double?)_mesh.Nodes.Count(node => node.Condition == condition))));
        Add("links", "Links that are up and down.",
        [
            (Label("state", "up"), _mesh.Links.Count(link => link.Up)),
            (Label("state", "down"), _mesh.Links.Count(link => !link.Up)),
        ]);
        Add("parts", "Connected parts; more than 1 is a split mesh.", [("", _mesh.Parts.Count)]);
        PerChannel("average", "The mean of the nodes' current estimates.", summary => summary.Average);
        PerChannel("mean_reading", "The mean of the last reported readings.", summary => summary.MeanReading);
        PerChannel("disagreement", "The highest estimate less the lowest, in the part where that is widest.",
            summary => summary.Disagreement);
    }

    private void AddNodes()
    {
        Add("node_up", "1 while the node is running.",
            _mesh.Nodes.Select(node => (Label("node", node.Name), Flag(node.IsRunning))));
        PerNodeChannel("node_estimate", "The node's estimate of the average, while that is current.",
            (node, channel) => node.Estimate(channel));
        PerNodeChannel("node_reading", "The node's last reported reading.", (node, channel) => node.Reading(channel));
        PerNodeChannel("node_set_aside", "1 while the node has set its reading aside, as too far from the rest.",
            (node, channel) => node.IsRunning ? Flag(node.SetAside(channel) is not null) : null);
        PerNodeChannel("node_source_age_seconds", "The age of a file's or a topic's value, at the node's last message.",
            (node, channel) => node.SourceAge(channel)?.TotalSeconds);
        PerNode("node_settled", "1 while the node's estimates are current.", state => state.Settled is { } on ? Flag(on) : null);
        PerNode("node_alone", "1 while the node is cut off, and goes by its own reading.", state => Flag(state.Alone));
        PerNode("node_direct", "1 while datagrams carry a link of the node's.", state => Flag(state.Direct == "on"));
        Add("output_on", "1 while the output is on.", OutputView.Of(_mesh).Where(output => output.On is not null)
            .Select(output => (Label("node", output.Node) + Label("output", output.Name), Flag(output.On == true))));
        Add("node_info", "Always 1: the node's chip and firmware are its labels.", _mesh.Nodes
            .Where(node => node is { IsRunning: true, Firmware: not null })
            .Select(node =>
                (Label("node", node.Name) + Label("chip", node.Chip ?? "") + Label("firmware", node.Firmware!), Flag(true))));
        PerNode("node_links_up", "Links that the node says are up.", state => state.Links.Count(link => link.Up));
        PerNode("node_sensor_fault", "1 while the node's sensor has a fault.", state => Flag(state.Fault is not null));
        PerNode("node_slow", "1 while the node has slowed down for a slow network.", state => Flag(state.Slow));
        PerNode("node_messages_total", "State messages that the node has sent since it started.", state => state.Sequence);
        PerNode("node_rejected_messages_total", "Messages that the node has ignored since it started.", state => state.Rejected);
        PerNode("node_uptime_seconds", "The node's uptime at its last message.", state => state.Uptime.TotalSeconds);
        PerNode("node_delay_seconds", "The delay that the node measures on its own messages.", state => state.Delay.TotalSeconds);
        PerNode("node_rssi_dbm", "Wi-Fi signal strength.", state => state.RssiDbm);
        PerNode("node_free_bytes", "Free managed memory.", state => state.FreeBytes);
    }

    private void PerChannel(string name, string help, Func<ChannelSummary, double?> value) =>
        Add(name, help, _mesh.Summary.Select(channel => (Label("channel", channel.Key), value(channel.Value))));

    private void PerNode(string name, string help, Func<NodeState, double?> value) =>
        Add(name, help, _mesh.Nodes.Where(node => node.IsRunning).Select(node => (Label("node", node.Name), value(node.State!))));

    private void PerNodeChannel(string name, string help, Func<NodeView, string, double?> value) =>
        Add(name, help, _mesh.Nodes.SelectMany(
            _ => _mesh.Channels,
            (node, channel) => (Label("node", node.Name) + Label("channel", channel.Name), value(node, channel.Name))));

    private void Add(string name, string help, IEnumerable<(string Labels, double? Value)> samples)
    {
        string type = name.EndsWith("_total", StringComparison.Ordinal) ? "counter" : "gauge";
        string mesh = Label("mesh", _mesh.Name)[1..];
        _text.Append(CultureInfo.InvariantCulture, $"# HELP consensus_{name} {help}\n# TYPE consensus_{name} {type}\n");
        foreach ((string labels, double? value) in samples.Where(sample => sample.Value is not null))
        {
            _text.Append(CultureInfo.InvariantCulture, $"consensus_{name}{{{mesh}{labels}}} {value}\n");
        }
    }
}
