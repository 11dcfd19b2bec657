using ConsensusNode.Common;
using ConsensusNode.Common.Plans;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Messages;
using ConsensusNode.Core.Network;
using ConsensusNode.Core.Runtime;
using ConsensusNode.Core.Storage;
using ConsensusNode.Hosting.Direct;
using ConsensusNode.Hosting.Nodes;
using ConsensusNode.Hosting.Outputs;
using ConsensusNode.Hosting.Sources;

namespace ConsensusNode.Hosting;

/// <summary>One node of a <see cref="HostedMesh"/>. Every member may be used from any thread.</summary>
public sealed class HostedNode
{
    private const int IdlePollMs = 100;

    // A node that began without a reading which is a moment away would give the mesh a wrong average for that moment.
    private const int LongestWaitForSourcesMs = 2000;

    private readonly Lock _gate = new();
    private readonly NodeHost _host;
    private readonly NetworkSettings _settings;
    private readonly NodeSources _sources;
    private readonly NodeOutputs _outputs;
    private readonly HostDatagrams _datagrams;
    private readonly HostPorts _ports;
    private readonly long _latestStartMs = HostClock.NowMs + LongestWaitForSourcesMs;
    private NodeRuntime? _runtime;
    private bool _hasBooted;
    private bool _hasStarted;
    private bool _isShutDown;

    /// <summary>The node boots when it is first told to <see cref="Follow"/> a plan.</summary>
    internal HostedNode(NodeAccess access, IFileStore files, NodeHost host)
    {
        HostingOptions options = host.Options;
        (Access, Files, _host, _settings) = (access, files, host, access.ToSettings());
        _sources = new NodeSources(access, files, host.StartMs);
        _outputs = new NodeOutputs(access, isForShow: options.Preconfigured);
        _datagrams = new HostDatagrams(access, host.Direct);
        _ports = new HostPorts(
            line => options.Log?.Invoke(Name, line),
            channel => options.Sensor?.Invoke(Name, NameOf(channel)) ?? _sources.Read(NameOf(channel)),
            channel => _sources.AgeMs(NameOf(channel)),
            state => (_runtime?.Broker is null ? options.Unpublished : null)?.Invoke(Name, state));
        Transport = new NodeTransport(_settings, access.Brokers, hearsConfig: !options.Preconfigured, host.Clock);

        string NameOf(int channel) => _runtime!.Node.Config.Channels[channel].Name;
    }

    public string Name => Access.Node;

    /// <summary>Null while the node is switched off.</summary>
    public NodeCondition? Condition => Look(runtime => runtime?.Condition);

    /// <summary>The <see cref="Condition"/> in words; null if nothing is wrong.</summary>
    public string? Problem =>
        Look(runtime => runtime is null ? "switched off" : runtime.Problem ?? runtime.Node?.Telemetry.Fault);

    /// <summary>Null while the node has no connection.</summary>
    public BrokerPlan? Broker => Look(runtime => runtime?.Broker is { } broker ? Transport.PlanOf(broker) : null);

    /// <summary>The configuration that the node is running, if any.</summary>
    public NodeConfig? Config => Look(runtime => runtime?.Node?.Config);

    public int LiveLinks => Look(runtime => runtime?.Node?.LiveLinks ?? 0);

    /// <summary>Datagrams are carrying some of its links just now.</summary>
    internal bool IsDirect => Look(runtime => runtime?.IsDirect ?? false);

    /// <summary>Its estimates are current.</summary>
    internal bool IsSettled => Look(runtime => runtime?.Node?.IsSettled ?? false);

    /// <summary>A status message that ends the present boot; null while the node is switched off.</summary>
    internal byte[]? Will => Look(runtime =>
        runtime is null ? null : ByteWriter.Ascii(StatusMessage.Text(online: false, runtime.Supervisor.Boot, int.MaxValue)));

    internal NodeAccess Access { get; }

    internal IFileStore Files { get; }

    /// <summary>When <see cref="Poll"/> next has work. Only the loop uses it.</summary>
    internal long DueMs { get; private set; }

    internal NodeTransport Transport { get; }

    /// <summary>The estimate that the node last published; NaN if it has none.</summary>
    public double Estimate(string channel) => Look(runtime =>
        runtime?.Node is { } node && Array.FindIndex(node.Config.Channels, known => known.Name == channel) is >= 0 and int index
            ? FixedPoint.ToDouble(node.Estimate(index))
            : double.NaN);

    /// <summary>Pulls the plug: the node says nothing, and the broker publishes its will.</summary>
    public void PowerOff() => Stop(clean: false);

    /// <summary>Boots the node from what it has stored, unless it is running.</summary>
    public void PowerOn()
    {
        lock (_gate)
        {
            if (_runtime is null && !_isShutDown)
            {
                _runtime = new NodeRuntime(
                    _settings, Transport, _ports, Files, _ports, _ports, _host.Clock(), _outputs, _datagrams, memory: null);
            }
        }
    }

    /// <summary>Takes its sources and sinks from this plan.</summary>
    internal void Follow(MeshPlan plan, NodePlan node, RecordingLibrary recordings)
    {
        _sources.Bind(plan, node, recordings);
        lock (_gate)
        {
            _outputs.Bind(node.Sinks);
            if (!_hasBooted)
            {
                _hasBooted = true;
                PowerOn();
            }

            if (_host.Options.Preconfigured)
            {
                _runtime?.Offer(ConfigCodec.Write(node.Config), _host.Clock());
            }
        }
    }

    internal void SetDirectKey(byte[]? key)
    {
        lock (_gate)
        {
            _settings.DirectKey = key.AsSpan().SequenceEqual(_settings.DirectKey) ? _settings.DirectKey : key;
        }
    }

    /// <summary>Cuts or mends the way from a neighbour, through the broker and directly.</summary>
    internal void SetHeard(string neighbour, bool heard)
    {
        _datagrams.SetHeard(neighbour, heard);
        Transport.SetHeard(neighbour, heard);
    }

    internal void Poll()
    {
        lock (_gate)
        {
            long nowMs = _host.Clock();
            _hasStarted = _hasStarted || _sources.HaveLooked || HostClock.NowMs > _latestStartMs;
            DueMs = _hasStarted && _runtime is not null ? _runtime.Poll(nowMs) : nowMs + IdlePollMs;
            _outputs.KeepTo(_runtime?.Node?.Config);
            if (_runtime?.Node?.Telemetry is { Firmware: null } telemetry)
            {
                (telemetry.Chip, telemetry.Firmware) = (HostPorts.ChipName, HostPorts.Version);
            }
        }
    }

    internal Task ShutDownAsync()
    {
        lock (_gate)
        {
            _isShutDown = true;
            Stop(clean: true);
            return Task.WhenAll(Transport.Finished, _outputs.CloseAsync(), _sources.CloseAsync());
        }
    }

    private void Stop(bool clean)
    {
        lock (_gate)
        {
            _runtime?.Stop(clean);
            _runtime = null;
            _datagrams.Close();
        }
    }

    private T Look<T>(Func<NodeRuntime?, T> view)
    {
        lock (_gate)
        {
            return view(_runtime);
        }
    }
}
