using System.Text;
using ConsensusNode.Common;
using ConsensusNode.Common.Messages;
using ConsensusNode.Common.Plans;
using ConsensusNode.Hosting;
using ConsensusNode.Planning;

namespace ConsensusNode.Cli.Tests.Hosting;

/// <summary>Real devices' messages, through a mesh file and a broker, beside a node that reads 20.</summary>
public sealed class LiveCaseTests : IDisposable
{
    private const string Channel = "temperature";

    private readonly TempFolder _folder = new();

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("live-unit.yaml", "", 19.0, null)]
    [InlineData("live-code.yaml", "", 20.0, "85 is a sensor's error code")]
    [InlineData("live-offline.yaml", "", 20.0, "the device is offline, says tele/byre/LWT")]
    [InlineData("live-shared.yaml", ", match: {id: 31}", 20.5, null)]
    [InlineData("live-shared.yaml", "", 20.0, "several devices share its topic: pick one with match")]
    [InlineData("w1.yaml", "", 21.0, null)]
    public async Task Each_case_gives_its_right_average(string file, string setting, double average, string? fault)
    {
        await using EmbeddedBroker broker = await EmbeddedBroker.StartAsync();
        await using BrokerClient client = await BrokerClient.ConnectAsync(broker.Plan, null, Cancel);
        string text = Case(file).Replace("temperature_C}", $"temperature_C{setting}}}");
        await using HostedMesh mesh = Start(text, broker.Plan);
        HostedNode node = mesh.Nodes[1];

        // Repeating them does no harm, and needs no knowledge of when the node has subscribed.
        bool IsRight() => node.Problem == (fault is null ? null : $"sensor: {Channel}: {fault}")
            && mesh.Nodes.All(each => Math.Abs(each.Estimate(Channel) - average) <= Agreement.Band);
        await Wait.UntilAsync(
            async () =>
            {
                foreach (string[] words in text.Split('\n').Select(line => line.Split(' ')).Where(words => words[0] == "#pub"))
                {
                    await client.PublishAsync(words[^2], Encoding.UTF8.GetBytes(words[^1]), words[1] == "-r", Cancel);
                }

                await Task.Delay(200, Cancel);
                return IsRight();
            },
            () => $"{average}, not {mesh.Nodes[0].Estimate(Channel)} with '{node.Problem}'");
    }

    [Fact]
    public async Task A_reading_outlasts_a_restart_with_its_age_and_so_does_a_deleted_state_folder()
    {
        await using EmbeddedBroker broker = await EmbeddedBroker.StartAsync();
        await using BrokerClient client = await BrokerClient.ConnectAsync(broker.Plan, null, Cancel);
        string state = _folder.PathOf("state"), text = Case("live-unit.yaml");
        string anHourAgo = $"{DateTimeOffset.UtcNow.AddHours(-1):O}";
        byte[] message = Encoding.UTF8.GetBytes($$"""{"DS18B20":{"Temperature":18},"last_seen":"{{anHourAgo}}"}""");
        await client.PublishAsync("tele/coop/SENSOR", message, retain: true, Cancel);
        await using (HostedMesh first = Start(text, broker.Plan, state))
        {
            await Wait.UntilAsync(() => File.Exists($"{state}/coop/reading-{Channel}.a"), "the reading to be stored");
            Directory.Move(state, _folder.PathOf("gone"));
            await Wait.UntilAsync(() => File.Exists($"{state}/coop/reading-{Channel}.a"), "the folder to be made again");
            Assert.True(File.Exists($"{state}/coop/config.a") && File.Exists($"{state}/.gitignore"));
            Assert.Throws<JobFailedException>(() => Start(text, broker.Plan, state));
        }

        await using EmbeddedBroker empty = await EmbeddedBroker.StartAsync();
        await using var watcher = new StateWatcher(empty.Plan);
        await using HostedMesh second = Start(text, empty.Plan, state);
        await Wait.UntilAsync(() => watcher.Latest("coop")?.Estimate[Channel] is > 18.7 and < 19.3, "the same average");
        NodeState coop = watcher.Latest("coop")!;
        Assert.Equal(18, coop.Reading[Channel]);
        Assert.InRange(coop.Age[Channel].TotalMinutes, 60, 70);
        Assert.Equal("host", coop.Chip);
        Assert.Matches(@"^\d+\.\d+\.\d+", coop.Firmware);
    }

    private static string Case(string file) =>
        File.ReadAllText(Repository.PathOf($"tests/ConsensusNode.Cli.Tests/Hosting/LiveCases/{file}"));

    private HostedMesh Start(string text, BrokerPlan broker, string? state = null)
    {
        _folder.Write("live-code.temperature", Case("live-code.temperature"));
        _folder.Write("w1.w1_slave", Case("w1.w1_slave"));
        MeshPlan plan = MeshPlanner.Load(_folder.Write("case.yaml", text)) with { Brokers = [broker] };
        return HostedMesh.Start(plan, new HostingOptions { Preconfigured = true, StateFolder = state, ClockRate = 4 });
    }
}
