using ConsensusNode.Common;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Direct;

namespace ConsensusNode.Core.Tests.Runtime;

/// <summary>A datagram as it was sent.</summary>
internal sealed record Packet(long SentMs, long From, long To, byte[] Bytes);

/// <summary>
/// Whole nodes in a ring, two brokers and a network for datagrams, on a fake clock. A node can be given more links, and
/// anything else, by editing its configuration.
/// </summary>
internal sealed class Site : IClock
{
    public const double Tolerance = 0.1;

    private const int StepMs = 50;

    private readonly PriorityQueue<Packet, (long, int)> _inFlight = new();
    private readonly Random _random;
    private int _addresses;

    public Site(double[] readings, Action<NodeConfig>? edit = null, int seed = 1)
    {
        _random = new Random(seed);
        Nodes = [.. readings.Select((reading, i) => new SiteNode(NameOf(i), this, _random.Next()) { Reading = reading })];
        for (int i = 0; i < Nodes.Length; i++)
        {
            int[] ring = [(i + Nodes.Length - 1) % Nodes.Length, (i + 1) % Nodes.Length];
            Nodes[i].Config = new NodeConfig
            {
                Name = NameOf(i),
                Revision = 1,
                Channels = [new() { Name = "t" }],
                Links = [.. ring.Distinct().Except([i]).Select(other => new LinkConfig { Neighbour = NameOf(other) })],
                Sensor = new() { Kind = SensorKind.External },
            };
            edit?.Invoke(Nodes[i].Config);
        }
    }

    public long NowMs { get; private set; }

    public FakeBroker Main { get; } = new();

    public FakeBroker Spare { get; } = new();

    public SiteNode[] Nodes { get; }

    public SiteNode A => Nodes[0];

    public SiteNode B => Nodes[1];

    public SiteNode C => Nodes[2];

    public double Mean => Nodes.Where(node => node.IsPowered).Average(node => node.Reading);

    public List<Packet> Sent { get; } = [];

    public Func<Packet, bool> Loses { get; set; } = _ => false;

    public int DatagramDelayMs { get; set; }

    /// <summary>Runs after every step, for what must hold at every moment.</summary>
    public Action? Always { get; set; }

    /// <summary>Provisions every node, and waits until they agree.</summary>
    public Site Start()
    {
        Array.ForEach(Nodes, node => node.Provision());
        Run("90s");
        AssertAgreed();
        return this;
    }

    public long NewEndpoint() => ((0x0A00_0000L + ++_addresses) << 16) + Datagram.Port;

    public void LoseShare(double share) => Loses = _ => _random.NextDouble() < share;

    public void Send(long from, long to, byte[] bytes)
    {
        var packet = new Packet(NowMs, from, to, bytes);
        Sent.Add(packet);
        if (!Loses(packet))
        {
            _inFlight.Enqueue(packet, (NowMs + DatagramDelayMs, Sent.Count));
        }
    }

    public void AssertAgreed(double tolerances = 2) => Assert.All(Nodes.Where(node => node.IsPowered), node =>
    {
        Assert.Equal(Mean, node.Estimate, tolerances * Tolerance);
        Assert.True(node.Runtime.Node.IsSettled, $"{node.Name} has not settled.");
    });

    public void Run(string duration)
    {
        Assert.True(Durations.TryParse(duration, out TimeSpan span));
        Run((long)span.TotalMilliseconds);
    }

    public void Run(long durationMs)
    {
        for (long endMs = NowMs + durationMs; NowMs < endMs; NowMs += StepMs)
        {
            while (_inFlight.TryPeek(out _, out (long AtMs, int) due) && due.AtMs <= NowMs)
            {
                Packet packet = _inFlight.Dequeue();
                foreach (SiteNode node in Nodes.Where(node => packet.To == Datagram.Everyone || packet.To == node.Endpoint))
                {
                    node.Deliver(packet.Bytes, packet.From);
                }
            }

            Array.ForEach(Nodes, node => node.Step());
            Always?.Invoke();
        }
    }

    private static string NameOf(int place) => ((char)('a' + place)).ToString();
}
