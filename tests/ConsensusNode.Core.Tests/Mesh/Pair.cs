using System.Text;
using ConsensusNode.Common;
using ConsensusNode.Common.Messages;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Mesh;
using ConsensusNode.Core.Messages;

namespace ConsensusNode.Core.Tests.Mesh;

/// <summary>
/// Node a reads 20 and node b reads 24. What one sends, the other hears before the next tick, unless it is deaf.
/// </summary>
internal sealed class Pair
{
    public const int TickMs = 250;
    public const int BootOfA = 11;
    public const int BootOfB = 722;

    // With room for the rounding of doubles.
    private const double OneTolerance = 0.1 + 1e-9;

    public Pair()
    {
        A = new End(this, "a", "b", 20, boot: BootOfA);
        B = new End(this, "b", "a", 24, boot: BootOfB);
    }

    public End A { get; }

    public End B { get; }

    public long NowMs { get; set; }

    public static Pair Settled()
    {
        var pair = new Pair();
        pair.Run(seconds: 290);
        pair.AssertAgreed(22);
        return pair;
    }

    public static byte[] Bytes(string text) => Encoding.UTF8.GetBytes(text);

    public static byte[] Will(int boot, int session) => Bytes(StatusMessage.Text(online: false, boot, session));

    public void Run(double seconds)
    {
        for (long endMs = NowMs + (long)(seconds * 1000); NowMs < endMs; NowMs += TickMs)
        {
            byte[]? fromA = A.Tick();
            byte[]? fromB = B.Tick();
            A.Hear(fromA, fromB);
            B.Hear(fromB, fromA);
        }
    }

    public void RunUntilBSends()
    {
        for (int sent = B.Sent.Count; B.Sent.Count == sent;)
        {
            Run(0.25);
        }
    }

    public void AssertAgreed(double mean)
    {
        Assert.Equal((1, 1), (A.Node.LiveLinks, B.Node.LiveLinks));
        Assert.Equal(mean, A.Estimate, OneTolerance);
        Assert.Equal(mean, B.Estimate, OneTolerance);
    }

    internal sealed class End
    {
        private readonly Pair _pair;
        private readonly string _name;
        private readonly string _other;
        private double _reading;

        public End(Pair pair, string name, string other, double reading, int boot)
        {
            (_pair, _name, _other, _reading) = (pair, name, other, reading);
            Reboot(boot);
        }

        public MeshNode Node { get; private set; } = null!;

        public List<byte[]> Sent { get; } = [];

        public bool Deaf { get; set; }

        public bool Off { get; set; }

        public double Estimate => FixedPoint.ToDouble(Node.Estimate(0));

        public NodeState Last => MessageReader.ReadState(Sent[^1])!;

        public string LastText => Encoding.UTF8.GetString(Sent[^1]);

        public NodeConfig Config() =>
            new() { Name = _name, Channels = [new() { Name = "t" }], Links = [new() { Neighbour = _other }] };

        public void Reboot(int boot)
        {
            Node = new MeshNode(Config(), boot, _pair.NowMs);
            Node.Connected(1, _pair.NowMs);
            Read(_reading);
        }

        public void Read(double reading) => Node.SetReading(0, FixedPoint.From(_reading = reading));

        public void Receive(byte[] state) => Node.ReceiveState(_other, state, _pair.NowMs);

        public void ReceiveStatus(byte[] status) => Node.ReceiveStatus(_other, status, _pair.NowMs);

        public byte[]? Tick()
        {
            byte[]? message = Off ? null : Node.Tick(_pair.NowMs);
            if (message is not null)
            {
                Sent.Add(message);
            }

            return message;
        }

        public void Hear(byte[]? echo, byte[]? other)
        {
            if (echo is not null)
            {
                Node.ReceiveState(_name, echo, _pair.NowMs);
            }

            if (other is not null && !Deaf && !Off)
            {
                Receive(other);
            }
        }
    }
}
