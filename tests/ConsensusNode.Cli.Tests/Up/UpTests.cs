using System.Text;
using ConsensusNode.Cli.Tests.Observation;
using ConsensusNode.Cli.Tests.Provisioning;
using ConsensusNode.Hosting;
using ConsensusNode.Provisioning.Operating;
using static ConsensusNode.Cli.Tests.Provisioning.Site;

namespace ConsensusNode.Cli.Tests.Up;

public sealed class UpTests
{
    [Fact]
    public async Task One_command_runs_a_mesh_follows_its_file_and_comes_back_from_a_kill()
    {
        string[] nodes = [Steady("a", 10), Steady("b", 20), Steady("c", 30)];
        using var site = new Site($"mqtt://127.0.0.1:{Ports.Free()}", nodes[..2]);
        using (RunningProgram first = Start(site))
        {
            string page = (await first.WaitForAsync(@"is at (http\S+)")).Groups[1].Value;
            await ExpectAverageAsync(site, 15);
            using var browser = new HttpClient();
            Assert.True((await browser.GetAsync(page, Cancel)).IsSuccessStatusCode);

            site.Write(nodes);
            await ExpectAverageAsync(site, 20);

            site.Write([.. nodes, "d: {sensr: none}"]);
            await first.WaitForAsync("ignored a change to the mesh file: .*sensr");
            site.Write(nodes[..1]);
            await first.WaitForAsync("nothing was changed, since .* would remove 2 running nodes: b and c");
            site.Write(nodes);
            await ExpectAverageAsync(site, 20);
            Assert.DoesNotContain("removed", first.Text);
        }

        using RunningProgram second = Start(site);
        await second.WaitForAsync("this computer runs a, b and c");
        await ExpectAverageAsync(site, 20);
        Assert.DoesNotContain("provisioned", second.Text);

        site.Write(nodes[1..]);
        await second.WaitForAsync("removed a");
        await ExpectAverageAsync(site, 25);
        Assert.Equal(0, await second.StopAsync());
    }

    [Fact]
    public async Task It_leaves_boards_their_names_and_provisions_a_broker_that_forgot()
    {
        using Mosquitto broker = await Mosquitto.StartAsync();
        using var site = new Site(broker.Url, Steady("ours", 10), Steady("flashed", 20), Steady("later", 30), "wired: sht3x");
        await using BrokerClient boards = await site.ConnectAsync();
        var staged = new StagedMesh(
            site.Plan, (topic, payload) => boards.PublishAsync(topic, payload, retain: true, Cancel).GetAwaiter().GetResult());
        staged.Status("flashed", online: true);

        using RunningProgram up = Start(site);
        await up.WaitForAsync("this computer runs ours and later");
        await Wait.UntilAsync(
            () =>
            {
                staged.State("later", 30, 30, more: "\"heap\":40000");
                return up.Text.Contains("later is a board");
            },
            () => up.Text);
        await up.WaitForAsync("(?m)this computer runs ours$");

        await broker.RestartAsync();
        await up.WaitForAsync("(?s)provisioned ours.*provisioned ours");
        Assert.Contains("\"sht3x\"", Encoding.UTF8.GetString((await site.RetainedAsync())["consensus/m/wired/config"]));
        Assert.DoesNotContain("The broker is at", up.Text);
        Assert.Contains("only a board can run", (await site.RunAsync(2, "up", "wired")).Error);
    }

    [Fact]
    public async Task It_spares_nodes_whose_wills_a_restarted_broker_still_shows()
    {
        await using EmbeddedBroker broker = await EmbeddedBroker.StartAsync();
        using var site = new Site(broker.Url.ToString(), Steady("a", 10), "b: sht3x", "c: sht3x");
        await using BrokerClient boards = await site.ConnectAsync();
        var staged = new StagedMesh(
            site.Plan, (topic, payload) => boards.PublishAsync(topic, payload, retain: true, Cancel).GetAwaiter().GetResult());
        staged.Status("b", online: false);
        staged.Status("c", online: false);
        site.Write([Steady("a", 10)]);

        using RunningProgram up = Start(site);
        await up.WaitForAsync("nothing was changed, since .* would remove 2 running nodes: b and c");
        Assert.Contains("consensus/m/b/status", await site.RetainedAsync());
    }

    private static RunningProgram Start(Site site) => new(site.StartInfo("up", "--port", "0", "--no-browser"));

    private static async Task ExpectAverageAsync(Site site, double mean)
    {
        StatusReport status = await site.StatusAsync();
        Assert.True(status is { Healthy: true, Converged: true }, string.Join("; ", status.Problems));
        Assert.Equal(mean, status.Channels[0].Average!.Value, 3 * Tolerance);
    }
}
