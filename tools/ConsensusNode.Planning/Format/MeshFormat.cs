using ConsensusNode.Common;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Network;
using ConsensusNode.Core.Numbers;
using ConsensusNode.Core.Sensors;
using ConsensusNode.Planning.Topologies;
using ConsensusNode.Planning.Yaml;

namespace ConsensusNode.Planning.Format;

/// <summary>Every key of a mesh file. What depends on several keys at once is left to the readers.</summary>
internal static class MeshFormat
{
    public const int Version = 1;

    private const double Largest = (double)Fixed.Limit / Fixed.One;
    private const double Smallest = 1.0 / Fixed.One;
    private const int MaxBrokers = 64;
    private const int MaxMatchedFields = 8;
    private const int DayMs = 24 * 3_600_000;
    private const int WeekMs = 7 * DayMs;

    private static readonly TextShape Text = new();
    private static readonly NameShape Name = new();
    private static readonly NumberShape Signed = new(-Largest, Largest);
    private static readonly NumberShape NotNegative = new(0, Largest);
    private static readonly NumberShape Positive = new(Smallest, Largest);
    private static readonly NumberShape Gpio = new(0, 56, whole: true);
    private static readonly ListShape TwoNumbers = new(Signed, 2, 2);
    private static readonly RangeShape Range = new(TwoNumbers);
    private static readonly SensorShape Sensor = new();
    private static readonly FlagShape Flag = new();
    private static readonly ListShape TwoNames = new(Name, 2, 2);

    private static readonly Key Mu0 = new("mu0", Positive, "1", "μ(0), a link's first gain, in units per second.");

    /// <summary>For the mesh, a channel, a node or one channel of a node.</summary>
    private static readonly Key[] Inherited =
    [
        new("beta", Positive, "100", "β, the trigger's bound on how fast signals move, in units per second."),
        new("z0", Signed, "0", "z(0), the estimator's first offset from the reading."),
        new("smoothing", new DurationShape(0, SensorRules.MaxIntervalMs), "5s",
            "The time constant of the low-pass filter on readings. 0 turns it off."),
    ];

    /// <summary>For the mesh or a node.</summary>
    private static readonly Key[] TriggerParameters =
    [
        new("alpha", new NumberShape(0.001, 1000), "0.5", "α, per second: how fast the trigger's budget relaxes."),
        new("delta", new NumberShape(1, 1000), "1", "δ: how fast an unpublished error spends the trigger's budget."),
        new("theta", new NumberShape(0.001, 1 - Smallest), "0.9", "θ: how much an error weighs against the budget."),
        new("eta0", Positive, "1", "η(0), the trigger's first budget."),
    ];

    /// <summary>For the mesh or a node.</summary>
    private static readonly Key[] WhenCutOff =
    [
        new("hold", new DurationShape(0, DayMs), "10m",
            "How long a node that is cut off keeps its last estimate, before it falls back to its own reading."),
        new("direct", Flag, "true", "Carry on over UDP, from node to node, while no broker can be reached."),
    ];

    /// <summary>For a channel, a node or one channel of a node.</summary>
    private static readonly Key[] Screening =
    [
        new("valid", Range, "[-40, 85]", "A calibrated reading outside this range is no reading."),
        new("spike", NotNegative, "5", "A jump larger than this must last before it is believed. 0 believes every sample."),
        new("outlier", NotNegative, "10", "A reading this far from the other nodes' is set aside. 0 sets none aside."),
    ];

    /// <summary>For a node or one channel of a node.</summary>
    private static readonly Key[] Feed =
    [
        new("quantity", new ChoiceShape<Quantity>(), "humidity",
            "The sensor output that feeds the channel. With none, the node relays it."),
        new("scale", Signed, "100", "Calibration: reading = output × scale + offset."),
        new("offset", Signed, "-0.3", "Calibration: added after scaling."),
        new("file", Text, "/sys/class/thermal/thermal_zone0/temp", "A hosted node reads the number in this file."),
        new("topic", Text, "zigbee2mqtt/kitchen", "A hosted node reads this MQTT topic."),
        new("field", Text, "temperature", "The path of the number in the topic's JSON payload, such as a.b or a[0]."),
        new("match", new FieldsShape(Text, MaxMatchedFields), "{id: 31}",
            "Takes only the messages whose fields have these values, where devices share a topic."),
        new("availability", Text, "tele/porch/LWT",
            "The topic that says whether the device is online, or none. The usual places need no setting."),
        new("expiry", new DurationShape(1, WeekMs), "1h", "There is no reading once the topic or file is this old."),
        new("recording", Text, "day.csv", "A hosted node replays this recording in a loop."),
        new("column", Text, "kitchen", "The recording's column. The default is the node's name."),
        new("row_interval", new DurationShape(1, WeekMs), "30s", "The time between rows of a recording that has no times."),
    ];

    private static readonly RecordShape Broker = new(
        "a broker",
        new Key("url", new UrlShape(), "mqtts://broker.local:8883",
            "mqtt://host:port, or mqtts://host:port for TLS.", Required: true),
        new Key("ca", Text, "ca.crt", "The certificate that signed the broker's, relative to this file."),
        new Key("name", Name, "barn", "What nodes call this broker in their own 'brokers'."));

    private static readonly RecordShape Channel = new(
        "a channel",
        [
            new("unit", Text, "°C", "The unit. Readings in another unit that is known are converted to it."),
            new("device_class", Text, "temperature", "Home Assistant's device class."),
            new("tolerance", new NumberShape(FixedPoint.ToDouble(ConfigRules.MinTolerance), Largest / 1000), "0.1",
                "How far a settled estimate may be from the true mean. Smaller costs more messages."),
            new("range", Range, "[10, 35]", "The lowest and highest reading that you expect. The paper's gains follow from it."),
            new("spread", Positive, "10",
                "φ, the largest difference between neighbours' readings. The default is the range's width."),
            new("rate", NotNegative, "0.1",
                "How fast that difference can change, per second. The default is the spread in a minute."),
            Mu0, .. Inherited, .. Screening,
        ]);

    private static readonly RecordShape NodeChannel = new("a node's channel", [.. Feed, .. Screening, .. Inherited]);

    private static readonly RecordShape Output = new(
        "an output",
        new Key("pin", Gpio, "26", "A board drives this GPIO."),
        new Key("file", Text, "fan.txt", "A hosted node writes 1 or 0 to this file."),
        new Key("topic", Text, "cmnd/fan/POWER", "A hosted node publishes to this MQTT topic."),
        new Key("payload_on", Text, "ON", "What is published to the topic for on."),
        new Key("payload_off", Text, "OFF", "What is published to the topic for off."),
        new Key("channel", Name, "temperature", "The channel whose average it follows. A mesh of one channel needs none."),
        new Key("on_above", Signed, "28", "It switches on when the average rises above this."),
        new Key("off_below", Signed, "27", "And off when it falls below this. The default is five tolerances lower."),
        new Key("on_below", Signed, "8", "It switches on when the average falls below this."),
        new Key("off_above", Signed, "10", "And off when it rises above this. The default is five tolerances higher."),
        new Key("min_on", new DurationShape(0, DayMs), "1m", "The least time for which it stays on."),
        new Key("min_off", new DurationShape(0, DayMs), "1m", "The least time for which it stays off."),
        new Key("inverted", Flag, "true", "On is a low level, as many relay boards need."),
        new Key("fallback", new ChoiceShape<OutputFallback>(), "hold",
            "What it does while its node has no estimate, or has been alone for too long. The default is off."));

    private static readonly RecordShape Node = new(
        "a node",
        [
            new("sensor", Sensor, "sht3x", "The node's sensor. With none, it relays."),
            new("interval", new DurationShape(1, SensorRules.MaxIntervalMs), "2s", "The time between measurements."),
            new("address", new NumberShape(0, 127, whole: true), "0x45", "The sensor's I2C address."),
            new("sda", Gpio, "21", "The GPIO of I2C data."),
            new("scl", Gpio, "22", "The GPIO of the I2C clock."),
            new("pin", Gpio, "34", "The GPIO that the ADC reads, or a DS18B20's."),
            new("samples", new NumberShape(1, SensorRules.MaxSamples, whole: true), "16",
                "How many ADC conversions make one measurement."),
            new("level", Signed, "21", "A generated signal wanders about this level."),
            new("swing", NotNegative, "2", "How far a generated signal wanders. 0 holds it constant."),
            new("position", TwoNumbers, "[3.5, 2]", "Where the node is, as x and y in any one unit."),
            new("brokers", new OneOrMoreShape(Name, NetworkSettings.MaxBrokers), "[barn]",
                "The names of the brokers that this node uses, in order."),
            new("channels", new NamedShape("channel", NodeChannel, NodeConfig.MaxChannels), "{temperature: {offset: -0.3}}",
                "Settings for single channels of this node."),
            new("outputs", new NamedShape("output", Output, NodeConfig.MaxOutputs), "{fan: {pin: 26, on_above: 28}}",
                "What this node switches by the average."),
            .. Feed, .. Screening, .. WhenCutOff, .. Inherited, .. TriggerParameters,
        ]);

    private static readonly RecordShape Link = new(
        "a link",
        new Key("between", TwoNames, "[kitchen, hall]", "The link's two nodes.", Required: true),
        Mu0 with { Shape = new EitherShape(Positive, new NamedShape("channel", Positive, NodeConfig.MaxChannels)) });

    public static RecordShape Mesh { get; } = new(
        "a mesh file",
        [
            new("version", new NumberShape(Version, Version, whole: true), "1", "The version of this format.", Required: true),
            new("name", Name, "house", "The mesh's name in MQTT topics. The default is the file's name."),
            new("brokers", new OneOrMoreShape(new EitherShape(new UrlShape(), Broker), MaxBrokers), "[mqtt://192.168.1.10:1883]",
                "The MQTT brokers, in order of preference. Passwords never go here."),
            new("channels", new NamedShape("channel", Channel, NodeConfig.MaxChannels), "{temperature: {tolerance: 0.1}}",
                "The quantities that the mesh averages.", Required: true),
            new("nodes", new NamedShape("node", new EitherShape(Sensor, Node), MeshPlanner.MaxNodes),
                "{kitchen: {sensor: sht3x}}", "The boards and hosted nodes, by name.", Required: true),
            new("topology", new ChoiceShape<Topology>(), "auto",
                "Who hears whom. The default is auto, or explicit if there are links."),
            new("degree", new NumberShape(MeshPlanner.MinDegree, NodeConfig.MaxLinks, whole: true), "3",
                "Links per node, on the auto and nearest topologies."),
            new("columns", new NumberShape(1, MeshPlanner.MaxNodes, whole: true), "4", "Nodes per row, on the grid topology."),
            new("links", new ListShape(new EitherShape(TwoNames, Link), 0, MeshPlanner.MaxNodes * NodeConfig.MaxLinks / 2),
                "[[kitchen, hall]]", "Links to make, besides the topology's own."),
            new("law", new ChoiceShape<Law>(), "field",
                "field survives real networks; paper is the equations as printed, for study."),
            new("trigger", new ChoiceShape<Trigger>(), "dynamic",
                "When a node publishes. Anything but dynamic is a baseline for study."),
            new("tick", new DurationShape(1, ConfigRules.MaxTickMs), "250ms", "The period of a node's loop."),
            new("delay", new DurationShape(0, ConfigRules.MaxDelayMs), "200ms",
                "The time that a message takes from node to node."),
            new("heartbeat", new DurationShape(1, ConfigRules.MaxHeartbeatMs), "60s", "The longest silence of a healthy node."),
            new("gamma", new NumberShape(Smallest, 1000), "0.1",
                "γ, per second: how fast the estimator forgets its initial state."),
            new("coupling", new NumberShape(Smallest, 1), "0.3",
                "The share of a disagreement that the field law settles in one round."),
            .. WhenCutOff, Mu0, .. Inherited, .. TriggerParameters,
        ]);

    /// <summary>The document, once every key in it is known and every value fits.</summary>
    public static YamlMap Check(YamlValue document)
    {
        if (document is not YamlMap map)
        {
            throw document.Mistake(
                "this is not a mesh file", $"One starts with 'version: {Version}'; `consensus init` writes one.");
        }

        // Before anything else, since a newer file may have keys that this version does not know.
        if (map["version"] is YamlScalar { Number: > Version } version)
        {
            throw version.Mistake(
                $"the file has version {version.Text}, and this tool reads version {Version}", "Update the tool.");
        }

        if (map.Entries.Keys.Except(["nodes"]).FirstOrDefault(key => map.Map(key)?.Text("sensor")?.Length > 0) is { } node)
        {
            throw map.Key(node)!.Mistake("this node is outside 'nodes'", "Give it the indentation of the other nodes.");
        }

        Mesh.Check(map, "the file", "");
        return map;
    }
}
