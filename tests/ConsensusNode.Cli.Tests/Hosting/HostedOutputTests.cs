using System.Collections.Concurrent;
using System.Text;
using ConsensusNode.Common;
using ConsensusNode.Common.Plans;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Hosting;
using ConsensusNode.Hosting.Outputs;
using ConsensusNode.Planning;

namespace ConsensusNode.Cli.Tests.Hosting;

public sealed class HostedOutputTests : IDisposable
{
    private const string Rule = "on_above: 28, off_below: 27";
    private const string Plug = $"{{topic: cmnd/plug/POWER, {Rule}}}";

    private readonly TempFolder _folder = new();

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_file_follows_its_rule_and_is_left_safe_when_it_is_moved_or_removed_or_its_node_stops()
    {
        await using EmbeddedBroker broker = await EmbeddedBroker.StartAsync();
        _folder.Write("fan", "0\r\n");
        string inverted = $"low: {{file: low, inverted: true, {Rule}}}";
        MeshPlan plan = Plan(broker.Plan, Hot("a", $"fan: {{file: fan, {Rule}}}, {inverted}"));
        await using HostedMesh mesh = HostedMesh.Start(plan, new HostingOptions { Preconfigured = true, ClockRate = 4 });
        await UntilFilesAsync(("fan", "1"), ("low", "0"));

        HostedNode first = mesh["a"];
        plan = Plan(broker.Plan, Hot("a", $"fan: {{file: moved, {Rule}}}"), Hot("b", $"fan: {{file: other, {Rule}}}"));
        await mesh.UpdateAsync(plan, ["a", "b"], Secrets.None);
        await UntilFilesAsync(("fan", "0"), ("low", "1"), ("moved", "1"), ("other", "1"));
        Assert.Same(first, mesh["a"]);

        await Assert.ThrowsAsync<BadInputException>(() => mesh.UpdateAsync(plan, ["b", "z"], Secrets.None));
        Assert.Equal("1", File.ReadAllText(_folder.PathOf("moved")));
        await mesh.UpdateAsync(plan, ["b"], Secrets.None);
        Assert.Equal("0", File.ReadAllText(_folder.PathOf("moved")));
        Assert.Equal(["b"], mesh.Nodes.Select(node => node.Name));
    }

    [Fact]
    public async Task A_plug_is_switched_stays_on_through_a_brokers_restart_and_is_left_off()
    {
        using Mosquitto mosquitto = await Mosquitto.StartAsync();
        var broker = new BrokerPlan(new Uri(mosquitto.Url));
        var heard = new ConcurrentQueue<string>();
        await using var plug = new BrokerFeed(broker, null, ["cmnd/#"], message => heard.Enqueue(Text(message)));
        await plug.FirstAttempt;
        var options = new HostingOptions { Preconfigured = true, ClockRate = 4 };
        await using (HostedMesh mesh = HostedMesh.Start(Plan(broker, Hot("a", $"fan: {Plug}")), options))
        {
            await Wait.UntilAsync(() => heard.LastOrDefault() == "ON", "the plug to come on");
            heard.Clear();
            await mosquitto.StopAsync();
            await mosquitto.RestartAsync();
            await Wait.UntilAsync(() => mosquitto.Log.Contains("as m.a.fan ") && plug.Problem is null, "both to return");
            Assert.DoesNotContain("OFF", heard);
        }

        await Wait.UntilAsync(() => heard.LastOrDefault() == "OFF", "the plug to go off");
        await using BrokerClient client = await BrokerClient.ConnectAsync(broker, null, Cancel);
        Assert.Empty(await client.ReadRetainedAsync("cmnd/#", Cancel));
    }

    [Fact]
    public void A_file_that_holds_anything_else_is_left_alone()
    {
        string path = _folder.Write("day.csv", "1,20.5\n");
        Assert.Contains("left alone", new FileSwitch(path).Set(true));
        Assert.Equal("1,20.5\n", File.ReadAllText(path));
    }

    [Theory]
    [InlineData("HUP", "0")]
    [InlineData("KILL", "1")]
    public async Task A_heaters_plug_goes_off_however_its_process_ends(string signal, string fileAfterwards)
    {
        await using EmbeddedBroker broker = await EmbeddedBroker.StartAsync();
        var heard = new ConcurrentQueue<string>();
        await using var plug = new BrokerFeed(broker.Plan, null, ["cmnd/#"], message => heard.Enqueue(Text(message)));
        await plug.FirstAttempt;
        await using BrokerClient client = await BrokerClient.ConnectAsync(broker.Plan, null, Cancel);
        MeshPlan plan = Plan(broker.Plan, Hot("a", "p: {topic: cmnd/p/POWER, on_below: 40}, f: {file: f, on_below: 40}"));
        await client.PublishAsync("consensus/m/a/config", ConfigCodec.Write(plan.Nodes[0].Config), retain: true, Cancel);
        using var node = new RunningProgram(Tool.StartInfo("node", _folder.PathOf("m.yaml")));
        await Wait.UntilAsync(() => heard.LastOrDefault() == "ON", () => $"the heater to come on:\n{node.Text}");
        await UntilFilesAsync(("f", "1"));

        await node.StopAsync(signal);
        await Wait.UntilAsync(() => heard.Last() == "OFF", "the heater to go off");
        Assert.Equal(fileAfterwards, File.ReadAllText(_folder.PathOf("f")));
    }

    [Fact]
    public async Task A_node_may_write_its_own_plugs_topic_and_no_other_and_says_when_it_is_refused()
    {
        var secrets = new Secrets
        {
            Operator = new("op", "1"),
            Nodes = new Dictionary<string, Account> { ["a"] = new("a", "2"), ["b"] = new("b", "3") },
        };
        var nowhere = new BrokerPlan(new Uri("mqtt://127.0.0.1:1"));
        MeshPlan allowed = Plan(nowhere, Hot("a", $"fan: {Plug}"), "b: {topic: tele/b/SENSOR, field: t}");
        AccessRule[] Foreign(int node) =>
            [.. AccessRules.ForNode("m", allowed.Nodes[node]).Where(rule => !rule.Filter.Contains("consensus/"))];
        Assert.Equal([new("cmnd/plug/POWER", Read: false, Write: true)], Foreign(0));
        Assert.Equal([new("tele/b/SENSOR", Read: true, Write: false), new("tele/b/LWT", Read: true, Write: false)], Foreign(1));

        await using EmbeddedBroker broker = await EmbeddedBroker.StartAsync(new() { Secrets = secrets, Plan = allowed });
        await using HostedMesh mesh = HostedMesh.Start(
            Plan(broker.Plan, Hot("b", $"fan: {Plug}")),
            new HostingOptions { Preconfigured = true, Secrets = secrets, ClockRate = 10 });
        await Wait.UntilAsync(() => mesh["b"].Problem?.Contains("does not let this node") == true, () => $"{mesh["b"].Problem}");
    }

    private static string Text(BrokerMessage message) => Encoding.UTF8.GetString(message.Payload);

    private static string Hot(string name, string outputs) => $"{name}: {{level: 30, swing: 0, outputs: {{{outputs}}}}}";

    private MeshPlan Plan(BrokerPlan broker, params string[] nodes) => MeshPlanner.Load(_folder.Write(
        "m.yaml", $"version: 1\nbrokers: ['{broker.Url}']\nchannels: {{t: {{}}}}\nnodes:\n  {string.Join("\n  ", nodes)}\n"));

    private Task<TimeSpan> UntilFilesAsync(params (string Name, string Content)[] files) => Wait.UntilAsync(
        () => files.All(file => _folder.PathOf(file.Name) is var path && File.Exists(path)
            && File.ReadAllText(path) == file.Content),
        $"the files to be {string.Join(", ", files)}");
}
