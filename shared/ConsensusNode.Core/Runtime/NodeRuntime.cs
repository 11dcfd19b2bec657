using ConsensusNode.Core.Direct;
using ConsensusNode.Core.Mesh;
using ConsensusNode.Core.Messages;
using ConsensusNode.Core.Network;
using ConsensusNode.Core.Outputs;
using ConsensusNode.Core.Sensors;
using ConsensusNode.Core.Storage;

namespace ConsensusNode.Core.Runtime;

/// <summary>
/// A whole node: its connection, its configuration, its sensor and its <see cref="MeshNode"/>. It has no thread, and never
/// waits, so one thread can run a board or a thousand hosted nodes. Use it from one thread at a time.
/// </summary>
public sealed partial class NodeRuntime
{
    private const int PollSpacingMs = 100;

    // A longer gap between polls is a freeze. The network's threads were frozen too, so it is not held against the broker.
    private const int LongestAwakeGapMs = 1000;

    internal readonly Supervisor Supervisor;

    /// <summary>The time that the node has spent running, which is what the network is judged by.</summary>
    internal long AwakeMs;

    private readonly NetworkSettings _settings;
    private readonly ISensorHardware _hardware;
    private readonly ILog _log;
    private readonly IRandom _random;
    private readonly ConfigKeeper _keeper;
    private MeshNode _node;
    private SensorReader _sensor;
    private MqttSession _session;
    private bool _ackDue;
    private bool _stopped;
    private long _polledMs;

    /// <param name="files">Where the configuration outlasts a restart. With null it comes from the broker alone.</param>
    /// <param name="nowMs">The time on a monotonic clock, from zero up.</param>
    public NodeRuntime(
        NetworkSettings settings, IMqttTransport mqtt, ISensorHardware hardware, IFileStore files, ILog log, IRandom random,
        long nowMs)
        : this(settings, mqtt, hardware, files, log, random, nowMs, null, null, null)
    {
    }

    /// <param name="files">Where the configuration outlasts a restart. With null it comes from the broker alone.</param>
    /// <param name="nowMs">The time on a monotonic clock, from zero up.</param>
    /// <param name="outputs">With null, a board refuses outputs, and a computer runs their rules and drives nothing.</param>
    /// <param name="datagrams">With null the node links through brokers only, as one without the key does.</param>
    /// <param name="memory">With null every configuration is taken to fit.</param>
    public NodeRuntime(
        NetworkSettings settings, IMqttTransport mqtt, ISensorHardware hardware, IFileStore files, ILog log, IRandom random,
        long nowMs, IOutputPort outputs, IDatagramPort datagrams, IMemoryGauge memory)
    {
        _settings = settings;
        _hardware = hardware;
        _log = log;
        _random = random;
        _polledMs = nowMs;
        _keeper = new ConfigKeeper(settings, hardware, files, log);
        Supervisor = new Supervisor(settings, mqtt, log, random);
        Adopt(nowMs);
    }

    /// <summary>Null while the node has no configuration.</summary>
    public MeshNode Node => _node;

    /// <summary>Null while the node has no connection.</summary>
    public BrokerAddress Broker => Supervisor.Current?.Broker;

    /// <summary>Some link is being carried by datagrams just now, so the network works, whatever the broker does.</summary>
    public bool IsDirect => _node?.Telemetry.Direct == "on";

    public NodeCondition Condition =>
        Supervisor.Current == null ? (Supervisor.IsRefused ? NodeCondition.Refused : NodeCondition.NoBroker)
        : _node == null ? NodeCondition.Unconfigured
        : _sensor.Fault != null ? NodeCondition.SensorFault
        : _node.LiveLinks == 0 && _node.Config.Links.Length > 0 ? NodeCondition.Alone
        : NodeCondition.Running;

    /// <summary>The <see cref="Condition"/> in words; null if nothing is wrong.</summary>
    public string Problem => Condition switch
    {
        NodeCondition.Running => null,
        NodeCondition.Unconfigured => "not configured: run consensus provision",
        NodeCondition.SensorFault => "sensor: " + _sensor.Fault,
        NodeCondition.Alone => "no neighbour answers",
        _ => Supervisor.Problem,
    };

    /// <summary>Does whatever is due, and returns when to call again. Early and late calls do no harm.</summary>
    public long Poll(long nowMs)
    {
        long nextMs = nowMs + PollSpacingMs;
        if (_stopped)
        {
            return nextMs;
        }

        AwakeMs += nowMs - _polledMs > LongestAwakeGapMs ? LongestAwakeGapMs : nowMs - _polledMs;
        Supervisor.Poll(AwakeMs);
        if (_session != Supervisor.Current)
        {
            FollowSession(nowMs);
        }

        if (_session?.Oldest != null)
        {
            ReadInbox(nowMs);
        }

        _polledMs = nowMs;
        bool paused = _session != null && Supervisor.Watchdog.BackedUp;
        if (_ackDue && _session != null && !paused)
        {
            _ackDue = false;
            Publish(Topics.Ack, _keeper.Ack);
        }

        if (_node == null)
        {
            return nextMs;
        }

        Run(nowMs, paused);
        nextMs = _node.NextTickMs < nextMs ? _node.NextTickMs : nextMs;
        return _sensor.NextPollMs < nextMs ? _sensor.NextPollMs : nextMs;
    }

    /// <summary>Ends the node for good.</summary>
    /// <param name="clean">True says goodbye. False drops the connection as a power cut does, firing the will.</param>
    public void Stop(bool clean)
    {
        clean &= _session != null;
        if (clean && _session.Will != null)
        {
            Publish(Topics.Status, ByteWriter.Ascii(_session.Will));
        }

        Supervisor.Drop(clean);
        _session = null;
        _stopped = true;
    }

    private void Run(long nowMs, bool paused)
    {
        if (_sensor.Poll(nowMs))
        {
            for (int i = 0; i < _node.Config.Channels.Length; i++)
            {
                _node.SetReading(i, _sensor.Reading(i));
            }

            ReportSensor();
        }

        if (nowMs >= _node.NextTickMs)
        {
            _node.Paused = paused;
            byte[] state = _node.Tick(nowMs);
            if (state != null && _session != null)
            {
                _session.Connection.Publish(Supervisor.Topics[StateTopic], state);
                Supervisor.Watchdog.Sent(AwakeMs);
            }
        }
    }

    private void ReportSensor()
    {
        string fault = _sensor.Fault;
        if (fault != _node.Telemetry.Fault)
        {
            _node.Telemetry.Fault = fault;
            _log.Write("sensor: " + (fault ?? "working again"));
        }
    }

    private void FollowSession(long nowMs)
    {
        if (_session != null)
        {
            _node?.Disconnected(nowMs);
        }

        _session = Supervisor.Current;
        if (_session != null)
        {
            _session.Follow(Supervisor.Topics);

            // The broker may have lost what it retained.
            _ackDue = _keeper.Ack != null;
            _node?.Connected(_session.Number, nowMs);
            _polledMs = nowMs;
        }
    }

    private void Publish(string leaf, byte[] payload) =>
        _session.Connection.Publish(Topics.Of(_settings.Mesh, _settings.Node, leaf), payload);
}
