using ConsensusNode.Common.Plans;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Planning.Yaml;

namespace ConsensusNode.Planning.Loading;

/// <summary>Reads where a node that is hosted on a computer gets its values.</summary>
internal static class SourceReader
{
    /// <summary>Each kind of source: its key, then the keys that refine it.</summary>
    private static readonly string[][] Kinds =
    [
        ["file", "expiry"], ["topic", "field", "expiry", "match", "availability"], ["recording", "column", "row_interval"],
    ];

    public static string[] Keys { get; } = [.. Kinds.SelectMany(keys => keys)];

    /// <summary>
    /// By channel. A source on the node itself feeds the channels that the node lists, or all if it lists none.
    /// </summary>
    public static Dictionary<string, ExternalSource> Read(
        string name, YamlMap node, IReadOnlyList<ChannelPlan> channels, string folder)
    {
        string[] fed = [.. node.Map("channels")?.Entries.Keys ?? channels.Select(channel => channel.Name)];
        var sources = new Dictionary<string, ExternalSource>();
        foreach (string channel in fed)
        {
            YamlMap own = ChannelReader.Settings(node, channel);
            bool shared = !Kinds.Any(keys => own[keys[0]] is not null);
            YamlMap settings = shared ? own.Over(node) : own;
            if (settings.Choice<Quantity>("quantity") == Quantity.None)
            {
                continue;
            }

            sources[channel] = Kind(settings) switch
            {
                "file" => new FileSource(settings.FullPath("file", folder)!) { Expiry = settings.Duration("expiry") },
                "topic" => new TopicSource(
                    Topic(settings, "topic"),
                    settings.Text("field") ?? (shared && fed.Length > 1 ? channel : null),
                    settings.Duration("expiry"))
                {
                    Match = settings.Map("match") is { } match
                        ? new DeviceMatch(match.Entries.Keys.ToDictionary(field => field, field => match.Text(field)!))
                        : null,
                    Availability = settings.Text("availability") switch
                    {
                        null => null,
                        "none" => "",
                        _ => Topic(settings, "availability"),
                    },
                },
                "recording" => new RecordingSource(
                    settings.FullPath("recording", folder)!, settings.Text("column") ?? name, settings.Duration("row_interval")),
                _ => throw settings.Mistake($"node {name} has no source for {channel}", "Add a file, a topic or a recording."),
            };
        }

        return sources;
    }

    private static string? Kind(YamlMap settings)
    {
        string[]? chosen = Kinds.FirstOrDefault(keys => settings[keys[0]] is not null);
        foreach (string[] other in Kinds.Where(keys => keys != chosen))
        {
            if (other.Except(chosen ?? []).Select(settings.Key).FirstOrDefault(key => key is not null) is { } stray)
            {
                throw stray.Text == other[0]
                    ? stray.Mistake($"a channel has one source, not a {chosen![0]} and a {stray.Text}", "Remove one of the two.")
                    : stray.Mistake($"{stray.Text} goes with a {other[0]}", $"Add the {other[0]}, or remove {stray.Text}.");
            }
        }

        return chosen?[0];
    }

    private static string Topic(YamlMap settings, string key) =>
        settings.Text(key) is { } topic && !topic.AsSpan().ContainsAny('+', '#')
            ? topic
            : throw settings[key]!.Mistake(
                "a topic with + or # would mix several sensors", "Write one sensor's whole topic.");
}
