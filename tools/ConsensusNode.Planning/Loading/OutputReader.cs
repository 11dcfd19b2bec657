using System.Collections.ObjectModel;
using ConsensusNode.Common.Plans;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Planning.Format;
using ConsensusNode.Planning.Yaml;

namespace ConsensusNode.Planning.Loading;

/// <summary>Reads what the nodes of one mesh switch, and by what rule.</summary>
/// <param name="meshPath">The mesh file's full path.</param>
internal sealed class OutputReader(string meshPath)
{
    // Wide enough that estimates which are each within a tolerance of the mean cannot make an output chatter.
    private const int DefaultBandTolerances = 5;

    private static readonly string[] Targets = ["pin", "file", "topic"];
    private static readonly string[] Payloads = ["payload_on", "payload_off"];

    // The output that drives each pin, file and topic.
    private readonly Dictionary<string, string> _drivers = [];

    /// <summary>Gives the configuration its outputs, and returns where those without a pin go.</summary>
    public IReadOnlyDictionary<string, OutputSink> AddTo(NodeConfig config, YamlMap node)
    {
        if (node.Map("outputs") is not { } outputs)
        {
            return ReadOnlyDictionary<string, OutputSink>.Empty;
        }

        var sinks = new Dictionary<string, OutputSink>();
        var rules = new List<OutputConfig>();
        foreach ((YamlScalar name, YamlValue value) in outputs.Entries.Values)
        {
            var output = new YamlMap(name.Line, (value as YamlMap)?.Entries ?? []);
            YamlScalar target = Target(name.Text, output);
            CheckHardware(config, target, rules);
            if (Sink(target, output) is { } sink)
            {
                sinks[name.Text] = sink;
            }

            Claim(config.Name, name.Text, target, output);
            rules.Add(Rule(name.Text, output, config.Channels));
        }

        config.Outputs = [.. rules];
        return sinks;
    }

    private static YamlScalar Target(string name, YamlMap output) =>
        Targets.Select(output.Key).OfType<YamlScalar>().ToArray() switch
        {
            [var only] => only,
            [] => throw output.Mistake(
                $"output {name} switches nothing", "Add a pin for a board, or a file or a topic for a computer."),
            [var first, var second, ..] => throw second.Mistake(
                $"an output switches one thing, not a {first.Text} and a {second.Text}", "Remove one of them."),
        };

    private static void CheckHardware(NodeConfig config, YamlScalar target, List<OutputConfig> earlier)
    {
        bool hasPin = target.Text == "pin";
        SensorKind kind = config.Sensor.Kind;
        bool? isBoard = kind is SensorKind.None or SensorKind.Generated
            ? earlier.Select(output => (bool?)(output.Pin != OutputConfig.NoPin)).FirstOrDefault()
            : kind != SensorKind.External;
        if (isBoard == !hasPin)
        {
            throw target.Mistake(
                hasPin ? $"node {config.Name} runs on a computer, which has no pins"
                    : $"node {config.Name} is a board, which switches pins and no {target.Text}",
                "Give this output a node of its own, with sensor: none.");
        }
    }

    private OutputSink? Sink(YamlScalar target, YamlMap output)
    {
        if (target.Text != "topic" && Payloads.Select(output.Key).FirstOrDefault(key => key is not null) is { } stray)
        {
            throw stray.Mistake($"{stray.Text} goes with a topic", $"Remove {stray.Text}.");
        }

        if (output.FullPath("file", Path.GetDirectoryName(meshPath)!) is { } path)
        {
            return path == meshPath
                ? throw target.Mistake("this output would overwrite the mesh file", "Name a file of its own, such as fan.txt.")
                : new FileSink(path);
        }

        if (output.Text("topic") is not { } topic)
        {
            return null;
        }

        var sink = new TopicSink(topic);
        sink = sink with { On = output.Text("payload_on") ?? sink.On, Off = output.Text("payload_off") ?? sink.Off };
        return topic.AsSpan().ContainsAny('+', '#') || topic.StartsWith('$')
            ? throw target.Mistake("nothing can be published to a topic with +, # or a leading $", "Write the plug's topic.")
            : topic.StartsWith("consensus/", StringComparison.Ordinal)
            ? throw target.Mistake("topics under consensus/ are the nodes' own", "Write the plug's topic.")
            : sink.On == sink.Off ? throw target.Mistake("the payloads for on and off are the same", "Change one of them.")
            : sink;
    }

    // Two rules on one switch would fight. A topic is the whole mesh's, but nodes may be on different computers.
    private void Claim(string node, string name, YamlScalar target, YamlMap output)
    {
        string what = target.Text switch
        {
            "topic" => $"topic {output.Text("topic")}",
            "pin" => $"pin {output.Integer("pin")} of {node}",
            _ => $"file {output.FullPath("file", Path.GetDirectoryName(meshPath)!)} of {node}",
        };
        if (!_drivers.TryAdd(what, name))
        {
            throw target.Mistake($"{what} is already switched by output {_drivers[what]}", $"Give {name} another {target.Text}.");
        }
    }

    private static OutputConfig Rule(string name, YamlMap output, ChannelConfig[] channels)
    {
        int channel = Channel(name, output, [.. channels.Select(known => known.Name)]);
        (long onAt, long offAt) = Thresholds(name, output, DefaultBandTolerances * channels[channel].Tolerance);
        OutputFallback fallback = output.Choice<OutputFallback>("fallback") ?? OutputFallback.Off;
        if (fallback == OutputFallback.Reading && channels[channel].Quantity == Quantity.None)
        {
            throw output["fallback"]!.Mistake(
                $"this node has no reading of {channels[channel].Name} to fall back on", "Use off, on or hold.");
        }

        return new OutputConfig
        {
            Name = name,
            Channel = channel,
            Pin = output.Integer("pin") ?? OutputConfig.NoPin,
            OnAt = onAt,
            OffAt = offAt,
            MinOnMs = output.Milliseconds("min_on") ?? 0,
            MinOffMs = output.Milliseconds("min_off") ?? 0,
            Inverted = output.Flag("inverted") ?? false,
            Fallback = fallback,
        };
    }

    private static int Channel(string name, YamlMap output, string[] channels)
    {
        string advice = $"The mesh's channels are {string.Join(", ", channels)}.";
        string channel = output.Text("channel")
            ?? (channels is [var only] ? only : throw output.Mistake($"output {name} needs 'channel'", advice));
        return channels.Contains(channel)
            ? Array.IndexOf(channels, channel)
            : throw output["channel"]!.Mistake(
                $"the mesh has no channel '{channel}'", Spelling.Suggest(channel, channels) ?? advice);
    }

    private static (long OnAt, long OffAt) Thresholds(string name, YamlMap output, long defaultBand)
    {
        const string Advice = "Write on_above with off_below, as for a fan, or on_below with off_above, as for a heater.";
        bool rising = output["on_above"] is not null;
        (string on, string off) = rising ? ("on_above", "off_below") : ("on_below", "off_above");
        long onAt = output.Fixed(on) ?? throw output.Mistake($"output {name} does not say when it switches on", Advice);
        if ((rising ? output.Key("on_below") ?? output.Key("off_above") : output.Key("off_below")) is { } stray)
        {
            throw stray.Mistake($"{stray.Text} does not go with {on}", Advice);
        }

        long offAt = output.Fixed(off) ?? (rising ? onAt - defaultBand : onAt + defaultBand);
        return (rising ? offAt < onAt : offAt > onAt)
            ? (onAt, offAt)
            : throw output[off]!.Mistake(
                $"{off} must be {(rising ? "lower" : "higher")} than {on}", "The gap between them keeps it from chattering.");
    }
}
