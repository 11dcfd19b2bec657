using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using ConsensusNode.Common.Messages;
using ConsensusNode.Common.Plans;
using ConsensusNode.Hosting;
using ConsensusNode.Provisioning.HomeAssistant;
using static ConsensusNode.Cli.Tests.Provisioning.Site;

namespace ConsensusNode.Cli.Tests.Provisioning;

/// <summary>Renders the discovery messages' templates with real Jinja.</summary>
public sealed class HomeAssistantTests
{
    private const string Average = "consensus/m/t/average";

    // As a node of the first release wrote them: with its link up, and then down.
    private const string Released = """
        {"v":1,"head":[7,1,627,144100509,60000,450,1,434,42,0],"links":{"b":[304026253,612,0,-366,1002,0,2]},
        "estimate":{"t":21.7},"reading":{"t":30},"tolerance":{"t":0.1},"live":1,"rev":23748942,
        "uptime":33012,"tick":250,"delay":180}
        """;

    private const string ReleasedAlone = """
        {"v":1,"head":[7,1,628,144100509,60000,450,0,600,42,0],"links":{"b":[]},"estimate":{"t":30},
        "reading":{"t":30},"tolerance":{"t":0.1},"live":0,"rev":23748942,"uptime":33013,"tick":250,"delay":180}
        """;

    [Fact]
    public async Task The_entities_follow_a_live_mesh_and_its_average_outlives_a_node()
    {
        await using EmbeddedBroker broker = await EmbeddedBroker.StartAsync();
        using var site = new Site(broker.Url.ToString());
        site.Write(
            [
                Steady("a", 10, "outputs: {fan: {file: fan.txt, on_above: 17, off_below: 16}}"),
                Steady("b", 20), Steady("c", 30), Steady("d", 99, "valid: [0, 50]"),
            ],
            "hold: 2s\ntopology: explicit\nlinks: [[a, b], [b, c], [a, c], [c, d]]");
        var heard = new ConcurrentQueue<string[]>();
        await using BrokerClient listener = await site.ConnectAsync();
        listener.Received += message => heard.Enqueue([message.Topic, Encoding.UTF8.GetString(message.Payload)]);
        await listener.SubscribeAsync(["consensus/#"], Cancel);
        await using HostedMesh mesh = site.Host();
        await site.ProvisionAsync();
        string[][] start = await UntilAsync(20, () => Last("a")!.Outputs.GetValueOrDefault("fan"), "a", "b", "c", "d");
        mesh["c"].PowerOff();
        string[][] death = (await UntilAsync(15, () => Last("d")!.Alone && !Last("a")!.Outputs["fan"], "a", "b"))[start.Length..];
        mesh["a"].PowerOff();
        await Wait.UntilAsync(() => Last("b") is { Alone: true }, "b to give up");
        string[][] end = [.. heard.Skip(start.Length + death.Length)];

        // A restarted Home Assistant is handed the last message of each topic, in any order.
        string[][] retained = [.. start.Concat(death).GroupBy(message => message[0], (_, messages) => messages.Last())];
        Step[] lonely = [.. Enumerable.Repeat(new Step(60, [end.Last(message => message[0] == "consensus/m/b/state")]), 4)];
        var states = await PlayAsync(site.Plan, [new(0, start), new(0, death), new(0, end), .. lonely]);
        var forwards = (await PlayAsync(site.Plan, new Step(0, retained)))[0];
        var backwards = (await PlayAsync(site.Plan, new Step(0, [.. retained.Reverse()])))[0];

        Assert.Equal(20, double.Parse(states[0][Average], CultureInfo.InvariantCulture), 3 * Tolerance);
        Assert.Equal(["ON", "OFF", "OFF", "ON"], Of(states[0], "a/fan/output", "a/problem", "c/problem", "d/problem"));
        Assert.Equal(15, double.Parse(states[1][Average], CultureInfo.InvariantCulture), 3 * Tolerance);
        Assert.Equal(
            ["OFF", "OFF", "ON", "unavailable"], Of(states[1], "a/fan/output", "a/problem", "c/problem", "c/t/estimate"));
        Assert.Equal(15, double.Parse(states[2][Average], CultureInfo.InvariantCulture), 3 * Tolerance);
        Assert.Equal(["unknown", "20", "ON"], Of(states[2], "b/t/estimate", "b/t/reading", "b/problem"));
        Assert.Equal("unknown", states[^1][Average]);
        Assert.All([forwards, backwards], restarted => Assert.Equal(["OFF", "ON"], Of(restarted, "b/problem", "c/problem")));

        NodeState? Last(string node) => heard.LastOrDefault(message => message[0] == $"consensus/m/{node}/state") is { } last
            ? MessageReader.ReadState(Encoding.UTF8.GetBytes(last[1]))
            : null;

        async Task<string[][]> UntilAsync(double mean, Func<bool> also, params string[] nodes)
        {
            await Wait.UntilAsync(
                () => nodes.All(node => Last(node) is { Settled: true } state && IsNear(state.Estimate["t"], mean)) && also(),
                () => $"a mean of {mean}: {string.Join('\n', heard.TakeLast(8).Select(message => string.Join(' ', message)))}");
            return [.. heard];
        }
    }

    [Fact]
    public async Task A_released_node_is_believed_only_while_it_has_a_link_and_a_removed_one_upsets_nothing()
    {
        using var site = new Site("mqtt://broker.test", Steady("a", 30), Steady("b", 20));
        string[] online = ["consensus/m/a/status", """{"v":1,"boot":7,"session":1,"online":true}"""];

        var states = await PlayAsync(
            site.Plan,
            new Step(0, [online, ["consensus/m/a/state", Released]]),
            new Step(1, [["consensus/m/a/state", ReleasedAlone]]),
            new Step(1, [["consensus/m/a/config", ""], ["consensus/m/a/state", ""], ["consensus/m/a/status", ""]]));

        Assert.Equal(["21.7", "21.7", "OFF"], Of(states[0], "t/average", "a/t/estimate", "a/problem"));
        Assert.Equal(["21.7", "unknown", "ON"], Of(states[1], "t/average", "a/t/estimate", "a/problem"));
        Assert.Equal("unavailable", states[2][Average]);
    }

    private static bool IsNear(double? estimate, double mean) => Math.Abs((estimate ?? double.NaN) - mean) < 2 * Tolerance;

    private static IEnumerable<string> Of(Dictionary<string, string> states, params string[] entities) =>
        entities.Select(entity => states[$"consensus/m/{entity}"]);

    private static async Task<Dictionary<string, string>[]> PlayAsync(MeshPlan plan, params Step[] steps)
    {
        string script = Repository.PathOf("tests/ConsensusNode.Cli.Tests/Provisioning/home_assistant.py");
        using Process python = Process.Start(new ProcessStartInfo(Repository.Program("python3"), [script])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        var play = new { entities = Discovery.Messages(plan, "ha").Values.Select(payload => JsonNode.Parse(payload)), steps };
        Task<string> output = python.StandardOutput.ReadToEndAsync(Cancel);
        Task feeding = FeedAsync();
        string error = await python.StandardError.ReadToEndAsync(Cancel);
        bool lacksJinja = error.Contains("No module named 'jinja2'");
        Assert.SkipWhen(lacksJinja && Environment.GetEnvironmentVariable("CI") != "true", "Jinja is not installed.");
        Assert.True(error.Length == 0, error);
        await feeding;
        return JsonSerializer.Deserialize<Dictionary<string, string>[]>(await output)!;

        async Task FeedAsync()
        {
            await python.StandardInput.WriteAsync(JsonSerializer.Serialize(play, JsonSerializerOptions.Web));
            python.StandardInput.Close();
        }
    }

    /// <param name="Seconds">Since the step before.</param>
    /// <param name="Messages">Each a topic and its payload.</param>
    private sealed record Step(int Seconds, string[][] Messages);
}
