namespace ConsensusNode.Cli.Tests.Planning;

public sealed class InitAndCheckTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task What_init_writes_passes_check_and_is_never_overwritten()
    {
        string path = _folder.PathOf("m.yaml");

        ToolResult written = await Tool.RunAsync("init", path, "--nodes", "6", "--broker", "mqtt://127.0.0.1:1999");
        ToolResult again = await Tool.RunAsync("init", path, "--nodes", "2");
        ToolResult report = await Tool.RunAsync("check", path, "--json");

        Assert.Equal((0, 2, 0), (written.ExitCode, again.ExitCode, report.ExitCode));
        Assert.Contains("- mqtt://127.0.0.1:1999", File.ReadAllText(path));
        Assert.Equal(6, report.Json.GetProperty("nodes").GetInt32());
        Assert.Equal(0, report.Json.GetProperty("singlePointsOfFailure").GetArrayLength());
    }

    [Theory]
    [InlineData("links: [[a, b], [b, c]]", 0, "Losing b would split the mesh")]
    [InlineData("links: [[a, b]]", 1, "Link c to the rest")]
    [InlineData("links: [[a, d]]", 2, "m.yaml, line 4")]
    public async Task Check_tells_a_weak_mesh_from_a_split_one_and_from_a_mistake(string links, int exitCode, string words)
    {
        string path =
            _folder.Write("m.yaml", $"version: 1\nchannels: {{t: {{}}}}\nnodes: {{a: generated, b: none, c: none}}\n{links}");

        ToolResult result = await Tool.RunAsync("check", path);

        Assert.Equal(exitCode, result.ExitCode);
        Assert.Contains(words, result.Output + result.Error);
    }

    [Theory]
    [InlineData("examples/paper.yaml", true)]
    [InlineData("examples/house.yaml", false)]
    public async Task Only_a_mesh_for_study_is_told_of_the_papers_beta(string mesh, bool told) =>
        Assert.Equal(told, (await Tool.RunAsync("check", Repository.PathOf(mesh))).Output.Contains("Assumption 3"));

    [Theory]
    [InlineData("device_class: temprature, unit: °C", "Did you mean 'temperature'?")]
    [InlineData("device_class: humidity, unit: °C", "needs a unit of %, not °C")]
    public async Task Check_refuses_a_device_class_that_does_not_stop_the_mesh_from_running(string settings, string words)
    {
        string path = _folder.Write("m.yaml", $"version: 1\nchannels: {{t: {{{settings}}}}}\nnodes: {{a: generated}}");

        ToolResult result = await Tool.RunAsync("check", path);

        Assert.Equal(2, result.ExitCode);
        Assert.Contains(words, result.Error);
        Assert.Single(ConsensusNode.Planning.MeshPlanner.Load(path).Nodes);
    }

    [Theory]
    [InlineData("init m.yaml --node 6", "init has no option --node. Did you mean '--nodes'?")]
    [InlineData("check --jsn", "check has no option --jsn.")]
    [InlineData("simulate --tolerence=0.2", "simulate has no option --tolerence. Did you mean '--tolerance'?")]
    public async Task An_unknown_option_is_named_and_nothing_else_is_blamed(string command, string words)
    {
        ToolResult result = await Tool.RunAsync(command.Split(' '));

        Assert.Equal(2, result.ExitCode);
        Assert.Contains(
            words, Assert.Single(result.Error.Split('\n'), line => line.StartsWith("error", StringComparison.Ordinal)));
    }
}
