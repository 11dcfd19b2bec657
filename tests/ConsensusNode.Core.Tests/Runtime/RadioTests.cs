using ConsensusNode.Core.Runtime;

namespace ConsensusNode.Core.Tests.Runtime;

/// <summary>When a board disturbs its own Wi-Fi: to rejoin it, or to measure the signal.</summary>
public class RadioTests
{
    [Fact]
    public void The_signal_is_measured_once_the_links_have_settled_and_then_hourly()
    {
        var mesh = Timeline.Settled();
        mesh.Run("65m");
        Assert.Equal([2, 62], mesh.A.ScansMs.Select(atMs => atMs / 60_000));
    }

    [Fact]
    public void Rejoins_grow_rarer_while_the_broker_stays_away_and_start_afresh_after_it_returns()
    {
        var board = new TestBoard("a", new Timeline(), 1);
        var recovery = new Recovery(board, board.Flash, board);
        Pass(recovery, 30 * 24 * 60, connected: false);
        Assert.Equal((11, 0), (board.Rejoins, board.Reboots));

        Pass(recovery, 1, connected: true);
        Pass(recovery, 15, connected: false);
        Assert.Equal(12, board.Rejoins);
    }

    [Fact]
    public void What_rejoining_leaks_is_bounded_by_a_reboot()
    {
        var board = new TestBoard("a", new Timeline(), 1);
        var recovery = new Recovery(board, board.Flash, board);
        for (int outage = 0; outage < 65; outage++)
        {
            Assert.Equal(0, board.Reboots);
            Pass(recovery, 1, connected: true);
            Pass(recovery, 15, connected: false);
        }

        Assert.Equal((64, 1), (board.Rejoins, board.Reboots));
        Assert.Equal("too many Wi-Fi rejoins", new Recovery(board, board.Flash, board).LastReboot);
    }

    [Fact]
    public void A_mesh_that_runs_directly_is_left_alone()
    {
        Timeline mesh = Direct();
        mesh.Main.Kill();
        mesh.Run("65m");

        Assert.All(mesh.Boards, board => Assert.Equal((0, 0, 0), (board.Rejoins, board.Reboots, board.ScansMs.Count)));
        Assert.All(mesh.Boards, board => Assert.True(board.Runtime.IsDirect && board.Runtime.Node.IsSettled));
        Timeline.AssertAgreed(Timeline.Mean, mesh.Boards);
    }

    [Fact]
    public void Lookups_that_stop_a_board_take_a_tenth_of_its_time_at_most_while_it_links_directly()
    {
        const int lookupMs = 7000;
        Timeline mesh = Direct();
        mesh.A.LookupMs = lookupMs;
        mesh.Main.Kill();
        mesh.Run("2m");
        int before = mesh.A.Connections.Count;
        mesh.Run("20m");
        Assert.InRange((mesh.A.Connections.Count - before) * lookupMs, 1, 20 * 60_000 / 10);

        mesh.A.LookupMs = 0;
        mesh.Main.Mood = BrokerMood.Working;
        mesh.Run("3m");
        mesh.AssertAgreed();
    }

    private static Timeline Direct()
    {
        var mesh = new Timeline(settings => settings.DirectKey = new byte[32]);
        foreach (TestBoard board in mesh.Boards)
        {
            var config = Timeline.Config(board.Name);
            config.Direct = true;
            mesh.Provision(config);
        }

        mesh.Run("60s");
        mesh.AssertAgreed();
        return mesh;
    }

    private static void Pass(Recovery recovery, int minutes, bool connected)
    {
        for (int minute = 0; minute < minutes; minute++)
        {
            recovery.Observe(online: true, connected, mayOpenClient: true);
            recovery.EveryMinute(0);
        }
    }
}
