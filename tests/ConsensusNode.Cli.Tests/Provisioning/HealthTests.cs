using System.Collections.Concurrent;
using ConsensusNode.Common.Plans;
using ConsensusNode.Hosting;
using ConsensusNode.Provisioning.Operating;
using static ConsensusNode.Cli.Tests.Provisioning.Site;

namespace ConsensusNode.Cli.Tests.Provisioning;

/// <summary>Faults that leave a mesh's estimates looking right. One look by `status` must find each.</summary>
public sealed class HealthTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Two_nodes_with_one_name_are_found(bool bridged)
    {
        (int housePort, int barnPort) = (Ports.Free(), Ports.Free());
        string barnEntry = bridged ? $", {{name: barn, url: 'mqtt://127.0.0.1:{barnPort}'}}" : "";
        using var site = new Site(
            $"{{name: house, url: 'mqtt://127.0.0.1:{housePort}'}}{barnEntry}", Steady("a", 10), Steady("b", 20));
        string[] settings = [.. site.WriteMosquitto().Brokers.Select(broker => File.ReadAllText(broker.ConfigurationFile))];
        using Mosquitto house = await Mosquitto.StartAsync(housePort, settings[0]);
        using Mosquitto? barn = bridged ? await Mosquitto.StartAsync(barnPort, settings[1]) : null;
        var log = new ConcurrentQueue<string>();
        await using HostedMesh mesh = Host(site.Plan, "first", "a", "b");
        await site.ProvisionAsync();

        await using HostedMesh twin = Host(site.Plan with { Brokers = [site.Plan.Brokers[^1]] }, "second", "a");
        await Wait.UntilAsync(
            () => log.Where(line => line.Contains("uses this name")).Distinct().Count() == 2, "both to notice");

        // A look can fall in the moment when one has been pushed off and the other has yet to speak.
        await UntilAsync(site, "a is the name of two nodes");

        HostedMesh Host(MeshPlan plan, string which, params string[] names) => HostedMesh.Start(plan, new HostingOptions
        {
            Names = names,
            Secrets = site.Secrets,
            Log = (_, line) => log.Enqueue($"{which}: {line}"),
        });
    }

    [Fact]
    public async Task A_broker_that_forgot_is_named_until_it_is_provisioned_again()
    {
        using Mosquitto broker = await Mosquitto.StartAsync();
        using var site = new Site(broker.Url, Steady("a", 10), Steady("b", 20));
        await using HostedMesh mesh = site.Host();
        await site.ProvisionAsync();

        await broker.RestartAsync();

        await UntilAsync(site, "has lost the configuration of a and b, and Home Assistant's discovery messages");
        await site.ProvisionAsync();
        Assert.True(await site.StatusAsync() is { Healthy: true, Notices: [] });
    }

    [Fact]
    public async Task A_configuration_that_could_not_be_stored_is_named_until_it_is()
    {
        await using EmbeddedBroker broker = await EmbeddedBroker.StartAsync();
        using var site = new Site(broker.Url.ToString(), Steady("a", 10));
        await using var mesh = HostedMesh.Start(site.Plan, new HostingOptions { StateFolder = site.Folder.PathOf("state") });
        string folder = site.Folder.PathOf("state/a");
        Directory.Move(folder, folder + ".away");
        await File.WriteAllTextAsync(folder, "in the way", Cancel);

        await site.ProvisionAsync();
        await UntilAsync(site, "a could not store its configuration");

        File.Delete(folder);
        await site.ProvisionAsync();
        Assert.True((await site.StatusAsync()).Healthy);
    }

    private static async Task UntilAsync(Site site, string problem)
    {
        using var deadline = new CancellationTokenSource(TimeSpan.FromMinutes(1));
        StatusReport status;
        do
        {
            status = await site.StatusAsync(wait: false);
        }
        while (!status.Problems.Any(text => text.Contains(problem)) && !deadline.IsCancellationRequested);

        Assert.Contains(status.Problems, text => text.Contains(problem));
        Assert.False(status.Healthy);
    }
}
