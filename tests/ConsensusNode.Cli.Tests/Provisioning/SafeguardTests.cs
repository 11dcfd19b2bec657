using ConsensusNode.Common;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Hosting;
using ConsensusNode.Provisioning.Operating;
using static ConsensusNode.Cli.Tests.Provisioning.Site;

namespace ConsensusNode.Cli.Tests.Provisioning;

public sealed class SafeguardTests
{
    private const string Fan = "outputs: {fan: {topic: cmnd/plug/POWER, on_above: 28}}";

    [Fact]
    public async Task A_script_that_removes_several_running_nodes_is_warned_and_direct_links_get_their_key()
    {
        await using EmbeddedBroker broker = await EmbeddedBroker.StartAsync();
        using var site = new Site(broker.Url.ToString(), Steady("a", 10), Steady("b", 20), Steady("c", 30));
        await using HostedMesh mesh = site.Host();
        await site.ProvisionAsync();
        site.Write([Steady("a", 10)], "direct: true");

        ToolResult result = await site.RunAsync(0, "provision", "--wait", "1m");

        Assert.Contains("warning: This removes 2 running nodes that the mesh file does not have: b and c.", result.Error);
        Assert.Matches("(?m)^removed +c", result.Output);
        Assert.NotNull(site.Secrets.DirectKey);
    }

    [Fact]
    public async Task Mosquitto_lets_a_node_switch_its_own_plug_and_no_more_and_takes_no_huge_message()
    {
        int port = Ports.Free();
        using var site = new Site($"mqtt://127.0.0.1:{port}", Steady("a", 10, Fan), Steady("b", 20));
        string settings = await File.ReadAllTextAsync(site.WriteMosquitto().Brokers[0].ConfigurationFile, Cancel);
        using Mosquitto broker = await Mosquitto.StartAsync(port, settings);
        await using BrokerClient a = await BrokerClient.ConnectAsync(site.Plan.Brokers[0], site.Secrets.Nodes["a"], Cancel);
        await using BrokerClient b = await BrokerClient.ConnectAsync(site.Plan.Brokers[0], site.Secrets.Nodes["b"], Cancel);

        await a.PublishAsync("cmnd/plug/POWER", [1], retain: false, Cancel);

        await RefusedAsync(b, "cmnd/plug/POWER", 1);
        await RefusedAsync(a, "cmnd/plug/Restart", 1);
        await RefusedAsync(a, "cmnd/plug/POWER", MessageLimit.MaxBytes + 1);

        static Task RefusedAsync(BrokerClient client, string topic, int bytes) =>
            Assert.ThrowsAsync<JobFailedException>(() => client.PublishAsync(topic, new byte[bytes], retain: false, Cancel));
    }

    [Fact]
    public void An_output_and_a_setting_that_goes_back_to_its_default_are_described()
    {
        using var site = new Site("mqtt://broker.test");
        site.Write([Steady("a", 10)], "direct: true");
        byte[] before = ConfigCodec.Write(site.Plan.Nodes[0].Config);
        site.Write([Steady("a", 10, Fan)]);

        Assert.Equal(["output +fan", "direct true -> default"], ConfigDifference.Describe(before, site.Plan.Nodes[0].Config));
    }
}
