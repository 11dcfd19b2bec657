using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Estimation;
using ConsensusNode.Core.Messages;
using ConsensusNode.Core.Numbers;

namespace ConsensusNode.Core.Mesh;

/// <summary>
/// One node of a mesh, the same on a board, on a computer and in the simulator. It is handed the time, the readings and
/// the bytes that arrive, and hands back the bytes to publish. Times are milliseconds on any clock that never steps back,
/// and values are in <see cref="Fixed"/> format. One thread at a time may use it.
/// </summary>
public sealed class MeshNode
{
    public const int MaxMessageBytes = StateFormat.MaxBytes;

    public readonly Telemetry Telemetry = new();

    /// <summary>When <see cref="Tick"/> next has work.</summary>
    public long NextTickMs;

    /// <summary>While this is set the node publishes nothing, and keeps its news for later.</summary>
    public bool Paused;

    internal readonly int Boot;
    internal readonly long StartMs;
    internal readonly DelayMeter Delay = new();
    internal Channel[] Channels = new Channel[0];
    internal Link[] Links = new Link[0];
    internal int Session;
    internal long Sequence;
    internal int Fingerprint;
    internal int RoundMs;

    /// <summary>The next tick is to publish.</summary>
    internal bool HasNews;

    /// <summary>The soonest <see cref="Link.AskMs"/>.</summary>
    internal long NextAskMs = long.MaxValue;

    /// <summary>The last message that neighbours must not miss, and when it was sent.</summary>
    internal long VitalSequence;
    internal long VitalMs;

    private readonly StateParser _parser = new();
    private byte[] _ownKey;
    private PaperTrigger _paperTrigger;
    private int _tickMs;
    private bool _connected;
    private long _heartbeatMs;
    private string _publishedFault;
    private int _messageBytes = 256;

    /// <param name="config">One that <see cref="ConfigRules"/> accepts.</param>
    /// <param name="boot">Positive, random, and new each time that the node starts.</param>
    public MeshNode(NodeConfig config, int boot, long nowMs)
    {
        Boot = boot;
        StartMs = nowMs;
        NextTickMs = nowMs;
        Apply(config, nowMs);
    }

    public NodeConfig Config { get; private set; }

    /// <summary>Malformed, oversized, replayed and future-version messages that the node ignored.</summary>
    public int Rejected { get; private set; }

    public int LiveLinks { get; internal set; }

    /// <summary>The measured delay is well above the planned one, and the node has slowed down to stay stable.</summary>
    public bool IsNetworkSlow => Delay.Slow;

    /// <summary>
    /// The published estimate of the mesh's average; <see cref="Fixed.None"/> while no reading reaches the node.
    /// </summary>
    public long Estimate(int channel) => Channels[channel].Estimate;

    /// <summary>The estimates are current: none is being held, and none is missing for want of neighbours.</summary>
    public bool IsSettled => !IsAlone;

    /// <summary>The node is cut off from its neighbours, and its estimates are its own readings.</summary>
    public bool IsAlone => LiveLinks == 0 && Links.Length > 0;

    /// <summary>The node's reading is too far from the others', so it relays the channel.</summary>
    public bool IsSetAside(int channel) => Channels[channel].Aside != Fixed.None;

    /// <param name="link">Its place in the configuration.</param>
    public bool IsUp(int link) => Links[link].Up;

    /// <summary>f: how much of its reading the node has passed over a link. The paper's law keeps no such account.</summary>
    public long Flow(int link, int channel)
    {
        long[] ledger = Ledger(link, channel);
        long amounts = ledger[StateFormat.Given] - ledger[StateFormat.Taken];
        return Fixed.Scale(amounts, Config.Channels[channel].Tolerance, StateFormat.AmountsPerTolerance);
    }

    /// <summary>μ, in units per second.</summary>
    public long Gain(int link, int channel) =>
        Fixed.Scale(Ledger(link, channel)[StateFormat.Gain], Config.Channels[channel].Tolerance, StateFormat.RatesPerTolerance);

    /// <summary>
    /// Changes the configuration live. Links that stay keep their flows, unless the law or the channels change.
    /// </summary>
    public void Apply(NodeConfig config, long nowMs)
    {
        int fingerprint = StateWriter.Fingerprint(config);
        Channel[] old = Channels;
        if (Config == null || fingerprint != Fingerprint || config.Name != Config.Name)
        {
            Links = new Link[0];
            Channels = new Channel[config.Channels.Length];
            _paperTrigger = config.Law == Law.Paper ? new PaperTrigger(config) : null;
            for (int i = 0; i < Channels.Length; i++)
            {
                Channels[i] =
                    _paperTrigger == null ? new FieldChannel(Boot) : new PaperChannel(_paperTrigger, config.Channels[i]);
            }
        }

        Config = config;
        Fingerprint = fingerprint;
        _ownKey = ByteWriter.Ascii("\"" + config.Name + "\":[");
        _tickMs = config.TickMs;
        NextTickMs = NextTickMs > nowMs + _tickMs ? nowMs + _tickMs : NextTickMs;
        LinkKeeper.Apply(this);
        foreach (Channel channel in Channels)
        {
            foreach (Channel before in old)
            {
                if (before.Config.Name == channel.Config.Name)
                {
                    channel.SetReading(before.Reading);
                }
            }
        }

        LinkKeeper.Recouple(this);
        HasNews = true;
    }

    /// <param name="value"><see cref="Fixed.None"/> for no reading: the node then relays that channel.</param>
    public void SetReading(int channel, long value)
    {
        Channel target = Channels[channel];
        if (value != target.Reading)
        {
            HasNews |= value == Fixed.None || target.Reading == Fixed.None;
            target.SetReading(
                value > Fixed.Limit ? Fixed.Limit : value < -Fixed.Limit && value != Fixed.None ? -Fixed.Limit : value);
        }
    }

    /// <param name="session">Counts the node's connections since it started; its last will carries the same number.</param>
    public void Connected(int session, long nowMs)
    {
        Disconnected(nowMs);
        Session = session;
        _connected = true;
    }

    /// <summary>Ends every link: until it hears its neighbours again, the node's estimate is its own reading.</summary>
    public void Disconnected(long nowMs)
    {
        _connected = false;
        HasNews = true;
        Delay.SentMs = -1;
        foreach (Link link in Links)
        {
            LinkKeeper.End(this, link);
            link.Boot = 0;
        }
    }

    /// <summary>Takes a message from a node's state topic: a neighbour's, or this node's own coming back.</summary>
    public void ReceiveState(string node, byte[] payload, long nowMs)
    {
        Link link = LinkKeeper.Find(this, node);
        if (!_connected || payload == null || (link == null && node != Config.Name))
        {
            return;
        }

        if (payload.Length == 0)
        {
            Listener.HearRemoval(this, link);
        }
        else if (payload.Length > MaxMessageBytes || !_parser.Parse(payload, link == null ? null : _ownKey))
        {
            Reject();
        }
        else if (link == null)
        {
            Listener.HearEcho(this, _parser.Message, nowMs);
        }
        else if (!Listener.HearNeighbour(this, link, _parser.Message, nowMs))
        {
            Reject();
        }
    }

    /// <summary>Takes a message from a neighbour's status topic.</summary>
    public void ReceiveStatus(string node, byte[] payload, long nowMs)
    {
        Link link = LinkKeeper.Find(this, node);
        if (link == null || payload == null)
        {
            return;
        }

        if (payload.Length == 0)
        {
            Listener.HearRemoval(this, link);
        }
        else if (!Listener.HearStatus(this, link, payload))
        {
            Reject();
        }
    }

    /// <summary>
    /// Runs one tick if it is due. A late call runs one tick too, and the missed ones are dropped: catching up would act
    /// many times on the same stale levels.
    /// </summary>
    /// <returns>The state message to publish, retained; or null.</returns>
    public byte[] Tick(long nowMs)
    {
        long dueMs = NextTickMs;
        if (nowMs < dueMs)
        {
            return null;
        }

        NextTickMs = nowMs - ((nowMs - dueMs) % _tickMs) + _tickMs;
        if (nowMs >= NextAskMs)
        {
            LinkKeeper.AskTheSilent(this, nowMs);
        }

        bool send = HasNews;
        Channel[] channels = Channels;
        for (int i = channels.Length - 1; i >= 0; i--)
        {
            send |= channels[i].Step();
        }

        if (_paperTrigger != null)
        {
            send |= _paperTrigger.Step(Config) && Config.Trigger == Trigger.Dynamic;
        }

        string fault = Telemetry.Fault;
        return send || nowMs >= _heartbeatMs || ((object)fault != _publishedFault && fault != _publishedFault)
            ? Publish(nowMs)
            : null;
    }

    private byte[] Publish(long nowMs)
    {
        if (Paused && _connected && LiveLinks > 0)
        {
            HasNews = true;
            return null;
        }

        LinkKeeper.EndFull(this);
        bool vital = false;
        foreach (Channel channel in Channels)
        {
            vital |= channel.Publish(nowMs >= _heartbeatMs, nowMs);
        }

        // Due on the last tick that is within the heartbeat.
        _heartbeatMs = NextTickMs - _tickMs + (Config.HeartbeatMs / _tickMs * _tickMs);
        _publishedFault = Telemetry.Fault;
        HasNews = _connected && Paused;
        if (!_connected || Paused)
        {
            return null;
        }

        Sequence++;
        if (vital)
        {
            VitalSequence = Sequence;
            VitalMs = nowMs;
        }

        Delay.Sent(Sequence, nowMs);

        // A buffer kept between messages would be a tenth of the node's memory.
        byte[] message = new StateWriter(_messageBytes + 32).Write(this, nowMs);
        _messageBytes = message.Length;
        return message;
    }

    private void Reject() => Rejected += Rejected < int.MaxValue ? 1 : 0;

    private long[] Ledger(int link, int channel)
    {
        long[] ledger = new long[StateFormat.LedgerLength];
        Channels[channel].Report(Channels[channel].Flows[link], ledger, 0);
        return ledger;
    }
}
