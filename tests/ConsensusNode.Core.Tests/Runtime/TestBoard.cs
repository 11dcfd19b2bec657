using System.Security.Cryptography;
using ConsensusNode.Common;
using ConsensusNode.Core.Direct;
using ConsensusNode.Core.Network;
using ConsensusNode.Core.Runtime;
using ConsensusNode.Core.Tests.Sensors;
using ConsensusNode.Core.Tests.Storage;

namespace ConsensusNode.Core.Tests.Runtime;

/// <summary>A board that runs the firmware's whole program, on ports that a test controls and watches.</summary>
internal sealed class TestBoard(string name, Timeline timeline, int seed) : IBoard, IMqttTransport, IDatagramPort, ILog, IRandom
{
    private readonly Random _random = new(seed);
    private readonly List<FakeConnection> _busy = [];
    private readonly Queue<(byte[] Bytes, long From)> _datagrams = [];
    private BoardRuntime? _program;
    private long _dueMs;
    private long _thawMs;
    private long _calendarOffsetSeconds;

    public string Name => name;

    public MemoryFiles Flash { get; } = new();

    public FakeBoard Hardware { get; init; } = new();

    public List<FakeConnection> Connections { get; } = [];

    public List<string> Log { get; } = [];

    public List<(long AtMs, int Pin, bool Lit)> Led { get; } = [];

    public bool Wifi { get; set; } = true;

    /// <summary>No thread runs: neither the loop nor the network's.</summary>
    public bool Frozen { get; set; }

    public int StuckClients { get; set; }

    public Func<int> Memory { get; set; } = () => 60_000;

    public Func<int> Signal { get; set; } = () => -61;

    public int Reboots { get; private set; }

    public int Rejoins { get; private set; }

    public List<long> ScansMs { get; } = [];

    /// <summary>How long each attempt to connect stops the board, as a lookup does when the name server is dead.</summary>
    public int LookupMs { get; set; }

    public NodeRuntime Runtime => _program!.Runtime;

    public NodeCondition Condition => _program!.Condition;

    public double Estimate => FixedPoint.ToDouble(Runtime.Node.Estimate(0));

    public IEnumerable<string> Errors => Log.Where(line => line.StartsWith("error", StringComparison.Ordinal));

    /// <summary>Cuts the power and restores it.</summary>
    public void Restart()
    {
        _busy.FindAll(connection => !connection.IsClosed).ForEach(connection => connection.Close(false));
        _program = null;
        StuckClients = 0;
    }

    public void Step()
    {
        if (Frozen || timeline.NowMs < _thawMs)
        {
            return;
        }

        if (Wifi)
        {
            _busy.ForEach(Carry);
            _busy.RemoveAll(connection => connection.IsClosed);
        }

        _program ??= new BoardRuntime(this, this, Hardware, Flash, this, this, null, this);
        if (timeline.NowMs >= _dueMs)
        {
            _dueMs = _program.Poll(timeline.NowMs);
        }
    }

    public IMqttConnection Open(MqttSession session)
    {
        FakeBroker broker = session.Broker.Host == "main" ? timeline.Main : timeline.Spare;
        var connection = new FakeConnection(session, broker, timeline);
        connection.Outbound.Enqueue(() => broker.Connect(connection));
        _thawMs = timeline.NowMs + LookupMs;
        Connections.Add(connection);
        _busy.Add(connection);
        return connection;
    }

    public long Open() => Endpoints.Of([10, 0, 0, (byte)seed], Datagram.Port);

    public void Close() => _datagrams.Clear();

    public void Send(long endpoint, byte[] datagram)
    {
        IEnumerable<TestBoard> reached =
            timeline.Boards.Where(board => endpoint == Datagram.Everyone || endpoint == board.Open());
        foreach (TestBoard board in reached.Where(board => board != this && board.Wifi && Wifi))
        {
            board._datagrams.Enqueue(([.. datagram], Open()));
        }
    }

    public byte[]? Receive(out long endpoint)
    {
        _datagrams.TryDequeue(out (byte[] Bytes, long From) next);
        endpoint = next.From;
        return next.Bytes;
    }

    public byte[] Hmac(byte[] key, byte[] message) => HMACSHA256.HashData(key, message);

    public void Write(string line) => Log.Add(line);

    public int Below(int limit) => _random.Next(limit);

    public bool IsOnline() => Wifi;

    public void RejoinWifi() => Rejoins++;

    public void MeasureSignal() => ScansMs.Add(timeline.NowMs);

    public int RssiDbm() => Signal();

    public int FreeBytes() => Memory();

    public int OpenClients() => StuckClients + _busy.Count(connection => !connection.IsClosed);

    public long UnixSeconds() => _calendarOffsetSeconds + (timeline.NowMs / 1000);

    public void SetUnixSeconds(long seconds) => _calendarOffsetSeconds = seconds - (timeline.NowMs / 1000);

    public void SetLed(int pin, bool lit) => Led.Add((timeline.NowMs, pin, lit));

    public void Reboot()
    {
        Reboots++;
        Restart();
    }

    // Inbound first, so that an answer takes a step to come back.
    private static void Carry(FakeConnection connection)
    {
        foreach (Queue<Action> queue in (Queue<Action>[])[connection.Inbound, connection.Outbound])
        {
            while (queue.TryDequeue(out Action? action))
            {
                action();
            }
        }
    }
}
