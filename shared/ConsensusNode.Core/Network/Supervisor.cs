using ConsensusNode.Core.Runtime;

namespace ConsensusNode.Core.Network;

/// <summary>
/// Keeps a node connected to the best broker that works, and never waits for one. A connection counts once the node's
/// birth message has come back over it. Times are on the awake clock, which stands still while the node is frozen.
/// </summary>
internal sealed class Supervisor
{
    private const int AttemptMs = 20_000;
    private const int GoodbyeMs = 1000;
    private const int FirstBackOffMs = 500;
    private const int LongestBackOffMs = 30_000;

    // A connection that ends sooner does not reset the back-off, so two boards with one name cannot flood a broker.
    private const int SteadyMs = 30_000;

    // Nodes on different brokers cannot hear each other, so one on a fallback keeps looking for a better one.
    private const int ScoutSpacingMs = 30_000;

    /// <summary>The working connection, or null.</summary>
    public MqttSession Current;

    /// <summary>Judges <see cref="Current"/>.</summary>
    public EchoWatchdog Watchdog;

    /// <summary>Why the last connection or attempt ended.</summary>
    public string Problem = "connecting";

    /// <summary>Cleared while the board has no room for another client.</summary>
    public bool MayOpen = true;

    /// <summary>What the next connection subscribes to, and the boot that it announces. Zero announces nothing.</summary>
    public string[] Topics;
    public int Boot;

    /// <summary>Extra patience, for a network that is known to be slow.</summary>
    public int SlackMs;

    private readonly NetworkSettings _settings;
    private readonly IMqttTransport _transport;
    private readonly ILog _log;
    private readonly IRandom _random;
    private readonly string[] _logged;
    private MqttSession _attempt;
    private bool _greeted;
    private bool _online = true;
    private int _brokerIndex;
    private int _refusedBrokers;
    private int _sessions;
    private int _backOffMs = FirstBackOffMs;
    private long _connectedMs;

    // When the attempt under way is given up, or else when the next one starts.
    private long _dueMs;

    public Supervisor(NetworkSettings settings, IMqttTransport transport, ILog log, IRandom random)
    {
        _settings = settings;
        _transport = transport;
        _log = log;
        _random = random;

        // On nanoCLR, comparing an element of a string array that was never assigned crashes the runtime.
        string[] logged = new string[settings.Brokers.Length];
        for (int i = 0; i < logged.Length; i++)
        {
            logged[i] = "";
        }

        _logged = logged;
    }

    /// <summary>Some broker's last answer was to turn down the user name or the password.</summary>
    public bool IsRefused => _refusedBrokers != 0;

    public void SetOnline(bool online, long awakeMs)
    {
        if (online == _online)
        {
            return;
        }

        // TCP outlives a short gap, so the connection is only doubted. Attempts that failed for want of Wi-Fi are forgotten.
        _online = online;
        Watchdog?.Suspect(awakeMs);
        if (Current == null)
        {
            Drop(false);
            _backOffMs = FirstBackOffMs;
            Wait(awakeMs);
        }
    }

    public void Poll(long awakeMs)
    {
        if (Current != null)
        {
            if (Current.IsCongested)
            {
                Watchdog.Suspect(awakeMs);
            }

            if (awakeMs >= Watchdog.DueMs && !Watchdog.Check(Current, awakeMs, SlackMs, _online))
            {
                Current.Ended("our own messages stopped coming back", false);
            }

            if (Current.EndReason != null)
            {
                Report(Current);
                Drop(false);
                _backOffMs = awakeMs - _connectedMs >= SteadyMs ? FirstBackOffMs : _backOffMs;
                Wait(awakeMs);
            }
        }

        if (_attempt != null)
        {
            Pursue(awakeMs);
        }
        else if (awakeMs >= _dueMs && _online && MayOpen)
        {
            Open(awakeMs);
        }
    }

    /// <summary>Closes everything. The next poll starts again with the first broker.</summary>
    public void Drop(bool clean)
    {
        _attempt?.Connection.Close(clean);
        Current?.Connection.Close(clean);
        _attempt = null;
        Current = null;
        Watchdog = null;
        _brokerIndex = 0;
        _dueMs = 0;
    }

    /// <summary>Closes cleanly, and leaves time for that: a successor with the same identifier would set off the will.</summary>
    public void Leave(long awakeMs)
    {
        long dueMs = Current == null ? 0 : awakeMs + GoodbyeMs;
        Drop(true);
        _dueMs = dueMs;
    }

    // Beside a working connection the attempt is a scout. It has no will, and repeats that connection's birth message, so
    // that its failure tells the neighbours nothing, even across a bridge.
    private void Open(long awakeMs)
    {
        bool isScout = Current != null;
        var session = new MqttSession(_settings, _brokerIndex, Boot, isScout ? _sessions : ++_sessions, isScout);
        session.Connection = _transport.Open(session);
        _attempt = session;
        _greeted = false;
        _dueMs = awakeMs + AttemptMs + SlackMs;
    }

    private void Pursue(long awakeMs)
    {
        MqttSession session = _attempt;
        if (session.IsAccepted && !_greeted)
        {
            _greeted = true;
            session.Follow(Current == null ? Topics : new[] { session.WillTopic });
            if (session.Birth != null)
            {
                session.Connection.Publish(session.WillTopic, session.Birth);
            }
        }

        if (session.EndReason == null && _greeted && (session.IsEchoed || session.Birth == null))
        {
            Succeed(session, awakeMs);
        }
        else if (session.EndReason != null || awakeMs >= _dueMs)
        {
            session.Ended(_greeted ? "accepted us, but returns no messages: check its access list" : "no answer", false);
            Fail(session, awakeMs);
        }
    }

    private void Succeed(MqttSession session, long awakeMs)
    {
        if (Current != null)
        {
            // Dropping the fallback fires the will there, which frees the neighbours that have yet to move.
            Problem = "moving to broker " + session.Broker.ToString();
            _log.Write(Problem);
            session.Connection.Close(true);
            _attempt = null;
            Drop(false);
            _brokerIndex = session.BrokerIndex;
            return;
        }

        _log.Write("connected to broker " + session.Broker.ToString());
        _logged[session.BrokerIndex] = "";
        _refusedBrokers = 0;
        _attempt = null;
        _connectedMs = awakeMs;
        Current = session;
        Watchdog = new EchoWatchdog();
        Wait(awakeMs);
    }

    private void Fail(MqttSession session, long awakeMs)
    {
        Report(session);
        session.Connection.Close(false);
        _attempt = null;
        _dueMs = 0;
        if (++_brokerIndex == (Current == null ? _logged.Length : Current.BrokerIndex))
        {
            Wait(awakeMs);
        }
    }

    // Plans the next round of the brokers. The jitter keeps a mesh from returning to a restarted broker all at once.
    private void Wait(long awakeMs)
    {
        int halfMs = (Current == null ? _backOffMs : ScoutSpacingMs) / 2;
        _dueMs = Current is { BrokerIndex: 0 } ? long.MaxValue : awakeMs + halfMs + _random.Below(halfMs);
        _brokerIndex = 0;
        if (Current == null)
        {
            _backOffMs = _backOffMs > LongestBackOffMs / 2 ? LongestBackOffMs : _backOffMs * 2;
        }
    }

    // A broker that keeps failing in the same way is logged once.
    private void Report(MqttSession session)
    {
        int index = session.BrokerIndex;
        string problem = "broker " + session.Broker.ToString() + ": " + session.EndReason;
        _refusedBrokers = session.IsRefused ? _refusedBrokers | (1 << index) : _refusedBrokers & ~(1 << index);
        Problem = IsRefused && !session.IsRefused ? Problem : problem;
        if (problem != _logged[index])
        {
            _logged[index] = problem;
            _log.Write(problem);
        }
    }
}
