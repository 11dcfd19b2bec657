using ConsensusNode.Core.Json;
using ConsensusNode.Core.Messages;
using ConsensusNode.Core.Sensors;

namespace ConsensusNode.Core.Configuration;

/// <summary>
/// A node's configuration as JSON. Each field is named once, in a mapping that serves both directions, so adding one takes
/// one line. A field that is absent on reading keeps its default. Those of the first release are always written, and later
/// ones only when they are not at their default, so that a mesh which uses none of them keeps its revisions.
/// </summary>
public sealed class ConfigCodec
{
    public const int Version = 1;

    /// <summary>The largest payload that a node reads: room for the largest valid configuration, indented.</summary>
    public const int MaxBytes = 6144;

    private static readonly string[] Laws = { "field", "paper" };
    private static readonly string[] Triggers = { "dynamic", "static", "periodic" };
    private static readonly string[] Fallbacks = { "off", "on", "hold", "reading" };

    // One of these two is null.
    private JsonReader _reader;
    private ByteWriter _writer;

    // The record being read; and, in writing, whether the next value follows another.
    private JsonValue _record;
    private bool _needsComma;

    private ConfigCodec()
    {
    }

    public static byte[] Write(NodeConfig config)
    {
        var codec = new ConfigCodec { _writer = new ByteWriter(1024) };
        codec.Open(null, '{', null);
        codec.Whole("v", Version);
        codec.MapNode(config);
        codec.Close('}');
        return codec._writer.Take();
    }

    /// <summary>The configuration, if a node can run it; otherwise null and the reason. Never throws.</summary>
    /// <param name="revision">The payload's revision, even if it is refused; zero if it has none that can be read.</param>
    public static NodeConfig Read(byte[] payload, out string problem, out int revision)
    {
        var reader = new JsonReader(payload, MaxBytes, Version);
        var config = new NodeConfig();
        new ConfigCodec { _reader = reader, _record = reader.Root }.MapNode(config);
        revision = config.Revision;
        problem = reader.Problem ?? ConfigRules.Problem(config) ?? SensorRules.Problem(config);
        return problem == null ? config : null;
    }

    private void MapNode(NodeConfig node)
    {
        node.Revision = Whole("rev", node.Revision);
        node.Name = Text("name", node.Name);
        node.Law = (Law)Choice("law", Laws, (int)node.Law);
        node.Trigger = (Trigger)Choice("trigger", Triggers, (int)node.Trigger);
        node.TickMs = Whole("tickMs", node.TickMs);
        node.DelayMs = Whole("delayMs", node.DelayMs);
        node.HeartbeatMs = Whole("heartbeatMs", node.HeartbeatMs);
        node.Gamma = Number("gamma", node.Gamma);
        node.Alpha = Number("alpha", node.Alpha);
        node.Delta = Number("delta", node.Delta);
        node.Theta = Number("theta", node.Theta);
        node.InitialEta = Number("eta0", node.InitialEta);
        node.Coupling = Number("coupling", node.Coupling);
        if (_reader != null || node.HoldMs != NodeConfig.DefaultHoldMs)
        {
            node.HoldMs = Whole("holdMs", node.HoldMs);
        }

        node.Direct = Flag("direct", node.Direct);

        JsonValue root = _record;
        JsonValue[] items = OpenList(root, "channels", JsonKind.Record);
        node.Channels ??= new ChannelConfig[items.Length];
        for (int i = 0; i < node.Channels.Length; i++)
        {
            Open(null, '{', i < items.Length ? items[i] : null);
            MapChannel(node.Channels[i] ??= new ChannelConfig());
            Close('}');
        }

        Close(']');
        items = OpenList(root, "links", JsonKind.Record);
        node.Links ??= new LinkConfig[items.Length];
        for (int i = 0; i < node.Links.Length; i++)
        {
            Open(null, '{', i < items.Length ? items[i] : null);
            MapLink(node.Links[i] ??= new LinkConfig());
            Close('}');
        }

        Close(']');
        Open("sensor", '{', _reader?.Find(root, "sensor", JsonKind.Record));
        MapSensor(node.Sensor);
        Close('}');
        if (_reader == null && (node.Outputs == null || node.Outputs.Length == 0))
        {
            return;
        }

        items = OpenList(root, "outputs", JsonKind.Record);
        node.Outputs ??= items.Length == 0 ? null : new OutputConfig[items.Length];
        for (int i = 0; node.Outputs != null && i < node.Outputs.Length; i++)
        {
            Open(null, '{', i < items.Length ? items[i] : null);
            MapOutput(node.Outputs[i] ??= new OutputConfig());
            Close('}');
        }

        Close(']');
    }

    private void MapChannel(ChannelConfig channel)
    {
        channel.Name = Text("name", channel.Name);
        channel.Tolerance = Number("tolerance", channel.Tolerance);
        channel.Beta = Number("beta", channel.Beta);
        channel.InitialZ = Number("z0", channel.InitialZ);
        channel.Quantity = (Quantity)Choice("quantity", SensorRules.QuantityNames, (int)channel.Quantity);
        channel.Scale = Number("scale", channel.Scale);
        channel.Offset = Number("offset", channel.Offset);
        channel.Minimum = Number("min", channel.Minimum);
        channel.Maximum = Number("max", channel.Maximum);
        channel.Spike = Number("spike", channel.Spike);
        channel.SmoothingMs = Whole("smoothingMs", channel.SmoothingMs);
        if (_reader != null || channel.Outlier != 0)
        {
            channel.Outlier = Number("outlier", channel.Outlier);
        }
    }

    // Gains that are left to the node are an empty list.
    private void MapLink(LinkConfig link)
    {
        link.Neighbour = Text("to", link.Neighbour);
        JsonValue[] items = OpenList(_record, "mu0", JsonKind.Number);
        long[] gains = items.Length > 0 ? link.InitialGains = new long[items.Length] : link.InitialGains;
        for (int i = 0; gains != null && i < gains.Length; i++)
        {
            gains[i] = _reader == null ? Number(null, gains[i]) : items[i].Number;
        }

        Close(']');
    }

    private void MapSensor(SensorConfig sensor)
    {
        sensor.Kind = (SensorKind)Choice("kind", SensorRules.KindNames, (int)sensor.Kind);
        sensor.IntervalMs = Whole("intervalMs", sensor.IntervalMs);
        sensor.Address = Whole("address", sensor.Address);
        sensor.SdaPin = Whole("sda", sensor.SdaPin);
        sensor.SclPin = Whole("scl", sensor.SclPin);
        sensor.Pin = Whole("pin", sensor.Pin);
        sensor.Samples = Whole("samples", sensor.Samples);
        sensor.Level = Number("level", sensor.Level);
        sensor.Swing = Number("swing", sensor.Swing);
    }

    private void MapOutput(OutputConfig output)
    {
        output.Name = Text("name", output.Name);
        output.Channel = Whole("channel", output.Channel);
        output.Pin = Whole("pin", output.Pin);
        output.OnAt = Number("onAt", output.OnAt);
        output.OffAt = Number("offAt", output.OffAt);
        output.MinOnMs = Whole("minOnMs", output.MinOnMs);
        output.MinOffMs = Whole("minOffMs", output.MinOffMs);
        output.Inverted = Flag("inverted", output.Inverted);
        output.Fallback = (OutputFallback)Choice("fallback", Fallbacks, (int)output.Fallback);
    }

    // Written only when it is set.
    private bool Flag(string key, bool value)
    {
        if (value)
        {
            Key(key)?.Text("true");
        }

        return _reader == null ? value : _reader.Find(_record, key, JsonKind.Boolean) is { Number: 1 };
    }

    private int Whole(string key, int value)
    {
        Key(key)?.Whole(value);
        return _reader == null ? value : _reader.Whole(_record, key, value);
    }

    private long Number(string key, long value)
    {
        Key(key)?.Number(value);
        return _reader == null ? value : _reader.Number(_record, key, value);
    }

    private string Text(string key, string value)
    {
        Key(key)?.Quoted(value ?? "");
        return _reader?.Text(_record, key) ?? value;
    }

    private int Choice(string key, string[] names, int value)
    {
        string name = Text(key, names[value]);
        for (int i = 0; i < names.Length; i++)
        {
            if (names[i] == name)
            {
                return i;
            }
        }

        _reader.Refuse(key, "is not one that this node knows");
        return value;
    }

    // The items to read; none in writing.
    private JsonValue[] OpenList(JsonValue owner, string key, JsonKind kind)
    {
        Open(key, '[', owner);
        return _reader == null ? new JsonValue[0] : _reader.List(owner, key, kind);
    }

    private void Open(string key, char bracket, JsonValue record)
    {
        Key(key)?.Symbol(bracket);
        _needsComma = false;
        _record = record;
    }

    private void Close(char bracket)
    {
        _writer?.Symbol(bracket);
        _needsComma = true;
    }

    // Writes what precedes a value, and returns the writer; null in reading. An item of a list has no key.
    private ByteWriter Key(string key)
    {
        if (_needsComma)
        {
            _writer?.Symbol(',');
        }

        _needsComma = true;
        return key == null ? _writer : _writer?.Quoted(key).Symbol(':');
    }
}
