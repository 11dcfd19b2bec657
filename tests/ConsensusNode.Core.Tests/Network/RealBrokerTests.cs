using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using ConsensusNode.Common;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Network;
using ConsensusNode.Core.Runtime;
using ConsensusNode.Core.Tests.Runtime;
using ConsensusNode.Core.Tests.Sensors;

namespace ConsensusNode.Core.Tests.Network;

/// <summary>What a board sends, as Mosquitto takes it.</summary>
public class RealBrokerTests
{
    [Fact]
    public async Task Two_nodes_agree_and_return_after_a_restart_and_one_hears_the_others_will()
    {
        using Mosquitto broker = await Mosquitto.StartAsync();
        var mesh = new Nodes(broker.Port);
        NodeRuntime a = mesh.Add("a");
        NodeRuntime b = mesh.Add("b");
        await mesh.UntilAsync(() => a.Node.LiveLinks == 1 && Math.Abs(FixedPoint.ToDouble(a.Node.Estimate(0)) - 15) < 0.2);

        broker.Kill();
        await mesh.UntilAsync(() => a.Broker is null && b.Broker is null);
        await broker.RestartAsync();
        await mesh.UntilAsync(() => a.Condition == NodeCondition.Running && b.Condition == NodeCondition.Running);

        b.Stop(false);
        await mesh.UntilAsync(() => a.Node.LiveLinks == 0);
        a.Stop(true);
        await mesh.UntilAsync(() => mesh.Clients.Count == 0 && broker.Log.Contains("m.a disconnected", StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_password_in_any_script_is_taken_and_a_wrong_one_is_named()
    {
        const string password = "sécret ☃😀";
        using var folder = new TempFolder();
        string accounts = folder.Write("accounts", $"node:{password}\n");
        using (Process hashing = Process.Start(new ProcessStartInfo(Repository.Program("mosquitto_passwd"), ["-U", accounts]))!)
        {
            await hashing.WaitForExitAsync(TestContext.Current.CancellationToken);
        }

        using Mosquitto broker = await Mosquitto.StartAsync($"password_file {accounts}");
        var mesh = new Nodes(broker.Port);
        NodeRuntime a = mesh.Add("a", password);
        NodeRuntime b = mesh.Add("b", "wrong");
        await mesh.UntilAsync(() => a.Broker is not null && b.Condition == NodeCondition.Refused);
        a.Stop(false);
        b.Stop(false);
    }

    [Fact]
    public async Task A_TLS_listener_can_read_the_probe_and_answers_it()
    {
        const byte handshakeRecord = 22;
        const byte alertRecord = 21;
        const byte noCipherInCommon = 40;
        using var folder = new TempFolder();
        using Mosquitto broker = await Mosquitto.StartAsync(TestCertificates.Create(folder).MosquittoSettings);
        using var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { ReceiveTimeout = 120_000 };
        socket.Connect(IPAddress.Loopback, broker.Port);
        socket.Send(TlsProbe.Hello("localhost"));

        // A hello that it could not read would get another alert.
        byte[] answer = new byte[7];
        Assert.Equal(answer.Length, socket.Receive(answer));
        Assert.True(answer is [handshakeRecord, ..] or [alertRecord, .., noCipherInCommon], Convert.ToHexString(answer));
    }

    private sealed class Nodes : IDialer, ILog, IRandom
    {
        private readonly Stopwatch _clock = Stopwatch.StartNew();
        private readonly List<NodeRuntime> _nodes = [];
        private readonly List<string> _log = [];
        private readonly Random _random = new(1);
        private readonly int _port;

        public Nodes(int port)
        {
            _port = port;
            Clients = new MqttClients(this);
        }

        public MqttClients Clients { get; }

        public NodeRuntime Add(string name, string? password = null)
        {
            NetworkSettings settings = Timeline.Settings(name);
            (settings.User, settings.Password) = (password is null ? null : "node", password);
            NodeConfig config = Timeline.Config(name);
            (config.TickMs, config.DelayMs) = (50, 50);
            config.Links = [.. config.Links.Where(link => link.Neighbour != "c")];
            var node = new NodeRuntime(settings, Clients, new FakeBoard(), null, this, this, _clock.ElapsedMilliseconds);
            node.Offer(ConfigCodec.Write(config), _clock.ElapsedMilliseconds);
            _nodes.Add(node);
            return node;
        }

        public Task<TimeSpan> UntilAsync(Func<bool> condition) => Wait.UntilAsync(
            () =>
            {
                Clients.Poll(_clock.ElapsedMilliseconds);
                _nodes.ForEach(node => node.Poll(_clock.ElapsedMilliseconds));
                return condition();
            },
            () => string.Join('\n', ["the nodes, which said:", .. _log]));

        public IByteStream Dial(MqttSession session)
        {
            var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
            try
            {
                socket.Connect(IPAddress.Loopback, _port);
            }
            catch (SocketException)
            {
                session.Ended("unreachable", false);
            }

            return new SocketStream(socket, socket.Connected);
        }

        public void Write(string line) => _log.Add(line);

        public int Below(int limit) => _random.Next(limit);
    }

    private sealed record SocketStream(Socket Socket, bool IsOpen) : IByteStream
    {
        public int Read(byte[] buffer, int offset, int count) =>
            !Socket.Poll(0, SelectMode.SelectRead) ? 0
            : Socket.Receive(buffer, offset, count, SocketFlags.None) is > 0 and int read ? read
            : -1;

        public bool TryWrite(byte[] bytes) => Socket.Send(bytes) > 0;

        public void Close() => Socket.Dispose();
    }
}
