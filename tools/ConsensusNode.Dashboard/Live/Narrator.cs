using ConsensusNode.Common.Observation;
using ConsensusNode.Dashboard.History;

namespace ConsensusNode.Dashboard.Live;

/// <summary>Compares each snapshot with those before it, and says in words what has happened.</summary>
internal sealed class Narrator
{
    private const int MaxLinesPerSample = 12;
    private const int MaxLineLength = 240;

    private static readonly string[] SmallNumbers = ["two", "three", "four", "five"];

    private readonly Dictionary<string, BrokerLink> _brokers = [];

    // The two ends of a link speak up a moment apart, and a joining node is briefly a part of its own.
    private readonly ChangeTracker<NodeFacts> _nodes = new(samplesToHold: 2);
    private readonly ChangeTracker<bool> _links = new(samplesToHold: 3);
    private readonly ChangeTracker<int> _parts = new(samplesToHold: 3);
    private readonly ChangeTracker<bool> _outputs = new(samplesToHold: 1);

    /// <param name="mesh">Null while the nodes cannot be heard.</param>
    public List<LogEntry> Tell(DateTimeOffset now, MeshSnapshot? mesh, IReadOnlyList<BrokerLink> brokers)
    {
        List<(Tone Tone, string Text)> lines = [.. BrokerLines(brokers)];
        if (mesh is not null)
        {
            lines.AddRange([.. OutputLines(mesh), .. PartLines(mesh), .. NodeLines(mesh), .. LinkLines(mesh)]);
        }

        return [.. lines.Take(MaxLinesPerSample).Select(line => new LogEntry(now, line.Tone, Printable(line.Text)))];
    }

    // Faults and reasons are whatever was published, and these lines also go to a terminal.
    private static string Printable(string text) =>
        string.Concat(text.Take(MaxLineLength).Select(c => char.IsControl(c) ? ' ' : c));

    private IEnumerable<(Tone, string)> BrokerLines(IReadOnlyList<BrokerLink> brokers)
    {
        foreach (BrokerLink broker in brokers.Where(broker => broker != _brokers.GetValueOrDefault(broker.Url)))
        {
            _brokers[broker.Url] = broker;
            if (broker.Connected || broker.Problem is not null)
            {
                yield return broker.Connected ? (Tone.Good, $"connected to {broker.Url}") : (Tone.Bad, broker.Problem!);
            }
        }
    }

    private IEnumerable<(Tone, string)> OutputLines(MeshSnapshot mesh) =>
        from change in _outputs.Update(
            mesh.Nodes.SelectMany(node => node.Outputs, (node, output) => ($"{node.Name}'s {output.Key}", output.Value)))
        where change.After.Present && (change.Before.Present || change.After.Value)
        select (Tone.Plain, $"{change.Key} {(change.Before.Present ? "switched" : "is")} {(change.After.Value ? "on" : "off")}");

    private IEnumerable<(Tone, string)> PartLines(MeshSnapshot mesh) =>
        from change in _parts.Update([(mesh.Name, Math.Max(mesh.Parts.Count, 1))])
        let parts = change.After.Value
        let count = SmallNumbers.ElementAtOrDefault(parts - 2) ?? $"{parts}"
        where parts > 1 || change.Before.Value > 1
        select parts == 1 ? (Tone.Good, mesh.Parts.Count == 1 ? "the mesh is whole again" : "no part of the mesh is left")
            : (Tone.Bad, $"the mesh {(change.Before.Value == 1 ? "split" : "is")} in {count}");

    private IEnumerable<(Tone, string)> NodeLines(MeshSnapshot mesh) =>
        from change in _nodes.Update(mesh.Nodes.Select(node => (node.Name, NodeFacts.Of(node))))
        from deed in NodeFacts.Deeds(change.Before.Value, change.After.Value)
        group change.Key by deed into doers
        select (doers.Key.Tone, Wording.Sentence([.. doers], doers.Key.One, doers.Key.Many ?? doers.Key.One));

    // A link that goes and comes with one of its nodes is told of through the node.
    private IEnumerable<(Tone, string)> LinkLines(MeshSnapshot mesh)
    {
        HashSet<string> running = [.. mesh.Nodes.Where(node => node.IsRunning).Select(node => node.Name)];
        IEnumerable<LinkView> links = mesh.Links.Where(link => running.Contains(link.A) && running.Contains(link.B));
        return from change in _links.Update(links.Select(link => ($"{link.A}–{link.B}", link.Up)))
               where change.Before.Present && change.After.Present
               group change.Key by change.After.Value into names
               select (names.Key ? Tone.Good : Tone.Bad,
                   $"the link{(names.Count() == 1 ? "" : "s")} {Wording.List([.. names])} "
                   + $"{(names.Key ? "came up" : "went down")}");
    }
}
