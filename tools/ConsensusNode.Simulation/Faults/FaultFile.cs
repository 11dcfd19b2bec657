using System.Globalization;
using ConsensusNode.Common;
using ConsensusNode.Common.Plans;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Planning.Format;
using ConsensusNode.Planning.Yaml;

namespace ConsensusNode.Simulation.Faults;

/// <summary>A scenario of faults as YAML. docs/faults.md has the format.</summary>
public static class FaultFile
{
    private const int Version = 1;
    private const int MaxFaults = 10_000;

    private static readonly DurationShape Time = new(0, int.MaxValue);
    private static readonly NumberShape Share = new(0, 1);
    private static readonly Dictionary<string, FaultKind> Kinds = Enum.GetValues<FaultKind>().ToDictionary(FaultRules.Name);

    private static readonly Key[] Keys =
    [
        new("at", Time, "5m", "When it starts.", Required: true),
        new("fault", new TextShape(), "reboot", "What happens.", Required: true),
        new("for", Time, "30s", "How long it lasts."),
        new("nodes", new OneOrMoreShape(new NameShape(), MaxFaults), "[kitchen, hall]", "To whom."),
        new("delay", Time, "5s", "The network's delay, or that with which the nodes hear."),
        new("jitter", Share, "0.5", "A message takes the delay, give or take this share of it."),
        new("chance", Share, "0.2", "For each message."),
        new("will", Time, "90s", "How late the last will comes."),
        new("rate", new NumberShape(-0.5, 0.5), "0.001", "How much too fast the clock runs."),
        new("over", Time, "1m", "How long the change takes."),
        new("tolerance-factor", new NumberShape(0.001, 1000), "2", "Multiplies every tolerance."),
        new("tick", new DurationShape(1, ConfigRules.MaxTickMs), "500ms", "The new tick."),
        new("heartbeat", new DurationShape(1, ConfigRules.MaxHeartbeatMs), "2m", "The new heartbeat."),
        new("tolerances", new NumberShape(0, 1e15), "3", "The size of the sensor's error."),
        new("to", new NumberShape(-1e9, 1e9), "122", "What the sensor ends up reading."),
        new("channel", new NameShape(), "temperature", "The channel that the sensor's fault is on."),
    ];

    private static readonly RecordShape Format = new(
        "a fault file",
        new Key("version", new NumberShape(1, Version, whole: true), "1", "Of the format.", Required: true),
        new Key(
            "faults", new ListShape(new RecordShape("a fault", Keys), 1, MaxFaults),
            "[{at: 5m, fault: broker-restart}]", "", Required: true));

    /// <exception cref="BadInputException">
    /// The file has a mistake. The message gives the line, the cause and a suggestion.
    /// </exception>
    public static IReadOnlyList<Fault> Read(string path, MeshPlan plan)
    {
        try
        {
            byte[] bytes =
                File.Exists(path) ? File.ReadAllBytes(path) : throw new BadInputException($"{path}: there is no such file.");
            YamlValue document = YamlLoader.Load(YamlText.Decode(bytes), Keys.Length, "docs/faults.md has an example.");
            if ((document as YamlMap)?["version"] is YamlScalar { Number: > Version } newer)
            {
                throw newer.Mistake(
                    $"the file has version {newer.Text}, and this tool reads version {Version}", "Update the tool.");
            }

            Format.Check(document, "the file", "version: 1");
            return [.. ((YamlMap)document).List("faults")!.Select(entry => Read(entry, plan))];
        }
        catch (MistakeException mistake)
        {
            throw new BadInputException($"{path}, line {mistake.Line}: {mistake.Message}", mistake);
        }
    }

    /// <summary>One fault as an entry of the file's list.</summary>
    public static string Describe(Fault fault)
    {
        (string[] required, string[] optional) = FaultRules.Settings(fault.Kind);
        string[] keys = ["at", "fault", "for", .. required, .. optional];
        return $"{{{string.Join(", ", keys.Where(key => Text(key) is not null).Select(key => $"{key}: {Text(key)}"))}}}";

        string? Text(string key) => key switch
        {
            "at" => Span(fault.At),
            "fault" => FaultRules.Name(fault.Kind),
            "for" => Span(fault.For),
            "nodes" => fault.Nodes.Count == 0 ? null : $"[{string.Join(", ", fault.Nodes)}]",
            "delay" or "will" or "over" => Span(fault.Delay),
            "channel" => fault.Channel,
            "tick" => Span(fault.Tick),
            "heartbeat" => Span(fault.Heartbeat),
            "tolerance-factor" => fault.ToleranceFactor?.ToString(CultureInfo.InvariantCulture),
            _ => fault.Amount?.ToString(CultureInfo.InvariantCulture),
        };

        static string? Span(TimeSpan? time) => time?.TotalSeconds.ToString("0.###s", CultureInfo.InvariantCulture);
    }

    private static Fault Read(YamlValue value, MeshPlan plan)
    {
        var entry = (YamlMap)value;
        string name = entry.Text("fault")!;
        if (!Kinds.TryGetValue(name, out FaultKind kind))
        {
            throw entry.Mistake(
                $"there is no fault '{name}'",
                Spelling.Suggest(name, Kinds.Keys) ?? $"They are {string.Join(", ", Kinds.Keys)}.");
        }

        (string[] required, string[] optional) = FaultRules.Settings(kind);
        if (Array.Find(Keys, key => required.Contains(key.Name) && entry[key.Name] is null) is { } missing)
        {
            throw entry.Mistake($"{name} needs '{missing.Name}'", $"Add {missing.Usage}");
        }

        string[] allowed = ["at", "fault", FaultRules.TakesFor(kind) ? "for" : "at", .. required, .. optional];
        if (entry.Entries.Keys.Except(allowed).FirstOrDefault() is { } stray)
        {
            throw entry.Key(stray)!.Mistake(
                $"{name} takes no '{stray}'", $"Its settings are {string.Join(", ", allowed.Distinct())}.");
        }

        return new Fault(entry.Duration("at")!.Value, kind)
        {
            For = entry.Duration("for"),
            Nodes = Nodes(entry, kind, plan),
            Amount = entry.Number("jitter") ?? entry.Number("chance") ?? entry.Number("rate") ?? entry.Number("tolerances")
                ?? entry.Number("to"),
            Channel = Channel(entry, plan),
            Delay = entry.Duration("delay") ?? entry.Duration("will") ?? entry.Duration("over"),
            ToleranceFactor = entry.Number("tolerance-factor"),
            Tick = entry.Duration("tick"),
            Heartbeat = entry.Duration("heartbeat"),
        };
    }

    private static string? Channel(YamlMap entry, MeshPlan plan)
    {
        string? name = entry.Text("channel");
        string[] known = [.. plan.Channels.Select(channel => channel.Name)];
        return name is null || known.Contains(name)
            ? name
            : throw entry.Mistake($"the mesh has no channel '{name}'", $"It has {string.Join(", ", known)}.");
    }

    private static string[] Nodes(YamlMap entry, FaultKind kind, MeshPlan plan)
    {
        string[] nodes = [.. (entry.List("nodes") ?? []).Cast<YamlScalar>().Select(node => node.Text).Distinct()];
        IEnumerable<string> known = plan.Nodes.Select(node => node.Name);
        if (nodes.Except(known).FirstOrDefault() is { } stranger)
        {
            throw entry.Mistake(
                $"the mesh has no node '{stranger}'", Spelling.Suggest(stranger, known) ?? $"Its first is {known.First()}.");
        }

        string[] neighbours = [.. plan.Nodes.Where(node => node.Name == nodes.FirstOrDefault())
            .SelectMany(node => node.Config.Links)
            .Select(link => link.Neighbour)];
        return !FaultRules.NamesALink(kind) || (nodes.Length == 2 && neighbours.Contains(nodes[1]))
            ? nodes
            : throw entry.Mistake(
                "this fault takes the two ends of a link", $"The neighbours of {nodes[0]} are: {string.Join(", ", neighbours)}.");
    }
}
