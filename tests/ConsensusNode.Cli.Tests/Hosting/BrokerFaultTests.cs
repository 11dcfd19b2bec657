using System.Collections.Concurrent;
using ConsensusNode.Common.Plans;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Messages;
using ConsensusNode.Core.Runtime;
using ConsensusNode.Hosting;
using ConsensusNode.Planning;

namespace ConsensusNode.Cli.Tests.Hosting;

/// <summary>A reading changes during each fault, so that an estimate left over from before it cannot pass for recovery.</summary>
public class BrokerFaultTests
{
    private readonly ConcurrentDictionary<string, double> _readings =
        new(new Dictionary<string, double> { ["a"] = 10, ["b"] = 14, ["c"] = 18, ["d"] = 22, ["e"] = 26, ["f"] = 30 });

    [Fact]
    public async Task A_mesh_outlives_a_Mosquitto_that_is_killed_and_comes_back_empty()
    {
        using Mosquitto mosquitto = await Mosquitto.StartAsync();
        await using HostedMesh mesh = Start(await ProvisionAsync(mosquitto));
        await Agreement.UntilAsync(mesh.Nodes, 20);

        mosquitto.Kill();
        _readings["a"] = 40;
        await Wait.UntilAsync(
            () => mesh.Nodes.All(node => node is { Condition: NodeCondition.NoBroker, LiveLinks: 0 }), "the loss to show");
        await Task.WhenAll(mesh.Nodes.Select(node => Agreement.UntilAsync([node], _readings[node.Name])));

        await mosquitto.RestartAsync();
        await Agreement.UntilAsync(mesh.Nodes, 25);
    }

    [Fact]
    public async Task A_mesh_fails_over_to_a_second_Mosquitto_and_gathers_on_the_first_when_that_returns()
    {
        using Mosquitto first = await Mosquitto.StartAsync();
        using Mosquitto second = await Mosquitto.StartAsync();
        MeshPlan plan = await ProvisionAsync(first, second);
        await using HostedMesh mesh = Start(plan);
        await Agreement.UntilAsync(mesh.Nodes, 20);

        first.Kill();
        _readings["a"] = 40;
        await Agreement.UntilAsync(mesh.Nodes, 25);
        Assert.All(mesh.Nodes, node => Assert.Equal(plan.Brokers[1], node.Broker));

        // A node that boots now finds the first broker, where the others cannot hear it until they have moved too.
        mesh["a"].PowerOff();
        await first.RestartAsync();
        _readings["a"] = -20;
        mesh["a"].PowerOn();
        await Agreement.UntilAsync(mesh.Nodes, 15);
        Assert.All(mesh.Nodes, node => Assert.Equal(plan.Brokers[0], node.Broker));
    }

    // Only the first broker is given the configurations: what a node has applied must carry it through.
    private async Task<MeshPlan> ProvisionAsync(params Mosquitto[] brokers)
    {
        CancellationToken cancel = TestContext.Current.CancellationToken;
        var options = new PlanOptions
        {
            Brokers = [.. brokers.Select(broker => new BrokerPlan(new Uri(broker.Url)))],
            Hold = TimeSpan.FromSeconds(10),
        };
        MeshPlan plan = MeshPlanner.Automatic("m", [.. _readings.Keys.Order()], options);
        await using BrokerClient client = await BrokerClient.ConnectAsync(plan.Brokers[0], null, cancel);
        await client.RetainAllAsync(
            plan.Nodes.Select(node => (Topics.Of("m", node.Name, Topics.Config), ConfigCodec.Write(node.Config))), cancel);
        return plan;
    }

    private HostedMesh Start(MeshPlan plan) =>
        HostedMesh.Start(plan, new HostingOptions { Sensor = (node, _) => _readings[node], ClockRate = 10 });
}
