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

    /// <summary>Counts the times that a neighbour has come to be heard, or ceased to be.</summary>
    internal long Greetings;

    /// <summary>The next tick is to publish.</summary>
    internal bool HasNews;

    /// <summary>Null under the paper's law, whose estimates are its levels.</summary>
    internal Hold Hold;

    /// <summary>Null unless a channel looks for outliers.</summary>
    internal Jury Jury;

    /// <summary>Null under the field law.</summary>
    internal PaperTrigger PaperTrigger;

    /// <summary>The last message that neighbours must not miss, and when it was sent.</summary>
    internal long VitalSequence;
    internal long VitalMs;

    private readonly StateParser _parser = new();
    private readonly StateWriter _writer;
    private byte[] _ownKey;
    private int _tickMs;
    private bool _connected;
    private long _heartbeatMs;
    private string _publishedFault;

    // When the links, the jury or the hold next need a look.
    private long _wakeMs;

    /// <param name="config">One that <see cref="ConfigRules"/> accepts.</param>
    /// <param name="boot">Positive, random, and new each time that the node starts.</param>
    public MeshNode(NodeConfig config, int boot, long nowMs)
    {
        _writer = new StateWriter(_parser.Message.Head);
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
    /// The published estimate of the mesh's average. It is <see cref="Fixed.None"/> until the node has first settled, and
    /// while no reading reaches it.
    /// </summary>
    public long Estimate(int channel) => Channels[channel].Estimate;

    /// <summary>The estimates are current: none is being held, and none is missing for want of neighbours.</summary>
    public bool IsSettled => Hold == null ? !IsAlone : !Hold.Holding;

    /// <summary>The node has been cut off for longer than it may hold, and its estimates are its own readings.</summary>
    public bool IsAlone => Hold == null ? LiveLinks == 0 && Links.Length > 0 : Hold.Alone;

    /// <summary>The node has not settled since it booted, or since it was last cut off.</summary>
    internal bool IsJoining => Hold == null ? LiveLinks == 0 : Hold.Joining;

    /// <summary>The node's reading is too far from the others', so it relays the channel.</summary>
    public bool IsSetAside(int channel) => Channels[channel].Aside != Fixed.None;

    /// <param name="link">Its place in the configuration.</param>
    public bool IsUp(int link) => Links[link].State == LinkState.Up;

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
        bool anew = Config == null || fingerprint != Fingerprint || config.Name != Config.Name;
        Channel[] old = Channels;
        Jury oldJury = Jury;
        if (anew)
        {
            StartChannels(config);
        }

        Config = config;
        Fingerprint = fingerprint;
        _ownKey = ByteWriter.Ascii("\"" + config.Name + "\":[");
        _tickMs = config.TickMs;
        NextTickMs = NextTickMs > nowMs + _tickMs ? nowMs + _tickMs : NextTickMs;
        Jury = !Jury.IsWanted(config) ? null : anew || oldJury == null ? new Jury(config) : oldJury;
        _parser.Message.Votes = Jury == null ? null : new long[NodeConfig.MaxChannels * StateFormat.VotesPerChannel];
        LinkKeeper.Apply(this);
        foreach (Channel before in old)
        {
            Inherit(before, oldJury == null ? before.Reading : oldJury.Sensed[before.Index]);
        }

        LinkKeeper.Recouple(this);
        if (LiveLinks == 0)
        {
            Jolt();
        }

        Jury?.Recount(this);
        HasNews = true;
    }

    /// <param name="value"><see cref="Fixed.None"/> for no reading: the node then relays that channel.</param>
    public void SetReading(int channel, long value)
    {
        value = value > Fixed.Limit ? Fixed.Limit : value < -Fixed.Limit && value != Fixed.None ? -Fixed.Limit : value;
        if (Jury == null)
        {
            Feed(Channels[channel], value);
        }
        else
        {
            Jury.Sense(this, channel, value);
        }
    }

    /// <param name="session">Counts the node's connections since it started; its last will carries the same number.</param>
    public void Connected(int session, long nowMs)
    {
        Disconnected(nowMs);
        Reroute(session);
        foreach (Link link in Links)
        {
            if (link.State == LinkState.Suspended)
            {
                LinkKeeper.AwaitResumption(this, link, nowMs);
            }
        }
    }

    /// <summary>
    /// Suspends every link. The node holds its estimates until it hears its neighbours again, or for
    /// <see cref="NodeConfig.HoldMs"/>, after which they are its own readings.
    /// </summary>
    public void Disconnected(long nowMs)
    {
        _connected = false;
        HasNews = true;
        Delay.SentMs = -1;
        foreach (Link link in Links)
        {
            LinkKeeper.Suspend(this, link, nowMs);
            link.AskMs = long.MaxValue;
            link.Boot = link.State == LinkState.Suspended ? link.Boot : 0;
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
        else if (!Listener.HearStatus(this, link, payload, nowMs))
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
        long lateMs = nowMs - NextTickMs;
        if (lateMs < 0)
        {
            return null;
        }

        NextTickMs = nowMs - (lateMs % _tickMs) + _tickMs;
        if (nowMs >= _wakeMs)
        {
            _wakeMs = long.MaxValue;
            LinkKeeper.AskTheSilent(this, nowMs);
            Jury?.Review(this, nowMs);
            Hold?.Review(this, nowMs);
        }

        bool send = HasNews;
        Channel[] channels = Channels;
        int left = channels.Length;
        while (left != 0)
        {
            send |= channels[--left].Step();
        }

        if (PaperTrigger != null)
        {
            send |= PaperTrigger.Step(Config) && Config.Trigger == Trigger.Dynamic;
        }

        return send || nowMs >= _heartbeatMs || ((object)Telemetry.Fault != _publishedFault && Telemetry.Fault != _publishedFault)
            ? Publish(nowMs)
            : null;
    }

    /// <summary>Makes the next tick publish.</summary>
    internal void Announce() => HasNews = true;

    /// <summary>A new connection to a broker, while the links live on by another path.</summary>
    internal void Reroute(int session)
    {
        Session = session;
        _connected = HasNews = true;
        Delay.SentMs = -1;
    }

    /// <summary>There is no path to one neighbour. Its link resumes if it is heard again soon.</summary>
    internal void Suspend(int link, long nowMs) => LinkKeeper.Suspend(this, Links[link], nowMs);

    /// <summary>Takes the time that a message took to reach a neighbour, where there is no echo to show it.</summary>
    internal void ObserveDelay(int delayMs)
    {
        bool slow = Delay.Slow;
        Delay.Add(delayMs, Config);
        Listener.FollowDelay(this, slow);
    }

    /// <summary>The neighbour is being asked for a message.</summary>
    internal bool IsOverdue(int link) => Links[link].Asks > 0;

    /// <summary>Asks for a look at the links, the jury and the hold, on the first tick at or after a time.</summary>
    internal void WakeAt(long atMs) => _wakeMs = atMs < _wakeMs ? atMs : _wakeMs;

    /// <summary>A link or a reading has come or gone, so the levels are about to jump.</summary>
    internal void Jolt() => Hold?.Start(this);

    /// <summary>Gives a channel the reading that is to count.</summary>
    internal void Feed(Channel channel, long value)
    {
        if (value == channel.Reading)
        {
            return;
        }

        if (value == Fixed.None || channel.Reading == Fixed.None)
        {
            HasNews = true;
            Jolt();
        }

        channel.SetReading(value);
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
            if (Hold != null && (Hold.Alone || !Hold.Holding))
            {
                channel.Estimate = Hold.Alone ? Answer.Own((FieldChannel)channel) : Answer.Best((FieldChannel)channel);
            }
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
        return _writer.Write(this, nowMs);
    }

    private void StartChannels(NodeConfig config)
    {
        bool paper = config.Law == Law.Paper;
        Links = new Link[0];
        LiveLinks = 0;
        Channels = new Channel[config.Channels.Length];
        PaperTrigger = paper ? new PaperTrigger(config) : null;
        Hold = paper ? null : Hold ?? new Hold();
        for (int i = 0; i < Channels.Length; i++)
        {
            Channels[i] = paper ? new PaperChannel(PaperTrigger, config.Channels[i]) : new FieldChannel(Boot);
        }
    }

    // A channel keeps its reading through a change of configuration, and its estimate too unless its scale has changed.
    private void Inherit(Channel before, long sensed)
    {
        foreach (Channel channel in Channels)
        {
            if (channel.Config.Name == before.Config.Name)
            {
                channel.Estimate = channel.Config.Scale == before.Config.Scale ? before.Estimate : Fixed.None;
                channel.Aside = Jury == null ? Fixed.None : before.Aside;
                SetReading(channel.Index, sensed);
            }
        }
    }

    private void Reject() => Rejected += Rejected < int.MaxValue ? 1 : 0;

    private long[] Ledger(int link, int channel)
    {
        long[] ledger = new long[StateFormat.LedgerLength];
        Channels[channel].Report(Channels[channel].Flows[link], ledger, 0);
        return ledger;
    }
}
