using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text.RegularExpressions;
using ConsensusNode.Common.Plans;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Hosting;
using ConsensusNode.Planning;
using MQTTnet;
using MQTTnet.Formatter;

namespace ConsensusNode.Cli.Tests.Hosting;

public class OversizedMessageTests
{
    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Fact]
    public async Task Retained_ones_are_read_past_on_one_connection_and_clear_nothing()
    {
        using Mosquitto mosquitto = await Mosquitto.StartAsync();
        var broker = new BrokerPlan(new Uri(mosquitto.Url));
        await using BrokerClient client = await BrokerClient.ConnectAsync(broker, null, Cancel);
        byte[] huge = new byte[MessageLimit.MaxBytes + 1];
        await client.RetainAllAsync([("consensus/m/a/config", huge), ("consensus/m/z", "next"u8.ToArray())], Cancel);

        IReadOnlyDictionary<string, byte[]> held = await client.ReadRetainedAsync("consensus/#", Cancel);
        Assert.Equal(MessageLimit.StandInBytes, held["consensus/m/a/config"].Length);
        Assert.Equal("next"u8.ToArray(), held["consensus/m/z"]);

        var log = new ConcurrentQueue<string>();
        MeshPlan plan = MeshPlanner.Automatic("m", ["a"], new PlanOptions { Brokers = [broker] });
        await using HostedMesh mesh = HostedMesh.Start(plan, new HostingOptions { Log = (_, line) => log.Enqueue(line) });
        await Wait.UntilAsync(() => log.Any(line => line.Contains("refused")), () => $"a refusal in {string.Join('\n', log)}");
        await client.PublishAsync("consensus/m/a/config", ConfigCodec.Write(plan.Nodes[0].Config), true, Cancel);
        await Wait.UntilAsync(() => mesh["a"].Config is not null, "the next configuration");
        Assert.Single(Regex.Matches(mosquitto.Log, @"as m\.a "));
    }

    [Fact]
    public async Task A_connection_that_is_lost_in_the_middle_of_one_is_followed_by_one_that_asks_to_be_spared()
    {
        using var server = new TcpListener(IPAddress.Loopback, 0);
        server.Start();
        var guard = new PacketGuard();
        using IMqttClient client = guard.NewClient();
        var closed = new TaskCompletionSource();
        client.DisconnectedAsync += _ => Task.FromResult(closed.TrySetResult());
        var options = new MqttClientOptions { ClientId = "a", ProtocolVersion = MqttProtocolVersion.V311 };
        guard.Prepare(options);
        Assert.Equal(0u, options.MaximumPacketSize);

        var broker = new BrokerPlan(new Uri($"mqtt://{server.LocalEndpoint}"));
        Task connecting = MqttConnector.ConnectAsync(client, options, broker, null, Cancel);
        using Socket peer = await server.AcceptSocketAsync(Cancel);
        await peer.ReceiveAsync(new byte[1], Cancel);
        peer.Send([0x20, 2, 0, 0]);
        await connecting;

        // A PUBLISH of 200 MiB on the topic "t", which ends there.
        peer.Send([0x31, 0x80, 0x80, 0x80, 100, 0, 1, (byte)'t']);
        peer.Shutdown(SocketShutdown.Send);
        await closed.Task.WaitAsync(Cancel);
        guard.Prepare(options);
        Assert.Equal(MqttProtocolVersion.V500, options.ProtocolVersion);
        Assert.Equal((uint)MessageLimit.MaxBytes, options.MaximumPacketSize);
    }
}
