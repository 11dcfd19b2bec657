using ConsensusNode.Common;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Mesh;

namespace ConsensusNode.Core.Tests.Mesh;

/// <summary>Nodes n0, n1 and so on, with one channel. What one sends, its neighbours hear before the next tick.</summary>
internal sealed class SmallMesh
{
    private readonly NodeConfig[] _configs;
    private readonly double[] _readings;
    private int _boots;

    /// <param name="readings">NaN makes a relay.</param>
    /// <param name="linked">Asked with the lower number first.</param>
    public SmallMesh(double[] readings, Func<int, int, bool> linked, double outlier = 0, int holdMs = NodeConfig.DefaultHoldMs)
    {
        _readings = [.. readings];
        IEnumerable<int> all = Enumerable.Range(0, readings.Length);
        _configs =
        [
            .. all.Select(i => new NodeConfig
            {
                Name = $"n{i}",
                HoldMs = holdMs,
                Channels = [new() { Name = "t", Outlier = FixedPoint.From(outlier) }],
                Links =
                [
                    .. all.Where(j => j != i && linked(Math.Min(i, j), Math.Max(i, j)))
                        .Select(j => new LinkConfig { Neighbour = $"n{j}" }),
                ],
            }),
        ];
        Nodes = new MeshNode[readings.Length];
        Off = new bool[readings.Length];
        Last = new byte[readings.Length][];
        foreach (int i in all)
        {
            Reboot(i);
        }
    }

    public MeshNode[] Nodes { get; }

    public bool[] Off { get; }

    public byte[][] Last { get; }

    public long NowMs { get; private set; }

    /// <summary>What a receiver gets of a sender's message.</summary>
    public Func<int, int, byte[], byte[]> Wire { get; set; } = (_, _, message) => message;

    public IEnumerable<int> Running => Enumerable.Range(0, Nodes.Length).Where(i => !Off[i]);

    public int[] Aside => [.. Running.Where(i => Nodes[i].IsSetAside(0))];

    public static bool Line(int a, int b) => b == a + 1;

    public static bool Star(int a, int b) => a == 0 && b > 0;

    /// <summary>A ring with links across it: three to a node.</summary>
    public static Func<int, int, bool> Wheel(int nodes) => (a, b) => b - a == 1 || b - a == nodes - 1 || b - a == nodes / 2;

    public double Estimate(int node) => FixedPoint.ToDouble(Nodes[node].Estimate(0));

    public void Read(int node, double reading) => Nodes[node].SetReading(0, FixedPoint.From(_readings[node] = reading));

    public void Reboot(int node)
    {
        Nodes[node] = new MeshNode(_configs[node], ++_boots, NowMs);
        Nodes[node].Connected(1, NowMs);
        Off[node] = false;
        Read(node, _readings[node]);
    }

    /// <summary>Cuts a node's power, and delivers its will.</summary>
    public void Kill(int node)
    {
        Off[node] = true;
        byte[] will = Pair.Will(Nodes[node].Boot, Nodes[node].Session);
        Array.ForEach(Nodes, other => other.ReceiveStatus($"n{node}", will, NowMs));
    }

    public SmallMesh Run(double seconds, Action? afterEachTick = null)
    {
        for (long endMs = NowMs + (long)(seconds * 1000); NowMs < endMs; NowMs += Pair.TickMs)
        {
            foreach ((int from, byte[]? message) in Running.Select(i => (i, Nodes[i].Tick(NowMs))).ToList())
            {
                Last[from] = message ?? Last[from];
                foreach (int to in message is null ? [] : Running)
                {
                    Nodes[to].ReceiveState($"n{from}", Wire(from, to, message!), NowMs);
                }
            }

            afterEachTick?.Invoke();
        }

        return this;
    }

    public void AssertSettledAt(double mean) => Assert.All(Running, i =>
    {
        Assert.True(Nodes[i].IsSettled);
        Assert.Equal(mean, Estimate(i), 0.2);
    });
}
