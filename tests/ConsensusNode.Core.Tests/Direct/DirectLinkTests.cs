using System.Text;
using ConsensusNode.Core.Direct;
using ConsensusNode.Core.Tests.Outputs;
using ConsensusNode.Core.Tests.Runtime;

namespace ConsensusNode.Core.Tests.Direct;

/// <summary>A ring of four whose mean is 22, through whatever can happen to brokers and addresses.</summary>
public class DirectLinkTests
{
    internal static Site Ring() => new([10, 20, 36, 22], config => config.Direct = true);

    [Fact]
    public void While_a_broker_works_a_few_datagrams_make_it_ready_and_no_more_follow()
    {
        Site site = Ring().Start();
        int sent = site.Sent.Count;
        Assert.InRange(sent, 1, 8 * site.Nodes.Length);
        Assert.DoesNotContain(site.Sent, packet => packet.To == Datagram.Everyone);

        Warm(site);
        site.Run("10m");

        Assert.Equal(sent, site.Sent.Count);
        AssertAll(site, "ready");
    }

    [Fact]
    public void A_mesh_without_direct_links_opens_no_socket_and_they_can_be_switched_on_and_off_live()
    {
        Site site = new Site([10, 20, 36]).Start();
        Assert.DoesNotContain(site.Nodes, node => node.IsSocketOpen);
        site.Always = () => site.AssertAgreed();

        Array.ForEach(site.Nodes, node => node.Provision(config => config.Direct = true));
        site.Run("10s");
        AssertAll(site, "ready");

        Array.ForEach(site.Nodes, node => node.Provision(config => config.Direct = false));
        site.Run("10s");
        Assert.DoesNotContain(site.Nodes, node => node.IsSocketOpen);
        Assert.DoesNotMatch("direct|udp", site.A.State);
    }

    [Theory]
    [InlineData(BrokerMood.Away)]
    [InlineData(BrokerMood.Silent)]
    internal void The_mesh_carries_on_without_its_broker_and_returns_to_it_without_a_bump(BrokerMood mood)
    {
        Site site = Ring();
        site.A.Config.Outputs = [OutputTests.Fan(24, 23)];
        site.Start();

        site.Always = () => site.AssertAgreed();
        if (mood == BrokerMood.Away)
        {
            site.Main.Kill();
        }

        site.Main.Mood = mood;
        site.Run("2m");
        site.Always = null;
        AssertAll(site, "on");
        Assert.Equal(0, site.A.Switches);

        Array.ForEach(site.Nodes, node => node.Reading += 3);
        site.Run("30s");
        Assert.Equal(1, site.A.Switches);

        site.Run("1m");
        site.Always = () => site.AssertAgreed();
        site.Main.Mood = BrokerMood.Working;
        site.Run("2m");
        AssertAll(site, "ready");
        int sent = site.Sent.Count;
        site.Run("3m");
        Assert.Equal(sent, site.Sent.Count);
    }

    [Fact]
    public void A_node_that_alone_has_no_broker_stays_in_the_mesh_despite_its_will()
    {
        Site site = Ring().Start();

        site.Always = () => site.AssertAgreed();
        site.A.SetReachesBroker(false);
        site.Run("1m");
        site.Always = null;
        Assert.Equal([true, true, false, true], site.Nodes.Select(node => node.Runtime.IsDirect));
        Warm(site);

        site.Always = () => site.AssertAgreed();
        site.B.SetReachesBroker(false);
        site.Run("5s");
        site.B.SetReachesBroker(true);
        site.Run("1m");
        site.A.SetReachesBroker(true);
        site.Run("2m");
        AssertAll(site, "ready");
    }

    [Fact]
    public void Nodes_on_brokers_that_are_not_bridged_find_each_other()
    {
        Site site = Ring().Start();
        site.A.Settings.Brokers = [new() { Host = "spare" }];
        site.A.Reboot();
        site.Run("2m");

        Assert.Equal("spare", site.A.Runtime.Broker.Host);
        Warm(site);
    }

    [Fact]
    public void After_a_power_cut_it_forms_at_new_addresses_and_the_brokers_old_messages_move_nothing()
    {
        Site site = Ring();
        site.A.Config.Outputs = [OutputTests.Fan(24, 23)];
        site.Start();
        Array.ForEach(site.Nodes, node => node.PowerOff());
        site.Run("1s");
        KeyValuePair<string, byte[]>[] retained = [.. site.Main.Retained];
        site.Main.Kill();

        foreach (SiteNode node in site.Nodes)
        {
            (node.Endpoint, node.Reading) = (site.NewEndpoint(), node.Reading + 3);
            node.PowerOn();
        }

        site.Run("45s");
        Assert.Equal((true, 1), (site.A.IsHigh, site.A.Switches));
        site.Run("30s");

        site.Always = () => site.AssertAgreed();
        site.Main.Mood = BrokerMood.Working;
        Array.ForEach(retained, message => site.Main.Retained[message.Key] = message.Value);
        site.Run("2m");
        AssertAll(site, "ready");
    }

    [Fact]
    public void Addresses_may_all_change_while_the_broker_is_away()
    {
        Site site = Ring().Start();
        site.Main.Kill();
        site.Run("1m");

        site.Always = () => Assert.All(site.Nodes, node => Assert.Equal(22, node.Estimate, 3 * Site.Tolerance));
        Array.ForEach(site.Nodes, node => node.Endpoint = site.NewEndpoint());
        site.Run("30s");
        site.Always = null;

        Warm(site);
    }

    [Fact]
    public void Addresses_that_were_learnt_through_the_broker_need_no_broadcast()
    {
        Site site = Ring();
        site.Loses = packet => packet.To == Datagram.Everyone;
        site.Start();

        site.Main.Kill();
        site.Run("5s");
        Warm(site);
    }

    [Theory]
    [InlineData(false, "45s")]
    [InlineData(true, "150s")]
    public void A_death_is_noticed_with_or_without_a_broker_and_so_is_the_return(bool brokerless, string limit)
    {
        Site site = Ring().Start();
        if (brokerless)
        {
            site.Main.Kill();
            site.Run("10s");
        }

        site.C.PowerOff();
        site.Run(limit);
        site.AssertAgreed();
        Assert.Equal(brokerless, site.B.Log.Contains("direct links: on"));

        site.Run("20m");
        int sent = site.Sent.Count;
        site.Run("10m");
        Assert.InRange(site.Sent.Count(packet => packet.SentMs > site.NowMs - 600_000), 1, brokerless ? 300 : 4);
        Assert.True(site.Sent.Count > sent);

        site.C.PowerOn();
        site.Run("1m");
        site.AssertAgreed();
    }

    [Fact]
    public void A_fifth_of_all_datagrams_may_be_lost()
    {
        Site site = Ring().Start();
        site.LoseShare(0.2);
        site.Main.Kill();

        site.Always = () => Assert.All(site.Nodes, node => Assert.Equal(2, node.Runtime.Node.LiveLinks));
        Warm(site);
        site.Run("10m");
        AssertAll(site, "on");
    }

    [Theory]
    [InlineData(1500)]
    [InlineData(8000)]
    public void Answers_show_a_slow_network_and_the_mesh_stays_stable_on_it(int delayMs)
    {
        Site site = Ring().Start();
        site.Main.Kill();
        site.DatagramDelayMs = delayMs;
        site.C.Reading += 4;
        site.Run("3m");
        site.Always = () => Assert.All(site.Nodes, node => Assert.Equal(2, node.Runtime.Node.LiveLinks));
        site.Run("12m");

        Assert.All(site.Nodes, node => Assert.True(node.Runtime.Node.IsNetworkSlow));
        site.AssertAgreed();
    }

    [Fact]
    public void A_node_without_the_key_works_through_the_broker_and_says_so()
    {
        Site site = Ring();
        site.A.Settings.DirectKey = null;
        site.Start();
        Assert.Contains("\"direct\":\"no key\"", site.A.State, StringComparison.Ordinal);
        Assert.Contains("\"direct\":\"ready\"", site.B.State, StringComparison.Ordinal);
        Assert.False(site.A.IsSocketOpen);
        Assert.DoesNotContain(site.Sent, packet => packet.To == site.A.Endpoint);

        site.Always = () => Assert.All(site.Nodes, node => Assert.Equal(22, node.Estimate, 3 * Site.Tolerance));
        site.Main.Kill();
        site.Run("5s");
        site.Main.Mood = BrokerMood.Working;
        site.Run("1m");
        site.Always = null;
        Warm(site);

        site.A.Settings.DirectKey = site.B.Settings.DirectKey;
        site.Run("10s");
        site.Main.Kill();
        Warm(site);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_firewall_or_a_wrong_key_shows_while_the_broker_still_works(bool wrongKey)
    {
        Site site = Ring();
        site.A.Settings.DirectKey = wrongKey ? Encoding.ASCII.GetBytes("the key of another mesh") : site.A.Settings.DirectKey;
        site.Loses = packet => !wrongKey && (packet.To == site.A.Endpoint || packet.From == site.A.Endpoint);
        site.Start();

        Assert.Equal(["blocked", "blocked", "ready", "blocked"], site.Nodes.Select(node => node.Runtime.Node.Telemetry.Direct));
        Assert.Equal(wrongKey, site.A.Ignored > 0);
    }

    /// <summary>Shows that every node is in the mesh, by moving the mean from one of them.</summary>
    internal static void Warm(Site site)
    {
        site.A.Reading += 4;
        site.Run("1m");
        site.AssertAgreed();
    }

    // In a healthy mesh, two paths must not make anything look like a replay.
    private static void AssertAll(Site site, string direct) => Assert.All(site.Nodes, node =>
        Assert.Equal((direct, 0, 0), (node.Runtime.Node.Telemetry.Direct, node.Ignored, node.Runtime.Node.Rejected)));
}
