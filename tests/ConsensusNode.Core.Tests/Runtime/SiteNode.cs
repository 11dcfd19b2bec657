using System.Security.Cryptography;
using ConsensusNode.Common;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Direct;
using ConsensusNode.Core.Network;
using ConsensusNode.Core.Outputs;
using ConsensusNode.Core.Runtime;
using ConsensusNode.Core.Sensors;
using ConsensusNode.Core.Tests.Storage;

namespace ConsensusNode.Core.Tests.Runtime;

/// <summary>One <see cref="NodeRuntime"/> of a <see cref="Site"/>, on ports that a test controls and watches.</summary>
internal sealed class SiteNode(string name, Site site, int seed)
    : IMqttTransport, ISensorHardware, ISourceAges, IOutputPort, IDatagramPort, IMemoryGauge, ILog, IRandom
{
    private const int SocketQueue = 64;

    private readonly Random _random = new(seed);
    private readonly List<FakeConnection> _connections = [];
    private readonly Queue<(byte[] Bytes, long From)> _socket = new();
    private NodeRuntime? _runtime;
    private long _bootMs;
    private long _dueMs;

    public string Name => name;

    public NodeConfig Config { get; set; } = new();

    public NetworkSettings Settings { get; } = new()
    {
        Mesh = "m",
        Node = name,
        Brokers = [new() { Host = "main" }],
        DirectKey = [.. "the key of mesh m"u8],
    };

    public MemoryFiles Flash { get; } = new();

    public Chip Chip { get; set; } = Chip.Host;

    /// <summary>NaN is a sensor that has failed.</summary>
    public double Reading { get; set; }

    public int Age { get; set; } = -1;

    public int Memory { get; set; } = 60_000;

    public long Endpoint { get; set; } = site.NewEndpoint();

    public bool IsPowered { get; private set; } = true;

    public bool IsFrozen { get; set; }

    public bool IsSocketOpen { get; private set; }

    /// <summary>Cleared, the node finds every broker away, as behind a firewall or with a wrong password.</summary>
    public bool ReachesBroker { get; private set; } = true;

    public string? OutputFault { get; set; }

    public int Hmacs { get; private set; }

    public List<string> Log { get; } = [];

    /// <summary>Each output's first level, and every change of it.</summary>
    public List<(long AtMs, string Output, bool High)> Driven { get; } = [];

    public NodeRuntime Runtime => _runtime!;

    public double Estimate => FixedPoint.ToDouble(Runtime.Node.Estimate(0));

    public int Ignored => Runtime.Node.Telemetry.IgnoredDatagrams;

    public bool IsHigh => Driven[^1].High;

    /// <summary>How often the level has changed, for a node with one output.</summary>
    public int Switches => Driven.Zip(Driven.Skip(1)).Count(pair => pair.First.High != pair.Second.High);

    public string? Ack => site.Main.TextOf(name, "ack");

    public string State => site.Main.TextOf(name, "state")!;

    // As on a board, the clock starts again at each boot.
    private long UptimeMs => site.NowMs - _bootMs;

    public override string ToString() => $"{name} at {site.NowMs} ms";

    public void Provision(Action<NodeConfig>? edit = null)
    {
        edit?.Invoke(Config);
        Config.Revision += edit is null ? 0 : 1;
        site.Main.Publish($"consensus/m/{name}/config", ConfigCodec.Write(Config));
    }

    public void PowerOff()
    {
        _connections.FindAll(connection => !connection.IsClosed).ForEach(connection => connection.Close(false));
        (_runtime, IsPowered) = (null, false);
        Close();
    }

    public void PowerOn() => (IsPowered, _bootMs, _dueMs) = (true, site.NowMs, 0);

    public void Reboot()
    {
        PowerOff();
        PowerOn();
    }

    public void SetReachesBroker(bool reaches)
    {
        ReachesBroker = reaches;
        _connections.FindAll(_ => !reaches).ForEach(connection => connection.End("connection lost"));
    }

    public void Deliver(byte[] datagram, long from)
    {
        if (IsSocketOpen && _socket.Count < SocketQueue)
        {
            _socket.Enqueue(([.. datagram], from));
        }
    }

    public void Step()
    {
        foreach (Queue<Action> queue in _connections.SelectMany(each => (Queue<Action>[])[each.Inbound, each.Outbound]))
        {
            while (queue.TryDequeue(out Action? action))
            {
                action();
            }
        }

        _connections.RemoveAll(connection => connection.IsClosed);
        if (IsPowered && !IsFrozen && UptimeMs >= _dueMs)
        {
            _runtime ??= new NodeRuntime(Settings, this, this, Flash, this, this, UptimeMs, this, this, this);
            _dueMs = _runtime.Poll(UptimeMs);
        }
    }

    public IMqttConnection Open(MqttSession session)
    {
        FakeBroker broker = !ReachesBroker ? new FakeBroker { Mood = BrokerMood.Away }
            : session.Broker.Host == "main" ? site.Main
            : site.Spare;
        var connection = new FakeConnection(session, broker, new Uptime(this));
        connection.Outbound.Enqueue(() => broker.Connect(connection));
        _connections.Add(connection);
        return connection;
    }

    public long Open()
    {
        IsSocketOpen = true;
        return Endpoint;
    }

    public void Close()
    {
        IsSocketOpen = false;
        _socket.Clear();
    }

    public void Send(long endpoint, byte[] datagram)
    {
        Assert.True(IsSocketOpen && datagram.Length <= Datagram.MaxBytes);
        site.Send(Endpoint, endpoint, datagram);
    }

    public byte[]? Receive(out long endpoint)
    {
        _socket.TryDequeue(out (byte[] Bytes, long From) next);
        endpoint = next.From;
        return next.Bytes;
    }

    public byte[] Hmac(byte[] key, byte[] message)
    {
        Hmacs++;
        return HMACSHA256.HashData(key, message);
    }

    public string? Drive(OutputConfig output, bool high)
    {
        int last = Driven.FindLastIndex(drive => drive.Output == output.Name);
        if (OutputFault is null && (last < 0 || Driven[last].High != high))
        {
            Driven.Add((site.NowMs, output.Name, high));
        }

        return OutputFault;
    }

    public long ReadExternal(int channel, out string? fault)
    {
        fault = null;
        return FixedPoint.From(Reading);
    }

    public int AgeSeconds(int channel) => Age;

    public int FreeBytes() => Memory;

    public void Write(string line) => Log.Add(line);

    public int Below(int limit) => _random.Next(limit);

    public void OpenI2c(int sdaPin, int sclPin, int address)
    {
    }

    public bool Transfer(byte[] write, byte[] read) => false;

    public int ReadAdc(int channel) => 0;

    private sealed class Uptime(SiteNode node) : IClock
    {
        public long NowMs => node.UptimeMs;
    }
}
