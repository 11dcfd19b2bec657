using ConsensusNode.Common.Messages;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Numbers;

namespace ConsensusNode.Core.Tests.Mesh;

public class LinkTests
{
    [Fact]
    public void A_link_is_up_once_each_end_has_named_the_others_boot()
    {
        var pair = new Pair();
        pair.Run(0.25);
        Assert.Equal((0, 0), (pair.A.Node.LiveLinks, pair.B.Node.LiveLinks));
        pair.Run(0.25);
        Assert.Equal((1, 1), (pair.A.Node.LiveLinks, pair.B.Node.LiveLinks));
    }

    [Fact]
    public void A_link_that_works_one_way_never_counts_and_costs_little()
    {
        var pair = new Pair();
        pair.B.Deaf = true;
        pair.Run(3600);
        Assert.Equal((0, 20, 0, 24), (pair.A.Node.LiveLinks, pair.A.Estimate, pair.B.Node.LiveLinks, pair.B.Estimate));
        Assert.InRange(pair.A.Sent.Count, 60, 75);

        pair.B.Deaf = false;
        pair.Run(300);
        pair.AssertAgreed(22);
    }

    [Fact]
    public void A_link_whose_total_is_full_starts_again()
    {
        Pair pair = Pair.Settled();
        int before = pair.A.Sent.Count;
        for (int swing = 0; swing < 20; swing++)
        {
            pair.A.Read(swing % 2 == 0 ? 1e9 : -1e9);
            pair.B.Read(swing % 2 == 0 ? -1e9 : 1e9);
            pair.Run(20);
        }

        Assert.Contains(pair.A.Sent.Skip(before), sent => !MessageReader.ReadState(sent)!.Links.Single().Up);
        pair.A.Read(20);
        pair.B.Read(24);
        pair.Run(300);
        pair.AssertAgreed(22);
    }

    [Fact]
    public void A_dead_nodes_retained_message_makes_no_link()
    {
        Pair pair = Pair.Settled();
        pair.B.Off = true;
        pair.A.Node.Connected(2, pair.NowMs);
        pair.A.Receive(pair.B.Sent[^1]);
        pair.Run(1);
        Assert.Equal((0, 0), (pair.A.Node.LiveLinks, pair.A.Node.Rejected));
    }

    [Fact]
    public void A_will_stops_the_link_at_once_and_ends_it_in_three_seconds()
    {
        Pair pair = Pair.Settled();
        pair.B.Off = true;
        pair.A.ReceiveStatus(Pair.Will(Pair.BootOfB, session: 1));
        pair.Run(0.25);
        Assert.Contains("\"live\":0", pair.A.LastText, StringComparison.Ordinal);
        Assert.NotEqual(0, pair.A.Node.Flow(0, 0));
        pair.Run(3);
        Assert.Equal((0, false), (pair.A.Node.Flow(0, 0), pair.A.Last.Links.Single().Up));
    }

    [Theory]
    [InlineData(true, false)]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, true)]
    public void A_link_between_the_same_two_boots_resumes_where_it_stopped(bool bothDrop, bool will)
    {
        Pair pair = Pair.Settled();
        (long flow, double estimate) = (pair.A.Node.Flow(0, 0), pair.A.Estimate);
        Pair.End[] dropped = bothDrop ? [pair.A, pair.B] : [pair.A];
        Array.ForEach(dropped, end => end.Node.Disconnected(pair.NowMs));
        pair.Run(20);
        Array.ForEach(dropped, end => end.Node.Connected(2, pair.NowMs));
        if (will)
        {
            pair.B.ReceiveStatus(Pair.Will(Pair.BootOfA, session: 1));
        }

        // What the broker retained.
        pair.A.Receive(pair.B.Sent[^1]);
        for (int tick = 0; tick < 40; tick++)
        {
            pair.Run(0.25);
            Assert.Equal((flow, -flow, estimate), (pair.A.Node.Flow(0, 0), pair.B.Node.Flow(0, 0), pair.A.Estimate));
        }

        pair.AssertAgreed(22);
        Assert.Equal((true, true, 0), (pair.A.Node.IsSettled, pair.B.Node.IsSettled, pair.A.Node.Rejected));
    }

    [Theory]
    [InlineData(200)]
    [InlineData(6000)]
    public void A_suspended_link_that_is_not_answered_ends_within_about_a_minute_at_any_delay(int delayMs)
    {
        Pair pair = Pair.Settled();
        NodeConfig config = pair.A.Config();
        config.DelayMs = delayMs;
        pair.A.Node.Apply(config, pair.NowMs);
        pair.B.Off = true;
        pair.A.Node.Connected(2, pair.NowMs);
        pair.Run(40);
        Assert.NotEqual(0, pair.A.Node.Flow(0, 0));
        pair.Run(25);
        Assert.Equal(0, pair.A.Node.Flow(0, 0));
    }

    [Fact]
    public void A_suspended_link_starts_from_nothing_if_the_other_end_has_given_it_up()
    {
        Pair pair = Pair.Settled();
        pair.A.Node.Disconnected(pair.NowMs);
        pair.B.ReceiveStatus(Pair.Will(Pair.BootOfA, session: 1));
        pair.B.Read(30);
        pair.Run(60);
        pair.A.Node.Connected(2, pair.NowMs);
        pair.Run(30);
        pair.AssertAgreed(25);
    }

    [Theory]
    [InlineData(Pair.BootOfB, 1)]
    [InlineData(21, 5)]
    public void A_late_will_does_not_cancel_a_newer_connection(int boot, int session)
    {
        Pair pair = Pair.Settled();
        pair.B.Node.Connected(2, pair.NowMs);
        pair.Run(30);
        pair.A.ReceiveStatus(Pair.Will(boot, session));
        pair.AssertAgreed(22);
    }

    [Fact]
    public void A_silent_neighbour_is_asked_before_it_is_given_up()
    {
        Pair pair = Pair.Settled();
        pair.RunUntilBSends();
        pair.B.Off = true;
        pair.Run(80);
        Assert.Equal(1, pair.A.Node.LiveLinks);
        pair.Run(10);
        Assert.Equal((0, 0), (pair.A.Node.LiveLinks, pair.A.Node.Flow(0, 0)));
    }

    [Fact]
    public void A_lost_heartbeat_is_asked_for_and_leaves_the_link_alone()
    {
        Pair pair = Pair.Settled();
        int before = pair.A.Sent.Count;
        for (int round = 0; round < 10; round++)
        {
            pair.RunUntilBSends();
            pair.A.Deaf = true;
            pair.Run(70);
            pair.A.Deaf = false;
            int sent = pair.B.Sent.Count;
            pair.Run(3);
            Assert.Equal(sent + 1, pair.B.Sent.Count);
        }

        Assert.All(pair.A.Sent.Skip(before), sent => Assert.True(Common.Messages.MessageReader.ReadState(sent)!.Links[0].Up));
    }

    [Fact]
    public void A_lost_event_is_sent_again_when_the_neighbour_shows_that_it_missed_it()
    {
        Pair pair = Pair.Settled();
        pair.RunUntilBSends();
        pair.A.Deaf = true;
        pair.B.Read(26);
        pair.Run(20);
        pair.A.Deaf = false;
        pair.A.Node.Telemetry.Fault = "makes it publish";
        int before = pair.B.Sent.Count;
        pair.Run(0.5);
        Assert.Equal(before + 1, pair.B.Sent.Count);
        pair.Run(300);
        pair.AssertAgreed(23);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Either_end_may_reboot_without_a_will(bool owner)
    {
        Pair pair = Pair.Settled();
        Pair.End end = owner ? pair.A : pair.B;
        end.Reboot(333);
        end.Read(owner ? 10 : 14);
        pair.Run(1);
        Assert.Equal((1, 1), (pair.A.Node.LiveLinks, pair.B.Node.LiveLinks));
        pair.Run(300);
        pair.AssertAgreed(17);
    }

    [Fact]
    public void Nodes_with_different_tolerances_do_not_link_until_both_have_the_change()
    {
        Pair pair = Pair.Settled();
        pair.A.Node.Apply(Finer(pair.A.Config()), pair.NowMs);
        pair.Run(100);
        Assert.Equal((0, 0), (pair.A.Node.LiveLinks, pair.B.Node.LiveLinks));
        Assert.Equal(22, pair.A.Estimate, 0.1);
        Assert.Equal(0, pair.A.Node.Rejected + pair.B.Node.Rejected);

        pair.B.Node.Apply(Finer(pair.B.Config()), pair.NowMs);
        pair.Run(30);
        pair.AssertAgreed(22);

        static NodeConfig Finer(NodeConfig config)
        {
            config.Channels[0].Tolerance = Fixed.One / 50;
            return config;
        }
    }

    [Fact]
    public void A_link_keeps_its_flow_when_others_are_added_around_it()
    {
        Pair pair = Pair.Settled();
        long flow = pair.A.Node.Flow(0, 0);
        NodeConfig config = pair.A.Config();
        config.Links = [new() { Neighbour = "absent" }, .. config.Links];
        pair.A.Node.Apply(config, pair.NowMs);
        pair.Run(0.25);
        Assert.Equal(-2, Common.FixedPoint.ToDouble(flow), 0.15);
        Assert.Equal((0, flow), (pair.A.Node.Flow(0, 0), pair.A.Node.Flow(1, 0)));
        pair.AssertAgreed(22);
    }

    [Fact]
    public void A_relay_learns_the_average_adds_nothing_and_gives_it_up_when_no_reading_is_left()
    {
        Pair pair = Pair.Settled();
        pair.B.Read(double.NaN);
        pair.Run(30);
        pair.AssertAgreed(20);
        Assert.Null(pair.B.Last.Reading["t"]);

        pair.A.Read(double.NaN);
        pair.Run(30);
        Assert.Equal((null, null), (pair.A.Last.Estimate["t"], pair.B.Last.Estimate["t"]));

        pair.B.Read(-5);
        pair.Run(30);
        pair.AssertAgreed(-5);
    }
}
