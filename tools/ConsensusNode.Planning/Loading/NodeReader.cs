using ConsensusNode.Common;
using ConsensusNode.Common.Plans;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Sensors;
using ConsensusNode.Planning.Yaml;

namespace ConsensusNode.Planning.Loading;

/// <summary>Reads everything about a node but its links. A setting comes from the narrowest place that gives it.</summary>
internal sealed class NodeReader(
    YamlMap mesh, IReadOnlyList<ChannelPlan> channels, IReadOnlyList<BrokerPlan> brokers, string folder, OutputReader outputs)
{
    private const int LiveSmoothingMs = 5000;

    /// <summary>Settings that would be wrong for all but one of a node's channels.</summary>
    private static readonly string[] ForOneChannel =
        ["quantity", "scale", "offset", "valid", "spike", "outlier", "file", "field"];

    public NodePlan Read(YamlScalar name, YamlValue value)
    {
        // In the short form, the value is the sensor. Either way, a mistake in the whole node belongs on its name's line.
        YamlMap node = new(name.Line, value switch
        {
            YamlMap map => map.Entries,
            YamlScalar { Text: "" } => [],
            _ => new() { ["sensor"] = (name, value) },
        });
        ChannelReader.CheckNames(node.Map("channels"), channels);
        SensorConfig sensor = SensorSettings.Read(name.Text, node);
        Dictionary<string, ExternalSource>? sources =
            sensor.Kind == SensorKind.External ? SourceReader.Read(name.Text, node, channels, folder) : null;
        Quantity[] quantities = sources is null
            ? Quantities.Choose(node, sensor.Kind, channels)
            : [.. channels.Select(channel => sources.ContainsKey(channel.Name) ? Quantity.Value : Quantity.None)];
        CheckSharedSettings(node, [.. channels.Where((_, i) => quantities[i] != Quantity.None)]);

        NodeConfig config = ReadParameters(node.Over(mesh));
        config.Name = name.Text;
        config.Sensor = sensor;
        config.Channels =
        [
            .. channels.Zip(quantities, (channel, quantity) =>
                ReadChannel(node, channel, sensor.Kind, quantity, sources?.GetValueOrDefault(channel.Name))),
        ];
        if (SensorRules.Problem(config) is { } problem)
        {
            // The node's rules name the setting that they refuse.
            YamlValue place = problem.Split(' ').Select(node.Key).FirstOrDefault(key => key is { Text: not "sensor" }) ?? name;
            throw place.Mistake($"node {name.Text} cannot run: {problem}", "Correct the setting, or remove it for its default.");
        }

        Position? position = node.Pair("position") is var (x, y) ? new Position(x, y) : null;
        return new NodePlan(config, position, sources, BrokerReader.OfNode(node, brokers))
        {
            Sinks = outputs.AddTo(config, node),
        };
    }

    private static void CheckSharedSettings(YamlMap node, ChannelPlan[] measured)
    {
        if (measured.Length > 1 && ForOneChannel.Select(node.Key).FirstOrDefault(key => key is not null) is { } shared)
        {
            throw shared.Mistake(
                $"this node measures {measured.Length} channels, and {shared.Text} does not say which one it is for",
                $"Move it, as in channels: {{{measured[0].Name}: {{{shared.Text}: ...}}}}.");
        }
    }

    private static NodeConfig ReadParameters(YamlMap settings)
    {
        var config = new NodeConfig();
        config.Law = settings.Choice<Law>("law") ?? config.Law;
        config.Trigger = settings.Choice<Trigger>("trigger") ?? config.Trigger;
        config.TickMs = settings.Milliseconds("tick") ?? config.TickMs;
        config.DelayMs = settings.Milliseconds("delay") ?? config.DelayMs;
        config.HeartbeatMs = settings.Milliseconds("heartbeat") ?? config.HeartbeatMs;
        config.HoldMs = settings.Milliseconds("hold") ?? config.HoldMs;
        config.Direct = settings.Flag("direct") ?? config.Direct;
        config.Gamma = settings.Fixed("gamma") ?? config.Gamma;
        config.Alpha = settings.Fixed("alpha") ?? config.Alpha;
        config.Delta = settings.Fixed("delta") ?? config.Delta;
        config.Theta = settings.Fixed("theta") ?? config.Theta;
        config.InitialEta = settings.Fixed("eta0") ?? config.InitialEta;
        config.Coupling = settings.Fixed("coupling") ?? config.Coupling;
        return config;
    }

    private ChannelConfig ReadChannel(
        YamlMap node, ChannelPlan channel, SensorKind kind, Quantity quantity, ExternalSource? source)
    {
        YamlMap settings =
            ChannelReader.Settings(node, channel.Name).Over(node).Over(ChannelReader.Settings(mesh, channel.Name)).Over(mesh);
        var config = new ChannelConfig
        {
            Name = channel.Name,
            Tolerance = FixedPoint.From(channel.Tolerance),
            Beta = settings.Fixed("beta") ?? 0,
            InitialZ = settings.Fixed("z0") ?? 0,
            Quantity = quantity,
        };
        if (quantity == Quantity.None)
        {
            return config;
        }

        Calibration.Apply(config, kind, channel.Unit, settings.Number("scale") ?? 1, settings.Number("offset") ?? 0);
        if (settings.Pair("valid") is var (lowest, highest))
        {
            (config.Minimum, config.Maximum) = (FixedPoint.From(lowest), FixedPoint.From(highest));
        }

        bool live = kind != SensorKind.Generated && source is not RecordingSource;
        config.Spike = settings.Fixed("spike") ?? 0;
        config.Outlier = settings.Fixed("outlier") ?? 0;
        config.SmoothingMs = settings.Milliseconds("smoothing") ?? (live ? LiveSmoothingMs : 0);
        return config;
    }
}
