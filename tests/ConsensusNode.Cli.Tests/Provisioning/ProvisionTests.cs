using System.Collections.Concurrent;
using System.Text;
using System.Text.Json;
using ConsensusNode.Core.Messages;
using ConsensusNode.Hosting;
using ConsensusNode.Provisioning.Operating;
using static ConsensusNode.Cli.Tests.Provisioning.Site;

namespace ConsensusNode.Cli.Tests.Provisioning;

public sealed class ProvisionTests
{
    [Fact]
    public async Task A_starter_mesh_converges_and_follows_a_node_added_and_a_node_removed()
    {
        using Mosquitto broker = await Mosquitto.StartAsync();
        using var site = new Site(broker.Url);
        File.Delete(site.MeshFile);
        await site.RunAsync(0, "init", "--nodes", "6", "--broker", broker.Url);
        File.WriteAllText(site.MeshFile, Brisk + File.ReadAllText(site.MeshFile).Replace("swing: 0.5", "swing: 0"));
        await using HostedMesh first = site.Host();

        Assert.Contains("6 of 6 nodes run their configuration", (await site.RunAsync(0, "provision", "--wait", "1m")).Output);
        await ExpectConvergedAsync(site);

        string[] kept = [.. File.ReadLines(site.MeshFile).Where(line => !line.Contains("node2:"))];
        File.WriteAllLines(site.MeshFile, [.. kept, "  " + Steady("oven", 32)]);
        await using HostedMesh added = site.Host("oven");
        ToolResult change = await site.RunAsync(0, "provision", "--wait", "1m");

        Assert.Matches(@"(?m)^add +oven +link \+", change.Output);
        Assert.Matches(@"(?m)^removed +node2", change.Output);
        await ExpectConvergedAsync(site);
        Assert.DoesNotContain((await site.RetainedAsync()).Keys, topic => topic.Contains("node2"));
    }

    [Fact]
    public async Task Nodes_that_start_later_find_their_configuration_and_a_second_run_publishes_nothing()
    {
        using Mosquitto broker = await Mosquitto.StartAsync();
        using var site = new Site(broker.Url, Steady("a", 10), Steady("b", 20));

        Assert.Contains("2 to add", (await site.RunAsync(0, "provision", "--dry-run")).Output);
        Assert.Empty(await site.RetainedAsync());
        JsonElement early = (await site.RunAsync(1, "provision", "--wait", "1ms", "--json")).Json;
        Assert.Equal(["a offline", "b offline"], early.GetProperty("nodes").EnumerateArray().Select(Outcome));

        await using HostedMesh mesh = site.Host();
        await AgreeAsync(mesh.Nodes, 15);
        await using BrokerClient listener = await site.ConnectAsync();
        var published = new ConcurrentBag<BrokerMessage>();
        listener.Received += published.Add;
        await listener.SubscribeAsync(["consensus/m/+/config", "homeassistant/#"], Cancel);
        ProvisionReport again = await site.ProvisionAsync();
        await listener.WaitForRetainedAsync(Cancel);

        Assert.Equal((true, 0), (again.Ok, again.Changed));
        Assert.NotEmpty(published);
        Assert.All(published, message => Assert.True(message.Retained, message.Topic));

        static string Outcome(JsonElement node) => $"{node.GetProperty("name")} {node.GetProperty("outcome")}";
    }

    [Fact]
    public async Task A_node_that_refuses_is_named_with_its_reason()
    {
        using Mosquitto broker = await Mosquitto.StartAsync();
        using var site = new Site(broker.Url, Steady("a", 10), "b: {sensor: adc, pin: 34}");
        await using HostedMesh mesh = site.Host("a");
        await using BrokerClient board = await site.ConnectAsync();
        string refusal = $$"""{"v":1,"rev":{{site.Plan.Nodes[1].Config.Revision}},"ok":false,"reason":"no such pin"}""";
        await board.PublishAsync("consensus/m/b/status", Encoding.UTF8.GetBytes(StatusMessage.Text(true, 1, 1)), true, Cancel);

        Task<ProvisionReport> provisioning = site.ProvisionAsync();
        await Wait.UntilAsync(() => mesh["a"].Config is not null, "the configurations to go out");
        await board.PublishAsync("consensus/m/b/ack", Encoding.UTF8.GetBytes(refusal), true, Cancel);
        ProvisionReport report = await provisioning;

        Assert.False(report.Ok);
        Assert.Equal([NodeOutcome.Acknowledged, NodeOutcome.Refused], report.Nodes.Select(node => node.Outcome));
        Assert.Equal("no such pin", report.Nodes[1].Reason);
    }

    [Fact]
    public async Task A_change_that_was_cut_short_keeps_the_mean_and_is_finished_by_the_next_run()
    {
        using Mosquitto broker = await Mosquitto.StartAsync();
        string[] nodes = [Steady("a", 10), Steady("b", 14), Steady("c", 26), Steady("d", 30)];
        using var site = new Site(broker.Url);
        site.Write(nodes, "topology: line");
        await using HostedMesh mesh = site.Host();
        await site.ProvisionAsync();
        await AgreeAsync(mesh.Nodes, 20);

        site.Write(nodes, "topology: ring");
        await using BrokerClient interrupted = await site.ConnectAsync();
        await interrupted.PublishAsync(
            "consensus/m/a/config", Core.Configuration.ConfigCodec.Write(site.Plan.Nodes[0].Config), true, Cancel);
        await Wait.UntilAsync(() => mesh["a"].Config?.Links.Length == 2, "a to take its new link");
        Task<ProvisionReport> finishing = site.ProvisionAsync();
        double worst = 0;
        await Wait.UntilAsync(
            () =>
            {
                worst = Math.Max(worst, mesh.Nodes.Max(node => Math.Abs(node.Estimate("t") - 20)));
                return finishing.IsCompleted;
            },
            "provisioning to end");

        NodeChange changed = Assert.Single((await finishing).Nodes, node => node.Change != ChangeKind.None);
        Assert.Equal(("d", "link +a"), (changed.Name, changed.Details[0]));
        Assert.All(mesh.Nodes, node => Assert.Equal(2, node.LiveLinks));
        Assert.InRange(worst, 0, 5 * Tolerance);
    }

    [Fact]
    public async Task Removing_a_node_that_is_switched_off_clears_all_of_it_and_nothing_of_others()
    {
        using Mosquitto broker = await Mosquitto.StartAsync();
        using var site = new Site(broker.Url, Steady("a", 10), Steady("gone", 20));
        await using (site.Host())
        {
            await site.ProvisionAsync();
        }

        string[] foreign = ["consensus/other/gone/config", "homeassistant/sensor/consensus_other/gone_t_estimate/config"];
        await using BrokerClient client = await site.ConnectAsync();
        await client.RetainAllAsync(foreign.Append("consensus/m/gone/note").Select(topic => (topic, "x"u8.ToArray())), Cancel);
        site.Write([Steady("a", 10)]);

        ProvisionReport report = await site.ProvisionAsync(wait: false);

        Assert.Equal((NodeOutcome.Removed, 3), (report.Nodes[^1].Outcome, report.Discovery.Withdrawn));
        Assert.Equal(foreign, (await site.RetainedAsync()).Keys.Where(topic => topic.Contains("gone")).Order());
    }

    [Fact]
    public async Task A_configuration_of_a_newer_version_is_never_overwritten()
    {
        using Mosquitto broker = await Mosquitto.StartAsync();
        using var site = new Site(broker.Url, Steady("a", 10), Steady("b", 20));
        await using BrokerClient client = await site.ConnectAsync();
        await client.PublishAsync("consensus/m/b/config", """{"v":99,"rev":1}"""u8.ToArray(), retain: true, Cancel);

        var refusal = await Assert.ThrowsAsync<Common.JobFailedException>(() => site.ProvisionAsync(wait: false));

        Assert.Contains("Update the tool", refusal.Message);
        Assert.Equal("""{"v":99,"rev":1}"""u8.ToArray(), Assert.Single(await site.RetainedAsync()).Value);
    }

    private static async Task ExpectConvergedAsync(Site site)
    {
        double mean = site.Plan.Nodes.Average(node => Common.FixedPoint.ToDouble(node.Config.Sensor.Level));
        JsonElement status = (await site.RunAsync(0, "status", "--wait", "1m", "--json")).Json;
        Assert.True(status.GetProperty("converged").GetBoolean());
        Assert.Equal(6, status.GetProperty("nodes").GetArrayLength());
        Assert.All(
            status.GetProperty("nodes").EnumerateArray(),
            node => Assert.Equal(mean, node.GetProperty("estimate").GetProperty("temperature").GetDouble(), 3 * Tolerance));
    }
}
