using System.Net;
using ConsensusNode.Common.Observation;
using ConsensusNode.Common.Plans;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Direct;
using ConsensusNode.Core.Messages;
using ConsensusNode.Hosting;
using ConsensusNode.Hosting.Demo;
using ConsensusNode.Hosting.Direct;
using ConsensusNode.Hosting.Nodes;
using ConsensusNode.Planning;

namespace ConsensusNode.Cli.Tests.Hosting;

public sealed class WithoutBrokerTests : IDisposable
{
    private readonly TempFolder _folder = new();

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Two_processes_keep_a_fan_right_through_the_brokers_death_their_own_restart_and_its_return()
    {
        using Mosquitto mosquitto = await Mosquitto.StartAsync();
        string mesh = _folder.Write("m.yaml", $$$"""
            version: 1
            brokers: ['{{{mosquitto.Url}}}']
            direct: true
            channels: {t: {smoothing: 0}}
            nodes:
              bed: {file: bed}
              vent: {level: 20, swing: 0, outputs: {fan: {file: fan, on_above: 28, off_below: 27}} }
            """);
        _folder.Write("bed", "30");
        MeshPlan plan = MeshPlanner.Load(mesh);
        await using var watcher = new StateWatcher(plan.Brokers[0]);
        using (RunningProgram bed = Node("bed"), vent = Node("vent"))
        {
            // As for a user, the key is made when the nodes are already running.
            await bed.WaitForAsync("connected");
            await vent.WaitForAsync("connected");
            Secrets.GetOrCreateDirectKey(Secrets.PathFor(mesh));
            await using BrokerClient client = await BrokerClient.ConnectAsync(plan.Brokers[0], null, Cancel);
            await client.RetainAllAsync(
                plan.Nodes.Select(node => (Topics.Of("m", node.Name, Topics.Config), ConfigCodec.Write(node.Config))), Cancel);
            await UntilReadyAsync(25);

            mosquitto.Kill();
            Assert.Equal("0", Fan());
            _folder.Write("bed", "40");
            await Wait.UntilAsync(() => Fan() == "1", () => $"the fan to come on:\n{bed.Text}\n{vent.Text}");
            Assert.Equal(0, await vent.StopAsync());
            Assert.Equal("0", Fan());
        }

        using (RunningProgram bed = Node("bed", "--wait"), vent = Node("vent"))
        {
            await Wait.UntilAsync(() => Fan() == "1", () => $"the fan after a restart:\n{bed.Text}\n{vent.Text}");
            watcher.Heard.Clear();
            await mosquitto.RestartAsync();
            await UntilReadyAsync(30);
            Assert.All(watcher.Heard, heard => Assert.InRange(heard.State.Estimate["t"] ?? double.NaN, 29.7, 30.3));
        }

        RunningProgram Node(params string[] arguments) => new(Tool.StartInfo(["node", mesh, .. arguments]));

        string Fan() => File.ReadAllText(_folder.PathOf("fan"));

        Task UntilReadyAsync(double mean) => Wait.UntilAsync(
            () => plan.Nodes.All(node => watcher.Latest(node.Name) is { Direct: "ready", Settled: true } state
                && state.Estimate["t"] - mean is > -Agreement.Band and < Agreement.Band),
            () => $"agreement on {mean} through the broker: {watcher.Latest("bed")}, {watcher.Latest("vent")}");
    }

    [Fact]
    public async Task The_demo_sees_its_nodes_and_its_fan_carry_on_while_its_broker_is_stopped()
    {
        await using var broker = new DemoBroker(await EmbeddedBroker.StartAsync());
        var options = new PlanOptions { Brokers = [broker.Plan], Direct = true };
        MeshPlan plan = MeshPlanner.Automatic("demo", DemoSignals.RoomNames(4), options);

        // So slow that the rooms stand still.
        await using DemoMesh demo = await DemoMesh.StartAsync(plan, null, speed: 1e-6, null, broker, Cancel);
        var view = new MeshView(plan);
        void Hear(BrokerMessage message) => view.Accept(message.Topic, message.Payload, message.Retained, DateTimeOffset.UtcNow);
        NodeView Seen(int node) => view.Snapshot(DateTimeOffset.UtcNow).Nodes[node];
        demo.Controls.Overheard += Hear;
        await using var feed = new BrokerFeed(broker.Plan, null, [view.TopicFilter], Hear);
        await Wait.UntilAsync(() => Seen(0) is { Direct: DirectState.Ready, Standing: EstimateStanding.Current }, "the mesh");
        Assert.False(Seen(0).Outputs[DemoFan.Name]);

        demo.Controls.SetBrokerStopped(true);
        await Wait.UntilAsync(() => feed.Problem is not null, "the broker to go");
        demo.Controls.SetSensorWarm(plan.Nodes[3].Name, warm: true);
        await Wait.UntilAsync(() => Seen(0).Outputs.GetValueOrDefault(DemoFan.Name), () => $"the fan: {Seen(0).State}");
        Assert.Equal(DirectState.On, Seen(0).Direct);
        demo.Controls.SetNodeOff(plan.Nodes[1].Name, off: true);
        Assert.Equal(NodeCondition.Offline, Seen(1).Condition);

        demo.Controls.Reset();
        await Wait.UntilAsync(() => demo.Mesh.Nodes.All(node => node.Broker is not null), "the broker to return");
    }

    [Fact]
    public async Task With_a_loopback_broker_a_port_is_on_loopback_and_hears_broadcasts_beside_another_process()
    {
        string mesh = $"m{Guid.NewGuid():N}"[..20];
        HostDatagrams Port(string node) =>
            new(new NodeAccess(mesh, node, [new BrokerPlan(new Uri("mqtt://localhost:1"))], null), new DirectCommons());
        (HostDatagrams a, HostDatagrams b) = (Port("a"), Port("b"));
        (long ofA, long ofB) = (a.Open(), b.Open());
        try
        {
            Assert.Equal(IPAddress.Loopback, UdpSocket.Unpack(ofA).Address);
            byte[] call = Guid.NewGuid().ToByteArray();
            a.Send(Datagram.Everyone, call);
            await Wait.UntilAsync(() => b.Receive(out long from)?.SequenceEqual(call) == true && from == ofA, "the broadcast");

            a.Send(ofB, new byte[10 * Datagram.MaxBytes]);
            await Wait.UntilAsync(() => b.Receive(out long from) is [] && from == ofA, "an oversized one, as an empty one");
        }
        finally
        {
            a.Close();
            b.Close();
        }
    }

    [Theory]
    [InlineData("192.168.1.20", 24, "192.168.1.255")]
    [InlineData("10.9.200.3", 18, "10.9.255.255")]
    [InlineData("127.0.0.1", 8, "127.255.255.255")]
    public void A_network_has_its_broadcast_address(string address, int prefix, string broadcast) =>
        Assert.Equal(IPAddress.Parse(broadcast), new LocalAddress(IPAddress.Parse(address), prefix).Broadcast);
}
