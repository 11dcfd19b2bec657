using System.Globalization;
using ConsensusNode.Common;
using ConsensusNode.Simulation.Engine;

namespace ConsensusNode.Simulation.Measures;

/// <summary>What a trace can hold besides readings and estimates. docs/simulation.md describes each.</summary>
[Flags]
public enum TraceColumns
{
    None = 0,
    Mean = 1,
    Level = 2,
    State = 4,
    Eta = 8,
    Events = 16,
    Settled = 32,
    Aside = 64,
    Outputs = 128,
    Gains = 256,
    All = (2 * Gains) - 1,
}

/// <summary>One column of a trace.</summary>
/// <param name="Cell">Given a node and a channel. Names hold only letters, digits, '-' and '_', so nothing needs quoting.</param>
internal sealed record TraceColumn(string Title, Func<SimulatedNode, int, string> Cell)
{
    /// <summary>All but the time, in order.</summary>
    public static IEnumerable<TraceColumn> For(TraceColumns extra, IReadOnlyList<SimulatedNode> nodes, int slowdown)
    {
        var events = new EventCounter();
        int mostLinks = nodes.Max(node => node.Config.Links.Length);
        (TraceColumns Flag, TraceColumn Column)[] all =
        [
            (TraceColumns.None, new("node", (node, _) => node.Name)),
            (TraceColumns.None, new("channel", (node, channel) => node.Config.Channels[channel].Name)),
            (TraceColumns.None, new("reading", (node, channel) => Number(node.Reading(channel)))),
            (TraceColumns.None, new("estimate", (node, channel) => Number(node.Estimate(channel)))),
            (TraceColumns.Mean, new("mean", (node, channel) => Number(node.Target(channel)))),
            (TraceColumns.Level, new("level", (node, channel) => Number(node.Node?.Level(channel)))),
            (TraceColumns.State, new("state", (node, channel) => Number(node.Node?.State(channel)))),
            (TraceColumns.Eta, new("eta", (node, channel) => Number(node.Node?.Budget(channel) * slowdown))),
            (TraceColumns.Events, new("events", (node, channel) => Number(events.Since(node, channel)))),
            (TraceColumns.Settled, new("settled", (node, _) => Bit(node.Node?.IsSettled))),
            (TraceColumns.Aside, new("aside", (node, channel) => Bit(node.IsSetAside(channel)))),
            (TraceColumns.Outputs, new("outputs", SwitchedOn)),
            .. Enumerable.Range(0, mostLinks).SelectMany(link => Link(link, slowdown)).Select(each => (TraceColumns.Gains, each)),
        ];
        return all.Where(entry => extra.HasFlag(entry.Flag)).Select(entry => entry.Column);
    }

    public static string Number(double? value) =>
        value is null or double.NaN ? "" : value.Value.ToString("0.######", CultureInfo.InvariantCulture);

    private static string Bit(bool? value) => value is null ? "" : value.Value ? "1" : "0";

    private static string SwitchedOn(SimulatedNode node, int channel) => string.Join(
        ' ',
        from output in node.Config.Outputs ?? []
        where output.Channel == channel && node.Hardware.IsOn(output)
        select output.Name);

    private static TraceColumn[] Link(int link, int slowdown) =>
    [
        new($"link{link + 1}", (node, _) => link < node.Config.Links.Length ? node.Config.Links[link].Neighbour : ""),
        new($"gain{link + 1}", (node, channel) => link < node.Config.Links.Length && node.Node?.IsUp(link) == true
            ? Number(FixedPoint.ToDouble(node.Node.Gain(link, channel)) * slowdown)
            : ""),
    ];

    // A node numbers its state messages from each boot, whichever way they go.
    private sealed class EventCounter
    {
        private readonly Dictionary<(SimulatedNode, int), (object Boot, long Sequence)> _seen = [];

        public long? Since(SimulatedNode node, int channel)
        {
            if (node.Node is not { } running)
            {
                return null;
            }

            (object? boot, long sequence) = _seen.GetValueOrDefault((node, channel));
            _seen[(node, channel)] = (running, running.Sequence);
            return running.Sequence - (boot == running ? sequence : 0);
        }
    }
}
