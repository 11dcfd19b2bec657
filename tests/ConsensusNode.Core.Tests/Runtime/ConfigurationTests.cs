using ConsensusNode.Common.Observation;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Numbers;
using ConsensusNode.Core.Tests.Sensors;
using ConsensusNode.Core.Tests.Storage;
using NodeCondition = ConsensusNode.Core.Runtime.NodeCondition;

namespace ConsensusNode.Core.Tests.Runtime;

public class ConfigurationTests
{
    [Fact]
    public void A_new_board_announces_itself_and_waits_to_be_provisioned()
    {
        var mesh = new Timeline();
        mesh.Run("65s");

        Assert.Equal(NodeCondition.Unconfigured, mesh.A.Condition);
        Assert.Contains("not configured: run consensus provision", mesh.A.Log);
        Assert.EndsWith("\"online\":true}", mesh.Main.TextOf("a", "status"), StringComparison.Ordinal);

        mesh.Provision(Timeline.Config("a", revision: 9));
        mesh.Run("2s");
        Assert.Equal(new Acknowledgement(9, Ok: true), AckOf(mesh));
        Assert.Equal(NodeCondition.Alone, mesh.A.Condition);
        Assert.Equal(double.NaN, mesh.A.Estimate);
    }

    [Fact]
    public void A_change_is_applied_live_and_the_subscriptions_follow_it()
    {
        var mesh = Timeline.Settled();
        int boot = mesh.StateOf("a").Boot;
        NodeConfig config = Timeline.Config("a", revision: 2);
        config.Links = config.Links[..1];
        config.Sensor.Level = 40 * Fixed.One;

        mesh.Provision(config);
        mesh.Run("90s");

        Timeline.AssertAgreed(32, mesh.Boards);
        Assert.Equal((boot, 2), (mesh.StateOf("a").Boot, mesh.StateOf("a").Revision));
        Assert.Equal(
            ["a/config", "a/state", "a/status", "b/state", "b/status"],
            mesh.A.Connections.Single().Topics.Select(topic => topic["consensus/m/".Length..]).Order(StringComparer.Ordinal));
    }

    [Theory]
    [InlineData("\"name\":\"a\"", "\"name\":\"z\"", 2, "it is for node z")]
    [InlineData("\"v\":1", "\"v\":2", 2, "update its firmware")]
    [InlineData("\"tickMs\":250", "\"tickMs\":0", 2, "tick")]
    [InlineData("generated", "external", 2, "a board cannot read")]
    [InlineData("{", "<", 0, "bad JSON")]
    public void A_bad_configuration_is_refused_and_changes_nothing(string old, string bad, int revision, string reason)
    {
        var mesh = Timeline.Settled();
        int writes = mesh.A.Flash.Writes;
        string good = System.Text.Encoding.UTF8.GetString(ConfigCodec.Write(Timeline.Config("a", revision: 2)));

        mesh.Send("a", "config", good.Replace(old, bad, StringComparison.Ordinal));
        mesh.Run("5s");

        Assert.Equal((revision, false), (AckOf(mesh).Revision, AckOf(mesh).Ok));
        Assert.Contains(reason, AckOf(mesh).Reason, StringComparison.Ordinal);
        Assert.Equal((1, writes), (mesh.A.Runtime.Node.Config.Revision, mesh.A.Flash.Writes));
        mesh.AssertAgreed();
    }

    [Fact]
    public void Oversized_messages_are_refused_or_counted()
    {
        var mesh = Timeline.Settled();
        int rejected = mesh.A.Runtime.Node.Rejected;

        mesh.Send("a", "config", new string(' ', 100_000));
        mesh.Send("b", "state", new string(' ', 100_000));
        mesh.Run("5s");

        Assert.Contains("at most", AckOf(mesh).Reason, StringComparison.Ordinal);
        Assert.Equal(rejected + 1, mesh.A.Runtime.Node.Rejected);
        mesh.AssertAgreed();
    }

    [Fact]
    public void After_a_power_cut_a_board_runs_what_it_stored_and_writes_nothing()
    {
        var mesh = Timeline.Settled();
        int writes = mesh.A.Flash.Writes;
        mesh.A.Restart();
        mesh.Run("60s");
        mesh.AssertAgreed();

        mesh.Main.Kill();
        mesh.A.Restart();
        mesh.Main.Mood = BrokerMood.Working;
        mesh.Run("90s");

        mesh.AssertAgreed();
        Assert.Equal(writes, mesh.A.Flash.Writes);
    }

    [Fact]
    public void A_configuration_that_cannot_be_stored_runs_and_the_log_says_so()
    {
        var mesh = Timeline.Settled();
        mesh.A.Flash.Damage = MemoryFiles.TearsAt(20)[0];

        mesh.Provision(Timeline.Config("a", revision: 2));
        mesh.Run("2s");

        Assert.Equal(2, mesh.A.Runtime.Node.Config.Revision);
        Assert.Contains("could not store the configuration", mesh.A.Log);
    }

    [Fact]
    public void A_removed_node_leaves_nothing_on_the_broker_even_through_power_cuts_and_can_come_back()
    {
        var mesh = Timeline.Settled();

        mesh.Send("c", "config", "");
        mesh.Run("10s");
        mesh.C.Restart();
        mesh.Run("3m");
        Assert.DoesNotContain(mesh.Main.Retained.Keys, topic => topic.Contains("/c/", StringComparison.Ordinal));
        Assert.Equal(NodeCondition.Unconfigured, mesh.C.Condition);
        Timeline.AssertAgreed(15, mesh.A, mesh.B);

        mesh.Provision(Timeline.Config("c"));
        mesh.Run("60s");
        mesh.AssertAgreed();
        Assert.NotNull(mesh.C.Connections[^1].Session.Will);
    }

    [Fact]
    public void A_node_whose_sensor_is_unplugged_relays_says_why_and_rejoins_when_it_is_replugged()
    {
        var mesh = Timeline.Settled();
        var sensor = new FakeSht3x { Reply = [.. FakeSht3x.Word(65_535 * (45 + 25) / 175), .. FakeSht3x.Word(30_000)] };
        mesh.A.Hardware.Device = sensor;
        NodeConfig config = Timeline.Config("a", revision: 2);
        config.Sensor = new SensorConfig { Kind = SensorKind.Sht3x };
        mesh.Provision(config);
        mesh.Run("60s");
        Timeline.AssertAgreed(27, mesh.Boards);

        mesh.A.Hardware.Device = null;
        mesh.Run("3s");
        Assert.Null(mesh.StateOf("a").Reading["t"]);
        Assert.Contains("no answer on I2C", mesh.StateOf("a").Fault, StringComparison.Ordinal);
        Assert.Equal(NodeCondition.SensorFault, mesh.A.Condition);
        mesh.Run("3m");
        Timeline.AssertAgreed(28, mesh.Boards);

        mesh.A.Hardware.Device = sensor;
        mesh.Run("90s");
        Timeline.AssertAgreed(27, mesh.Boards);
        Assert.Equal((null, NodeCondition.Running), (mesh.StateOf("a").Fault, mesh.A.Condition));
        Assert.Single(mesh.A.Log, "sensor: working again");
    }

    [Fact]
    public void Taking_the_sensor_out_of_the_configuration_leaves_no_stale_reading()
    {
        var mesh = Timeline.Settled();
        NodeConfig config = Timeline.Config("a", revision: 2);
        config.Sensor = new SensorConfig { Kind = SensorKind.None };

        mesh.Provision(config);
        mesh.Run("3m");

        Assert.Null(mesh.StateOf("a").Reading["t"]);
        Timeline.AssertAgreed(28, mesh.Boards);
    }

    private static Acknowledgement AckOf(Timeline mesh) => Acknowledgement.Read(mesh.Main.Retained["consensus/m/a/ack"])!;
}
