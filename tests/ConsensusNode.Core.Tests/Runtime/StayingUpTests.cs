using ConsensusNode.Core.Network;
using ConsensusNode.Core.Runtime;

namespace ConsensusNode.Core.Tests.Runtime;

public class StayingUpTests
{
    [Fact]
    public void A_wrong_password_is_named_once_and_retried_slowly_until_the_broker_takes_it()
    {
        var mesh = new Timeline(settings => (settings.User, settings.Password) = ("node", "hunter2"));
        Array.ForEach(mesh.Boards, board => mesh.Provision(Timeline.Config(board.Name)));
        mesh.Main.Password = "other";

        mesh.Run("50s");
        Assert.Equal(NodeCondition.Refused, mesh.A.Condition);
        Assert.Single(mesh.A.Log, "broker main:1883: wrong user name or password");

        mesh.Run("10m");
        Assert.InRange(mesh.A.Connections.Count, 20, 50);
        Assert.DoesNotContain(mesh.A.Log, line => line.Contains("hunter2", StringComparison.Ordinal));

        mesh.Main.Password = "hunter2";
        mesh.Run("90s");
        mesh.AssertAgreed();
        Assert.Equal(0, mesh.A.Reboots);
    }

    [Fact]
    public void A_broker_that_goes_silent_is_sent_little_and_then_dropped()
    {
        var mesh = Timeline.Settled();
        var restless = Timeline.Config("a", revision: 2);
        restless.HeartbeatMs = 1000;
        mesh.Provision(restless);
        mesh.Run("5s");
        FakeConnection first = Assert.Single(mesh.A.Connections);

        mesh.Main.Mood = BrokerMood.Silent;
        long silentMs = mesh.NowMs;
        mesh.Run("50s");
        Assert.True(first.IsClosed);
        Assert.Contains("broker main:1883: our own messages stopped coming back", mesh.A.Log);
        string[] late = [.. first.Published.Where(sent => sent.AtMs > silentMs + 13_000).Select(sent => sent.Topic)];
        Assert.Equal(["consensus/m/a/status", "consensus/m/a/status"], late);

        mesh.Run("2m");
        Assert.Equal(NodeCondition.NoBroker, mesh.A.Condition);
        Assert.Contains("returns no messages", mesh.A.Runtime.Problem, StringComparison.Ordinal);
        Assert.All(mesh.A.Connections.Skip(1), connection => Assert.True(connection.Published.Count <= 1));
        Timeline.AssertAgreed(Timeline.Mean, mesh.A);
        Assert.False(mesh.A.Runtime.Node.IsSettled);

        mesh.Main.Mood = BrokerMood.Working;
        mesh.Run("2m");
        mesh.AssertAgreed();
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_broker_away_for_an_hour_causes_no_reboot_and_the_mesh_returns_without_it_remembering(bool attemptsHang)
    {
        var mesh = Timeline.Settled();
        int writes = mesh.A.Flash.Writes;

        mesh.Main.Kill();
        mesh.Main.Mood = attemptsHang ? BrokerMood.Unanswering : BrokerMood.Away;
        mesh.Run("65m");
        Assert.Equal((NodeCondition.NoBroker, 0), (mesh.A.Condition, mesh.A.Reboots));
        Timeline.AssertAgreed(10, mesh.A);
        Assert.All(mesh.A.Connections.SkipLast(1), connection => Assert.True(connection.IsClosed));

        mesh.Main.Mood = BrokerMood.Working;
        mesh.Run("2m");
        mesh.AssertAgreed();
        Assert.Equal("""{"v":1,"rev":1,"ok":true}""", mesh.Main.TextOf("a", "ack"));
        Assert.Equal(writes, mesh.A.Flash.Writes);
    }

    [Fact]
    public void Attempts_back_off_to_half_a_minute_and_boards_do_not_keep_step()
    {
        var mesh = new Timeline();
        mesh.Main.Kill();
        mesh.Run("10m");

        long[] times = [.. mesh.A.Connections.Select(connection => connection.OpenedMs)];
        long[] gaps = [.. times.Zip(times.Skip(1), (before, after) => after - before)];
        Assert.InRange(gaps[0], 250, 1500);
        Assert.All(gaps.Skip(7), gap => Assert.InRange(gap, 15_000, 30_500));
        Assert.True(times.Intersect(mesh.B.Connections.Select(connection => connection.OpenedMs)).Count() < times.Length / 4);
    }

    [Theory]
    [InlineData("2s", "3s", true)]
    [InlineData("20s", "10s", true)]
    [InlineData("70s", "4s", false)]
    public void Flapping_WiFi_needs_no_reboot_and_short_gaps_keep_the_connection(string off, string on, bool keepsConnection)
    {
        var mesh = Timeline.Settled();
        for (int flap = 0; flap < 60; flap++)
        {
            mesh.A.Wifi = false;
            mesh.Run(off);
            Assert.Equal(NodeCondition.NoWifi, mesh.A.Condition);
            Assert.All(mesh.A.Connections, connection => Assert.InRange(connection.Outbound.Count, 0, 6));
            mesh.A.Wifi = true;
            mesh.Run(on);
        }

        mesh.Run("90s");
        mesh.AssertAgreed();
        Assert.Equal((keepsConnection, 0), (mesh.A.Connections.Count == 1, mesh.A.Reboots));
    }

    [Theory]
    [InlineData("15s", true)]
    [InlineData("55s", false)]
    public void A_freeze_of_all_threads_is_not_held_against_the_broker(string freeze, bool linksOutlastIt)
    {
        var mesh = Timeline.Settled();
        FakeConnection connection = mesh.A.Connections[0];
        for (int sent = connection.Published.Count; connection.Published.Count == sent;)
        {
            mesh.Run("50ms");
        }

        // Its heartbeat is still in the queue, and the loop is the first thread to wake.
        mesh.A.Frozen = true;
        mesh.Run(freeze);
        Assert.Equal(linksOutlastIt ? 2 : 1, mesh.B.Runtime.Node.LiveLinks);
        mesh.A.Frozen = false;
        int before = connection.Published.Count;
        mesh.A.Runtime.Poll(mesh.NowMs);
        mesh.Run("2s");

        // The ticks that it missed are not made up in a burst.
        Assert.InRange(connection.Published.Count - before, 0, linksOutlastIt ? 2 : 9);
        mesh.Run("2m");
        mesh.AssertAgreed();
        Assert.Single(mesh.A.Connections);
    }

    [Fact]
    public void Steps_of_the_calendar_change_nothing_that_a_board_sends()
    {
        const long written = 1_790_000_000;
        var steady = Timeline.Settled(settings => settings.WrittenUnixSeconds = written);
        var stepped = Timeline.Settled(settings => settings.WrittenUnixSeconds = written);
        foreach (long step in (long[])[written + 300_000_000, written + 3600, 0])
        {
            stepped.A.SetUnixSeconds(step);
            stepped.Run("90s");
            steady.Run("90s");
        }

        stepped.AssertAgreed();
        Assert.Equal(steady.A.Connections.Single().Published, stepped.A.Connections.Single().Published);

        // TLS needs a date, so the board never lets it fall before the day that it was flashed.
        Assert.InRange(stepped.A.UnixSeconds(), written, written + 90);
    }

    [Fact]
    public void The_mesh_moves_to_the_second_broker_and_back()
    {
        var mesh = Timeline.Settled(WithSpare);

        mesh.Main.Kill();
        mesh.Run("3s");
        Assert.All(mesh.Boards, board => Assert.Equal("spare", board.Runtime.Broker.Host));
        mesh.Run("5m");
        mesh.AssertAgreed();

        mesh.Main.Mood = BrokerMood.Working;
        mesh.Run("32s");
        Assert.All(mesh.Boards, board => Assert.Equal("main", board.Runtime.Broker.Host));
        mesh.Run("60s");
        mesh.AssertAgreed();
        Assert.All(mesh.Boards, board => Assert.Equal(1, board.OpenClients()));
    }

    [Fact]
    public void A_first_broker_that_accepts_but_does_not_work_never_lures_a_board_off_the_second()
    {
        var mesh = Timeline.Settled(WithSpare);
        mesh.Main.Mood = BrokerMood.Silent;
        mesh.Run("20m");

        mesh.AssertAgreed();
        FakeConnection fallback = Assert.Single(mesh.A.Connections, connection => connection.Session.Broker.Host == "spare");
        FakeConnection[] scouts = [.. mesh.A.Connections.Where(connection => connection.OpenedMs > fallback.OpenedMs)];
        Assert.NotEmpty(scouts);
        Assert.All(scouts, scout => Assert.Null(scout.Session.Will));
    }

    [Fact]
    public void One_lost_message_does_not_cost_the_connection()
    {
        var mesh = Timeline.Settled();
        int losses = 1;
        mesh.Main.Loses = topic => topic == "consensus/m/a/state" && losses-- > 0;
        mesh.Run("5m");

        Assert.True(losses < 0);
        mesh.AssertAgreed();
        Assert.Single(mesh.A.Connections);
    }

    [Fact]
    public void A_late_will_is_answered_with_the_birth_message()
    {
        var mesh = Timeline.Settled();
        string birth = mesh.Main.TextOf("a", "status")!;

        mesh.Send("a", "status", """{"v":1,"boot":7,"session":1,"online":false}""");
        mesh.Run("5s");

        Assert.Equal(birth, mesh.Main.TextOf("a", "status"));
        mesh.AssertAgreed();
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_node_that_stops_is_offline_and_is_left_out_of_the_mean(bool clean)
    {
        var mesh = Timeline.Settled();
        mesh.C.Runtime.Stop(clean);
        mesh.Run("60s");

        Assert.EndsWith("\"online\":false}", mesh.Main.TextOf("c", "status"), StringComparison.Ordinal);
        Assert.Single(mesh.C.Connections);
        Timeline.AssertAgreed(15, mesh.A, mesh.B);
    }

    private static void WithSpare(NetworkSettings settings) =>
        settings.Brokers = [new() { Host = "main" }, new() { Host = "spare" }];
}
