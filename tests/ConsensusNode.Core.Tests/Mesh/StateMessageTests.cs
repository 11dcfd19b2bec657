using System.Text.Json;
using ConsensusNode.Common.Messages;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Mesh;
using ConsensusNode.Core.Numbers;

namespace ConsensusNode.Core.Tests.Mesh;

public class StateMessageTests
{
    // As version 1 was released. Nodes in the field send these bytes, so every later release must take them.
    private const string Released =
        """{"v":1,"head":[22,1,9,144100509,60000,450,1,440,3,0],"links":{"a":[11,1,0,2560,-2560,0,2]},"estimate":{"t":22"""
        + """},"reading":{"t":24},"tolerance":{"t":0.1},"live":1,"rev":7,"uptime":60,"tick":250,"delay":210}""";

    [Fact]
    public void A_released_message_is_understood_by_nodes_and_observers()
    {
        var pair = new Pair();
        pair.A.Tick();
        pair.A.Receive(Pair.Bytes(Released));
        Assert.Equal((1, -Fixed.One), (pair.A.Node.LiveLinks, pair.A.Node.Flow(0, 0)));

        NodeState state = MessageReader.ReadState(Pair.Bytes(Released))!;
        Assert.Equal((22, 9, 7, 22, 24), (state.Boot, state.Sequence, state.Revision, state.Estimate["t"], state.Reading["t"]));
        Assert.Equal(("a", true, 2), (state.Links[0].Neighbour, state.Links[0].Up, state.Links[0].Flow["t"]));
    }

    [Fact]
    public void It_is_plain_JSON_in_the_users_units()
    {
        Pair pair = Pair.Settled();
        pair.A.Read(-3.025);
        pair.A.Node.Telemetry.Fault = "\"odd\" 😀\n";
        JsonElement message = JsonSerializer.Deserialize<JsonElement>(pair.A.Tick());
        Assert.Equal(-3.025, message.GetProperty("reading").GetProperty("t").GetDouble());
        Assert.Equal(pair.A.Estimate, message.GetProperty("estimate").GetProperty("t").GetDouble());
        Assert.Equal("\"odd\" 😀\n", message.GetProperty("fault").GetString());
    }

    [Fact]
    public void Each_message_has_the_telemetry_of_its_own_moment()
    {
        MeshNode node = Start("a", 0, Law.Field, []);
        string output = node.Config.Outputs[2].Name;
        JsonElement first = JsonSerializer.Deserialize<JsonElement>(node.Tick(0));
        Assert.False(first.GetProperty("outputs").GetProperty(output).GetBoolean());

        (node.Telemetry.Outputs, node.Telemetry.Chip, node.Telemetry.Direct) = (0b100, "ESP32-C3", null);
        node.Telemetry.AgeSeconds = [-1, 90, -1, -1];
        JsonElement message = JsonSerializer.Deserialize<JsonElement>(node.Tick(node.Config.HeartbeatMs));
        Assert.Equal(
            [false, false, true, false], message.GetProperty("outputs").EnumerateObject().Select(o => o.Value.GetBoolean()));
        Assert.Equal("ESP32-C3", message.GetProperty("chip").GetString());
        Assert.Equal($"{{\"{node.Config.Channels[1].Name}\":90}}", message.GetProperty("age").GetRawText());
        Assert.False(message.TryGetProperty("direct", out _));
    }

    [Theory]
    [InlineData(Law.Field, 0)]
    [InlineData(Law.Field, Fixed.One)]
    [InlineData(Law.Paper, 0)]
    public void The_largest_node_at_the_largest_values_stays_within_the_size_limit(Law law, long outlier)
    {
        string[] names = [.. Enumerable.Range(0, 9).Select(i => new string((char)('a' + i), 32))];
        MeshNode[] nodes =
            [.. names.Select((name, i) => Start(name, i, law, [.. names.Where(other => other != name)], outlier))];
        int longest = 0;
        for (int nowMs = 0; nowMs < 30_000; nowMs += 250)
        {
            foreach ((MeshNode sender, byte[] message)
                in nodes.Select(node => (node, node.Tick(nowMs))).Where(sent => sent.Item2 is not null))
            {
                Array.ForEach(nodes, node => node.ReceiveState(sender.Config.Name, message, nowMs));
                Assert.NotNull(MessageReader.ReadState(message));
                longest = Math.Max(longest, message.Length);
            }
        }

        Assert.InRange(longest, 2500, MeshNode.MaxMessageBytes);
        Assert.All(nodes, node => Assert.Equal((8, 0), (node.LiveLinks, node.Rejected)));
    }

    private static MeshNode Start(string name, int number, Law law, string[] neighbours, long outlier = 0)
    {
        var config = new NodeConfig
        {
            Name = name,
            Law = law,
            Channels = [.. "wxyz".Select(letter =>
                new ChannelConfig { Name = new string(letter, 32), Tolerance = ConfigRules.MinTolerance, Outlier = outlier })],
            Links = [.. neighbours.Select(other =>
                new LinkConfig { Neighbour = other, InitialGains = [.. Enumerable.Repeat(Fixed.Limit, 4)] })],
            Outputs = [.. "abcd".Select(letter => new OutputConfig { Name = new string(letter, 32) })],
        };
        var node = new MeshNode(config, int.MaxValue - number, 0);
        node.Connected(int.MaxValue, 0);
        node.Telemetry.Fault = node.Telemetry.Reboot = node.Telemetry.Sensor = new string('é', 500);
        node.Telemetry.Chip = node.Telemetry.Firmware = node.Telemetry.Direct = new string('é', 500);
        node.Telemetry.AgeSeconds = [.. Enumerable.Repeat(int.MaxValue, 4)];
        node.Telemetry.IgnoredDatagrams = node.Telemetry.FreeBytes = int.MaxValue;
        for (int channel = 0; channel < 4; channel++)
        {
            node.SetReading(channel, number % 2 == 0 ? long.MaxValue : 1 - Fixed.Limit);
        }

        return node;
    }
}
