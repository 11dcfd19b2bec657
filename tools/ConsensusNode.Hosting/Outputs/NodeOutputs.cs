using System.Collections.ObjectModel;
using ConsensusNode.Common.Plans;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Outputs;
using ConsensusNode.Hosting.Nodes;

namespace ConsensusNode.Hosting.Outputs;

/// <summary>
/// The files and topics that one hosted node switches. They come from this computer's mesh file and never from the broker, so
/// whoever can configure a node still cannot make it write a file. Use it from one thread at a time.
/// </summary>
/// <param name="isForShow">An output without a file or a topic is no fault: its state is all there is to it.</param>
internal sealed class NodeOutputs(NodeAccess access, bool isForShow) : IOutputPort
{
    private readonly Dictionary<string, Wire> _wires = [];
    private IReadOnlyDictionary<string, OutputSink> _sinks = ReadOnlyDictionary<string, OutputSink>.Empty;
    private NodeConfig? _config;
    private Task _closed = Task.CompletedTask;

    public string? Drive(OutputConfig output, bool high)
    {
        // A computer that stands in for a board has no pins.
        if (!_sinks.TryGetValue(output.Name, out OutputSink? sink))
        {
            return isForShow || output.Pin != OutputConfig.NoPin ? null : "no file or topic in its computer's mesh file";
        }

        var safety = Safety.Of(output);
        if (_wires.GetValueOrDefault(output.Name)?.Safety != safety)
        {
            Release(output.Name);
            _wires[output.Name] = Connect(output.Name, sink, safety);
        }

        return _wires[output.Name].Set(high);
    }

    /// <summary>
    /// Takes a newer mesh file's sinks. One that is no longer named goes to its safe level now, since the node's word that the
    /// output has gone comes later, with its configuration.
    /// </summary>
    public void Bind(IReadOnlyDictionary<string, OutputSink> sinks)
    {
        _sinks = sinks;
        List<KeyValuePair<string, Wire>> moved = [.. _wires.Where(wire => sinks.GetValueOrDefault(wire.Key) != wire.Value.Sink)];
        Dictionary<string, bool> levels = moved.ToDictionary(wire => wire.Key, wire => wire.Value.Level);
        foreach ((string name, Wire old) in moved)
        {
            old.Set(old.Safety.Level);
            Release(name);
        }

        foreach ((string name, Wire old) in moved.Where(wire => sinks.ContainsKey(wire.Key)))
        {
            _wires[name] = Connect(name, sinks[name], old.Safety);
            _wires[name].Set(levels[name]);
        }
    }

    /// <summary>Lets go of the outputs that this configuration lacks. The node has already switched them off.</summary>
    public void KeepTo(NodeConfig? config)
    {
        if (config != _config)
        {
            _config = config;
            _wires.Keys.Except(config?.Outputs?.Select(output => output.Name) ?? []).ToList().ForEach(Release);
        }
    }

    /// <summary>Puts everything at its safe level, and completes when that has been delivered.</summary>
    public Task CloseAsync()
    {
        Bind(ReadOnlyDictionary<string, OutputSink>.Empty);
        return _closed;
    }

    private void Release(string name)
    {
        if (_wires.Remove(name, out Wire? wire))
        {
            _closed = Task.WhenAll(wire.Switches.Select(each => each.CloseAsync()).Append(_closed));
        }
    }

    // A plug may be on any of the node's brokers, wherever the node itself is.
    private Wire Connect(string name, OutputSink sink, Safety safety) => new(sink, safety, sink switch
    {
        FileSink file => [new FileSwitch(file.Path)],
        TopicSink topic =>
        [
            .. access.Brokers.Select(broker =>
                new TopicSwitch(topic, safety.Will, $"{access.Mesh}.{access.Node}.{name}", broker, access.Account, _closed)),
        ],
        _ => throw new NotSupportedException($"A hosted node cannot switch {sink}."),
    });

    /// <param name="Level">The level at which the output is off.</param>
    /// <param name="Will">The level that a broker is to send when this process dies; null for none.</param>
    private readonly record struct Safety(bool Level, bool? Will)
    {
        // Mosquitto also sends every will when it is itself shut down. That needless switch is worth it only for a heater,
        // which must not be left on, unless its fallback says that it may be.
        public static Safety Of(OutputConfig output) => new(
            output.Inverted,
            output.OnAt < output.OffAt && output.Fallback is OutputFallback.Off or OutputFallback.Reading
                ? output.Inverted
                : null);
    }

    private sealed record Wire(OutputSink Sink, Safety Safety, ISwitch[] Switches)
    {
        public bool Level { get; private set; }

        /// <summary>Null if any of the switches works.</summary>
        public string? Set(bool high)
        {
            Level = high;
            string?[] faults = Array.ConvertAll(Switches, each => each.Set(high));
            return faults.Contains(null) ? null : faults[0];
        }
    }
}
