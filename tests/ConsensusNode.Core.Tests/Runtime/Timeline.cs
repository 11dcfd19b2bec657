using System.Text;
using ConsensusNode.Common;
using ConsensusNode.Common.Messages;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Network;
using ConsensusNode.Core.Runtime;

namespace ConsensusNode.Core.Tests.Runtime;

/// <summary>Boards and two brokers on a fake clock. The mesh is a triangle that reads 10, 20 and 36, so its mean is 22.</summary>
internal sealed class Timeline : IClock
{
    public const double Mean = 22;

    private const int StepMs = 50;
    private const double TwoTolerances = 0.2;

    private static readonly double[] Readings = [10, 20, 36];

    /// <param name="edit">Changes each board's settings before they are flashed.</param>
    public Timeline(Action<NetworkSettings>? edit = null)
    {
        Boards = [new("a", this, 1), new("b", this, 2), new("c", this, 3)];
        foreach (TestBoard board in Boards)
        {
            NetworkSettings settings = Settings(board.Name);
            edit?.Invoke(settings);
            board.Flash.Files[NetworkSettings.FileName] = SettingsCodec.Write(settings);
        }
    }

    public long NowMs { get; set; }

    public FakeBroker Main { get; } = new();

    public FakeBroker Spare { get; } = new();

    public TestBoard[] Boards { get; }

    public TestBoard A => Boards[0];

    public TestBoard B => Boards[1];

    public TestBoard C => Boards[2];

    public static NetworkSettings Settings(string node) => new() { Mesh = "m", Node = node, Brokers = [new() { Host = "main" }] };

    public static NodeConfig Config(string node, int revision = 1) => new()
    {
        Name = node,
        Revision = revision,
        Channels = [new() { Name = "t" }],
        Links = [.. "abc".Select(name => new LinkConfig { Neighbour = name.ToString() }).Where(link => link.Neighbour != node)],
        Sensor = new() { Kind = SensorKind.Generated, Level = FixedPoint.From(Readings[node[0] - 'a']), Swing = 0 },
    };

    /// <summary>A mesh that has been provisioned and agrees.</summary>
    public static Timeline Settled(Action<NetworkSettings>? edit = null)
    {
        var timeline = new Timeline(edit);
        Array.ForEach(timeline.Boards, board => timeline.Provision(Config(board.Name)));
        timeline.Run("60s");
        timeline.AssertAgreed();
        return timeline;
    }

    public static void AssertAgreed(double mean, params TestBoard[] boards) =>
        Assert.All(boards, board => Assert.Equal(mean, board.Estimate, TwoTolerances));

    public void AssertAgreed()
    {
        Assert.All(Boards, board => Assert.Equal((NodeCondition.Running, 2), (board.Condition, board.Runtime.Node.LiveLinks)));
        Assert.All(Boards, board => Assert.Empty(board.Errors));
        AssertAgreed(Mean, Boards);
    }

    public void Provision(NodeConfig config) => Main.Publish($"consensus/m/{config.Name}/config", ConfigCodec.Write(config));

    public void Send(string node, string leaf, string text) =>
        Main.Publish($"consensus/m/{node}/{leaf}", Encoding.UTF8.GetBytes(text));

    public NodeState StateOf(string node) => MessageReader.ReadState(Main.Retained[$"consensus/m/{node}/state"])!;

    public void Run(string duration)
    {
        Assert.True(Durations.TryParse(duration, out TimeSpan span));
        for (long endMs = NowMs + (long)span.TotalMilliseconds; NowMs < endMs; NowMs += StepMs)
        {
            Array.ForEach(Boards, board => board.Step());
        }
    }
}
