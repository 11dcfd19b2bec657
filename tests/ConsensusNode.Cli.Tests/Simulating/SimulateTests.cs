using System.Globalization;
using System.Text.Json;

namespace ConsensusNode.Cli.Tests.Simulating;

public sealed class SimulateTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly string _data;

    public SimulateTests()
    {
        _data = _folder.PathOf("rooms.csv");
        IEnumerable<string> rows = Enumerable.Range(0, 61).Select(i =>
            string.Create(
                CultureInfo.InvariantCulture, $"{i * 30},{20 + (i * 0.05)},{18 - (i * 0.02)},{25 + Math.Sin(i / 5.0):0.00},23"));
        File.WriteAllLines(_data, ["seconds,hall,kitchen,attic,porch", .. rows]);
    }

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Its_figures_can_be_worked_out_again_from_its_trace()
    {
        string trace = _folder.PathOf("trace.csv");
        JsonElement result = (await Tool.RunAsync(
            "simulate", "--data", _data, "--skip", "60s", "--trace", trace, "--trace-every", "250ms", "--json")).Json;
        string[] lines = File.ReadAllLines(trace);
        Assert.Equal(["time,node,channel,reading,estimate", "0,attic,value,25,"], lines[..2]);

        double[] errors =
        [
            .. from row in lines.Skip(1).Select(line => line.Split(','))
               where Number(row[0]) >= 60
               group row by row[0] into tick
               from row in tick
               select Math.Abs(Number(row[4]) - tick.Average(other => Number(other[3]))),
        ];
        double p99 = errors.Order().ElementAt(errors.Length * 99 / 100);
        Assert.Equal(4, result.GetProperty("nodes").GetInt32());
        Assert.Equal(Math.Sqrt(errors.Average(error => error * error)), Figure("rmsError"), 1e-9);
        Assert.Equal(p99, Figure("p99Error"), p99 / 50);
        Assert.Equal(Figure("sentPerNodeHour"), Figure("sendFraction") * 4 * 3600, 1e-6);
        Assert.Equal(3 * Figure("sentPerNodeHour"), Figure("receivedPerNodeHour"), 5.0);

        double Figure(string name) => result.GetProperty(name).GetDouble();

        static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
    }

    [Fact]
    public async Task A_chaos_seed_gives_the_same_output_every_time_and_another_seed_does_not()
    {
        ToolResult[] runs = await Task.WhenAll(
            ((string[])["7", "7", "8"]).Select(seed => Tool.RunAsync("simulate", "--chaos", "--seed", seed)));
        Assert.Equal((0, runs[0].Output), (runs[1].ExitCode, runs[1].Output));
        Assert.NotEqual(runs[0].Output.Split('\n')[1], runs[2].Output.Split('\n')[1]);
        Assert.Contains("Seed 7 passed", runs[0].Output, StringComparison.Ordinal);
    }

    [Fact]
    public async Task The_example_faults_run_on_their_mesh()
    {
        ToolResult result = await Tool.RunAsync(
            "simulate", Repository.PathOf("examples/house.yaml"),
            "--faults", Repository.PathOf("examples/faults/bad-day.yaml"), "--json");
        Assert.True(result.Json.GetProperty("stayedRecovered").GetBoolean(), result.Output);
    }

    [Fact]
    public async Task A_mesh_files_fan_is_tried_on_a_recording_without_a_broker()
    {
        string mesh = _folder.PathOf("mesh.yaml");
        string faults = _folder.PathOf("faults.yaml");
        File.WriteAllText(mesh, """
            version: 1
            direct: true
            channels: {temperature: {unit: °C}}
            nodes:
              hall: sht3x
              kitchen: sht3x
              attic: {sensor: sht3x, scale: 2}
              vent:
                sensor: none
                outputs: {fan: {pin: 26, channel: temperature, on_above: 21.3, off_below: 21}}
            """);
        File.WriteAllText(faults, "version: 1\nfaults: [{at: 1m, fault: no-broker}]");

        JsonElement result = (await Tool.RunAsync("simulate", mesh, "--data", _data, "--faults", faults, "--json")).Json;

        JsonElement fan = Assert.Single(result.GetProperty("outputs").EnumerateArray());
        Assert.Equal((3, 3), (fan.GetProperty("switches").GetInt32(), fan.GetProperty("idealSwitches").GetInt32()));
        Assert.Equal(fan.GetProperty("idealOnSeconds").GetDouble(), fan.GetProperty("onSeconds").GetDouble(), 180.0);
    }

    [Fact]
    public async Task The_papers_scenario_takes_its_parameters_and_a_fine_tick_and_traces_its_inner_values()
    {
        string trace = _folder.PathOf("trace.csv");
        ToolResult result = await Tool.RunAsync(
            "simulate", "--scenario", "paper", "--law", "paper", "--tick", "0.1ms", "--duration", "2ms", "--mu0", "12", "--eta0",
            "500", "--trace", trace, "--trace-every", "0.1ms", "--trace-with", "levels,gains,eta,events");

        Assert.Contains("at a tick of 0.1ms", result.Output, StringComparison.Ordinal);
        string[][] rows = [.. File.ReadAllLines(trace).Select(line => line.Split(','))];
        Assert.Equal(["estimate", "level", "eta", "events", "link1", "gain1", "link2"], rows[0][4..11]);
        string[] row = rows.Single(row => row is ["0.0002", "v1", ..]);
        Assert.Equal(500, double.Parse(row[6], CultureInfo.InvariantCulture), 1.0);
        Assert.Equal(("1", "v2"), (row[7], row[8]));
        Assert.Equal(12, double.Parse(row[9], CultureInfo.InvariantCulture), 0.01);
    }

    [Theory]
    [InlineData("--loss 20", "fraction")]
    [InlineData("--tolerance 0", "--tolerance")]
    [InlineData("--tick 1m", "tick must be")]
    [InlineData("--tick 0.1ms", "Only --scenario paper")]
    [InlineData("--outlier -1", "--outlier is a distance")]
    [InlineData("--theta 2", "theta must be")]
    [InlineData("--trace t.csv --trace-with wind", "has no 'wind'")]
    [InlineData("--skip 1h", "leaves nothing")]
    [InlineData("--scenario paper", "its own mesh")]
    [InlineData("--seeds 5", "needs --chaos")]
    [InlineData("--trace DATA", "would overwrite")]
    public async Task Bad_input_exits_2_with_its_cause(string flags, string cause)
    {
        ToolResult result = await Tool.RunAsync(
            ["simulate", "--data", _data, .. flags.Split(' ').Select(flag => flag == "DATA" ? _data : flag)]);
        Assert.Equal(2, result.ExitCode);
        Assert.Contains(cause, result.Error, StringComparison.Ordinal);
    }
}
