using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Mesh;
using ConsensusNode.Core.Numbers;

namespace ConsensusNode.Core.Tests.Mesh;

public class LoopTests
{
    [Fact]
    public void A_settled_node_sends_one_heartbeat_a_minute()
    {
        Pair pair = Pair.Settled();
        int before = pair.A.Sent.Count;
        pair.Run(3600);
        Assert.Equal(60, pair.A.Sent.Count - before);
    }

    [Fact]
    public void A_lasting_error_of_one_tolerance_fires_and_a_brief_one_of_two_does_not()
    {
        MeshNode node = Alone();
        node.SetReading(0, 20_200_000);
        Assert.Null(node.Tick(250));
        node.SetReading(0, 20_000_000);
        Assert.Equal(0, Sends(node, 500, 20_000));
        node.SetReading(0, 20_094_000);
        Assert.Equal(0, Sends(node, 20_000, 40_000));
        node.SetReading(0, 20_100_000);
        Assert.Equal(1, Sends(node, 40_000, 55_000));
        Assert.Equal(20_100_000, node.Estimate(0));
    }

    [Fact]
    public void Early_calls_do_nothing_and_late_ones_keep_to_the_grid()
    {
        MeshNode node = Alone();
        node.SetReading(0, 30 * Fixed.One);
        Assert.Null(node.Tick(249));
        Assert.NotNull(node.Tick(310));
        Assert.Equal(500, node.NextTickMs);
        Assert.NotNull(node.Tick(615_100));
        Assert.Equal(615_250, node.NextTickMs);
        Assert.Equal(0, Sends(node, 615_101, 620_000));
    }

    [Fact]
    public void A_freeze_in_the_middle_of_a_change_causes_no_overshoot()
    {
        Pair pair = Pair.Settled();
        pair.B.Read(44);
        pair.RunUntilBSends();
        pair.NowMs += 15_000;
        for (int tick = 0; tick < 240; tick++)
        {
            pair.Run(0.25);
            Assert.InRange(pair.A.Estimate, 20, 44);
        }

        pair.AssertAgreed(32);
    }

    [Fact]
    public void A_paused_node_keeps_its_news_for_later()
    {
        Pair pair = Pair.Settled();
        int before = pair.A.Sent.Count;
        pair.A.Node.Paused = true;
        pair.A.Read(22);
        pair.Run(5);
        Assert.Equal(before, pair.A.Sent.Count);
        pair.A.Node.Paused = false;
        pair.Run(30);
        pair.AssertAgreed(23);
    }

    [Theory]
    [InlineData(5000, true)]
    [InlineData(300, false)]
    public void The_echo_of_its_own_message_shows_a_slow_network(int delayMs, bool slow)
    {
        var node = new MeshNode(Config(), 1, 0);
        node.Connected(1, 0);
        node.ReceiveState("a", node.Tick(0), delayMs);
        Assert.Equal(slow, node.IsNetworkSlow);
        Assert.Equal(slow, node.Tick(delayMs) is { } news && Common.Messages.MessageReader.ReadState(news)!.Slow);
    }

    [Fact]
    public void One_stalled_echo_is_not_a_slow_network()
    {
        Pair pair = Pair.Settled();
        pair.A.Node.Telemetry.Fault = "news";
        pair.A.Node.ReceiveState("a", pair.A.Tick()!, pair.NowMs + 15_000);
        Assert.False(pair.A.Node.IsNetworkSlow);
    }

    [Fact]
    public void A_tick_that_sends_nothing_allocates_nothing_even_while_flows_move()
    {
        Pair pair = Pair.Settled();
        pair.B.Read(30);
        pair.RunUntilBSends();
        (int silent, int moving) = (0, 0);
        for (long nowMs = pair.NowMs; nowMs < pair.NowMs + 60_000; nowMs += Pair.TickMs)
        {
            long flow = pair.A.Node.Flow(0, 0);
            long before = GC.GetAllocatedBytesForCurrentThread();
            pair.A.Node.SetReading(0, (20 * Fixed.One) + nowMs);
            bool sent = pair.A.Node.Tick(nowMs) is not null;
            Assert.True(sent || GC.GetAllocatedBytesForCurrentThread() == before);
            silent += sent ? 0 : 1;
            moving += !sent && pair.A.Node.Flow(0, 0) != flow ? 1 : 0;
        }

        Assert.True(silent > 100 && moving > 10, $"{silent} silent ticks, {moving} of them with a moving flow");
    }

    private static NodeConfig Config() => new() { Name = "a", Channels = [new() { Name = "t" }], Links = [] };

    private static MeshNode Alone()
    {
        var node = new MeshNode(Config(), 1, 0);
        node.Connected(1, 0);
        node.SetReading(0, 20 * Fixed.One);
        Assert.NotNull(node.Tick(0));
        return node;
    }

    private static int Sends(MeshNode node, int fromMs, int untilMs) =>
        Enumerable.Range(fromMs, untilMs - fromMs).Count(ms => node.Tick(ms) is not null);
}
