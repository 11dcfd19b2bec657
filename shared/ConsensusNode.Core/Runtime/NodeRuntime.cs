using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Direct;
using ConsensusNode.Core.Mesh;
using ConsensusNode.Core.Network;
using ConsensusNode.Core.Outputs;
using ConsensusNode.Core.Sensors;
using ConsensusNode.Core.Storage;

namespace ConsensusNode.Core.Runtime;

/// <summary>
/// A whole node: it joins a <see cref="MeshNode"/> to its connection, its configuration, its sensor, its outputs and its
/// direct links. It has no thread, and never waits, so one thread can run a board or a thousand hosted nodes. Use it from one
/// thread at a time.
/// </summary>
public sealed class NodeRuntime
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
    private readonly IOutputPort _outputPort;
    private readonly IDatagramPort _datagramPort;
    private readonly ConfigKeeper _keeper;
    private readonly Presence _presence = new();
    private MeshNode _node;
    private SensorReader _sensor;
    private string _sensorFault;
    private MqttSession _session;

    // Each of these is null unless it is needed.
    private OutputBank _outputs;
    private DirectLinks _direct;

    // The one that direct links were last set up for. A computer may be given another while it runs.
    private byte[] _directKey;

    private bool _telemetryDue;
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
        _outputPort = outputs;
        _datagramPort = datagrams;
        _polledMs = nowMs;
        _keeper = new ConfigKeeper(settings, hardware, files, log, memory, outputs != null);
        Supervisor = new Supervisor(settings, mqtt, log, random);
        Adopt(nowMs);
    }

    /// <summary>Null while the node has no configuration.</summary>
    public MeshNode Node => _node;

    /// <summary>Null while the node has no connection.</summary>
    public BrokerAddress Broker => Supervisor.Current?.Broker;

    /// <summary>Some link is being carried by datagrams just now, so the network works, whatever the broker does.</summary>
    public bool IsDirect => _direct != null && _direct.IsCarrying;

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
        _ => IsDirect ? Supervisor.Problem + "; carrying on by direct links" : Supervisor.Problem,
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
        bool brokerWorks = _session != null && !Supervisor.Watchdog.BackedUp;
        if (nowMs >= _keeper.RetryMs && _keeper.Store(null, nowMs))
        {
            _presence.DueMs = 0;
        }

        if (AwakeMs >= _presence.DueMs && brokerWorks)
        {
            _presence.Acknowledge(_session, _keeper, AwakeMs);
        }

        if (_node == null)
        {
            return nextMs;
        }

        if (_directKey != _settings.DirectKey)
        {
            ConfigureDirect(nowMs);
        }

        _direct?.Poll(brokerWorks, nowMs);
        if (_sensor.Poll(nowMs))
        {
            Sensing.PassReadings(_node, _sensor);
            Report();
        }

        if (nowMs >= _node.NextTickMs)
        {
            Tick(brokerWorks, nowMs);
        }

        nextMs = _node.NextTickMs < nextMs ? _node.NextTickMs : nextMs;
        return _sensor.NextPollMs < nextMs ? _sensor.NextPollMs : nextMs;
    }

    /// <summary>Takes a configuration as if it had come on the node's topic. An empty one removes the node.</summary>
    public void Offer(byte[] payload, long nowMs)
    {
        if (!_stopped)
        {
            _keeper.Offer(payload, nowMs);
            _presence.DueMs = 0;
            Adopt(nowMs);
        }
    }

    /// <summary>Ends the node for good, with its outputs off.</summary>
    /// <param name="clean">True says goodbye. False drops the connection as a power cut does, firing the will.</param>
    public void Stop(bool clean)
    {
        ConfigureOutputs(null);
        _direct?.Close();
        _direct = null;
        clean &= _session != null;
        if (clean)
        {
            Presence.SayGoodbye(_session);
        }

        Supervisor.Drop(clean);
        _session = null;
        _stopped = true;
    }

    private void Tick(bool brokerWorks, long nowMs)
    {
        MeshNode node = _node;
        if (_outputs != null && _outputs.Run(node, _sensor, nowMs, AwakeMs))
        {
            Report();
        }

        if (_telemetryDue)
        {
            _telemetryDue = false;
            (_keeper.Memory as ITelemetrySource)?.Fill(node.Telemetry);
        }

        if (node.Telemetry.AgeSeconds != null)
        {
            Sensing.PassAges(node.Telemetry.AgeSeconds, (ISourceAges)_hardware);
        }

        // A connection that is backed up holds back the node, unless its messages have another way to go.
        node.Paused = !brokerWorks && _session != null && _direct == null;
        byte[] state = node.Tick(nowMs);
        if (state == null)
        {
            return;
        }

        (_hardware as IStateTap)?.Wrote(state);
        _direct?.Share(state, nowMs);
        if (brokerWorks)
        {
            _session.Connection.Publish(Supervisor.Topics[NodeTopics.State], state);
            Supervisor.Watchdog.Sent(AwakeMs);
        }
    }

    // Puts the state of the sensor and the outputs into the next message.
    private void Report()
    {
        if (_sensor.Fault != _sensorFault)
        {
            _sensorFault = _sensor.Fault;
            _log.Write("sensor: " + (_sensorFault ?? "working again"));
        }

        Telemetry telemetry = _node.Telemetry;
        telemetry.Fault = _outputs?.Fault ?? _sensorFault;
        int states = _outputs == null ? 0 : _outputs.States;
        if (states != telemetry.Outputs)
        {
            telemetry.Outputs = states;
            _node.Announce();
        }
    }

    // With direct links the node outlives its connections, and they decide when a link is lost.
    private void FollowSession(long nowMs)
    {
        if (_session != null && _direct == null)
        {
            _node?.Disconnected(nowMs);
        }

        _session = Supervisor.Current;
        if (_session == null)
        {
            return;
        }

        _session.Follow(Supervisor.Topics);
        _polledMs = nowMs;
        _telemetryDue = true;

        // The broker may have lost what it retained.
        _presence.DueMs = 0;
        if (_direct == null)
        {
            _node?.Connected(_session.Number, nowMs);
        }
        else
        {
            _node.Reroute(_session.Number);
            _direct.SetBroker(true, nowMs);
        }
    }

    private void ReadInbox(long nowMs)
    {
        for (InboxMessage message = _session.TakeAll(); message != null && _session != null; message = message.Next)
        {
            // An echo is timed by its arrival, not by the loop's pace; but the node's time must never run backwards.
            _polledMs = message.ArrivedMs > nowMs ? nowMs : message.ArrivedMs > _polledMs ? message.ArrivedMs : _polledMs;
            int topic = MqttSession.IndexOf(Supervisor.Topics, message.Topic);
            if (topic == NodeTopics.Config)
            {
                Offer(message.Payload, _polledMs);
            }
            else if (topic == NodeTopics.Status)
            {
                _presence.HearStatus(Supervisor, message.Payload, _log, AwakeMs);
            }
            else if (topic >= NodeTopics.State)
            {
                // What was too long to keep is counted like any other garbage.
                Receive(topic, message.Payload ?? new byte[1], _polledMs);
            }
        }
    }

    private void Receive(int topic, byte[] payload, long atMs)
    {
        if (topic == NodeTopics.State)
        {
            Supervisor.Watchdog.StateEchoed(AwakeMs);
            _node.ReceiveState(_settings.Node, payload, atMs);
            return;
        }

        int link = NodeTopics.LinkOf(topic);
        string neighbour = _node.Config.Links[link].Neighbour;
        if (NodeTopics.IsState(topic))
        {
            if (_direct == null || _direct.AdmitsState(link, payload, atMs))
            {
                _node.ReceiveState(neighbour, payload, atMs);
            }
        }
        else if (_direct == null || _direct.AdmitsStatus(link, payload, atMs))
        {
            _node.ReceiveStatus(neighbour, payload, atMs);
        }
    }

    // Brings the outputs, the connection, the node and the subscriptions into line with what the keeper holds.
    private void Adopt(long nowMs)
    {
        NodeConfig config = _keeper.Config;
        bool changed = config != _node?.Config;
        if (changed)
        {
            // First, because on a board the pins float until then.
            ConfigureOutputs(config?.Outputs);
        }

        if (_keeper.Removed != (Supervisor.Boot == 0))
        {
            Reintroduce();
        }

        if (changed)
        {
            ConfigureNode(config, nowMs);
        }

        Supervisor.Topics = NodeTopics.For(_settings, config, _keeper.Removed);
        _session?.Follow(Supervisor.Topics);
    }

    // A will is fixed when connecting, so leaving the mesh and joining it each take a new connection. A node that leaves
    // takes its retained messages with it, and one that joins is a new boot, since it counts its messages afresh.
    private void Reintroduce()
    {
        if (_keeper.Removed && _session != null)
        {
            Presence.Withdraw(_session);
        }

        Supervisor.Leave(AwakeMs);
        Supervisor.Boot = _keeper.Removed ? 0 : 1 + _random.Below(int.MaxValue);
        _session = null;
    }

    private void ConfigureNode(NodeConfig config, long nowMs)
    {
        if (config == null)
        {
            _direct?.Close();
            _direct = null;
            _node = null;
            _sensor = null;
            return;
        }

        if (_node != null)
        {
            _node.Apply(config, nowMs);
        }
        else
        {
            _node = new MeshNode(config, Supervisor.Boot, nowMs);
            if (_session != null)
            {
                _node.Connected(_session.Number, nowMs);
            }
        }

        Supervisor.SlackMs = 4 * config.DelayMs;
        ConfigureDirect(nowMs);

        // A sensor that the hardware lacks is never polled, so its fault is told here.
        _sensor = Sensing.Start(_node, _hardware);
        _sensorFault = null;
        _telemetryDue = true;
        Report();
    }

    private void ConfigureOutputs(OutputConfig[] configs)
    {
        if (configs != null || _outputs != null)
        {
            (_outputs ??= new OutputBank(_outputPort, _log)).Configure(configs, AwakeMs);
            _outputs = configs == null ? null : _outputs;
        }
    }

    private void ConfigureDirect(long nowMs)
    {
        bool wanted = _node.Config.Direct && _datagramPort != null && _settings.DirectKey != null;
        if (_direct != null && (!wanted || _directKey != _settings.DirectKey))
        {
            _direct.Close();
            _direct = null;
            if (_session == null)
            {
                _node.Disconnected(nowMs);
            }
        }

        _directKey = _settings.DirectKey;
        if (wanted)
        {
            _direct ??= new DirectLinks(_node, _settings, _datagramPort, _log, _random);
            _direct.Configure(nowMs);
            _direct.SetBroker(_session != null, nowMs);
        }
        else
        {
            _node.Telemetry.Direct = _node.Config.Direct ? "no key" : null;
        }
    }
}
