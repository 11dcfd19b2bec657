using ConsensusNode.Common;

namespace ConsensusNode.Planning.Tests.MeshFiles;

public class MistakeTests
{
    /// <summary>Four lines, so that what a test adds starts on line 5.</summary>
    private const string Start = TestMesh.Head + "nodes:\n  a: none\n";
    private const string TwoChannels = "version: 1\nchannels: {temp: {}, humidity: {}}\nnodes:\n";

    [Theory]
    [InlineData("", 1, "the file is empty")]
    [InlineData("time,a,b\n0,1,2", 1, "not a mesh file")]
    [InlineData("future: 1\nversion: 2", 2, "Update the tool")]
    [InlineData(TestMesh.Head, 1, "needs 'nodes'")]
    [InlineData("version: 1\nnodes: {a: none}\nchannels: {t: {range: [0, 1e6], tolerance: 1e-5}}", 3, "Raise the tolerance")]
    [InlineData(Start + "topolgy: ring", 5, "Did you mean 'topology'?")]
    [InlineData(Start + "topology: rnig", 5, "Did you mean 'ring'?")]
    [InlineData(Start + "tick: 250", 5, "such as 250ms")]
    [InlineData(Start + "gamma: 0,5", 5, "decimal point")]
    [InlineData(Start + "theta: 1", 5, "from 0.001 to 0.999999")]
    [InlineData(Start + "heartbeat: 10ms", 5, "shorter than a tick")]
    [InlineData(Start + "brokers: [http://x]", 5, "mqtt://host:1883")]
    [InlineData(Start + "brokers: [{url: 'mqtt://x', ca: ca.crt}]", 5, "Write mqtts://")]
    [InlineData(Start + "topology: nearest", 4, "Add position")]
    [InlineData(Start + "topology: ring\ndegree: 4", 6, "auto and nearest")]
    [InlineData(Start + "  a: none", 5, "already given on line 4")]
    [InlineData(Start + "\tb: none", 5, "tab")]
    [InlineData(Start + "  b: {sensor: none\n  c: none", 5, "never closed")]
    [InlineData(Start + "b: {sensor: none}", 5, "indentation")]
    [InlineData("version: 1\nchannels:\n\tt:\n\t\tunit: C", 3, "tab")]
    [InlineData("version: 1\nchannels:\n  t:\n    unit: %", 4, "percent sign in quotes")]
    [InlineData(Start + "  b: {sensor: adc pin: 34}", 5, "Put a comma")]
    [InlineData(Start + "  b {sensor: adc}", 5, "': ' is missing")]
    [InlineData(Start + "  b: {sensor: adc, calibration: 2}", 5, "scale and offset")]
    [InlineData(Start + "  living room: none", 5, "Try 'living_room'")]
    [InlineData(Start + "  b:", 5, "b: {sensor: generated}")]
    [InlineData(Start + "  b:\n    offset: 1", 5, "has no sensor")]
    [InlineData(Start + "  b: {sensor: sht31}", 5, "Did you mean 'sht3x'?")]
    [InlineData(Start + "  b: {level: 20,5}", 5, "decimal point")]
    [InlineData(Start + "  b: {level:20}", 5, "space after the colon")]
    [InlineData(Start + "  b:\n    sensor: adc\n    pin: 25", 7, "Wi-Fi")]
    [InlineData(Start + "  b: {sensor: sht3x, pin: 34}", 5, "change the sensor to adc")]
    [InlineData(Start + "  b: {sensor: sht3x, quantity: pressure}", 5, "does not measure pressure")]
    [InlineData(Start + "  b: {sensor: sht3x, valid: [5, 1]}", 5, "lower number")]
    [InlineData(Start + "  b: {sensor: none, brokers: barn}", 5, "no broker is called 'barn'")]
    [InlineData(Start + "  b: {sensor: none, channels: {u: {}}}", 5, "no channel 'u'")]
    [InlineData(Start + "  b: {topic: a/+}", 5, "whole topic")]
    [InlineData(Start + "  b: {topic: x, file: y}", 5, "one source")]
    [InlineData(Start + "  b: {file: y, field: x}", 5, "goes with a topic")]
    [InlineData(Start + "  b: external", 5, "no source")]
    [InlineData(Start + "links:\n  - [a, gone]", 6, "remove its links too")]
    [InlineData(Start + "links:\n  - [a, a]", 6, "to itself")]
    [InlineData(Start + "  b: none\nlinks:\n  - [a, b]\n  - [b, a]", 8, "already on line 7")]
    [InlineData(TwoChannels + "  a: {sensor: sht3x, offset: 1}", 4, "channels: {temp: {offset")]
    [InlineData(TwoChannels + "  a: adc", 4, "not clear which channel")]
    public void A_mistake_gets_its_file_line_and_remedy(string file, int line, string words)
    {
        string message = TestMesh.Refusal(file);

        Assert.Contains($"mesh.yaml, line {line}: ", message);
        Assert.Contains(words, message);
    }

    [Theory]
    [InlineData("brokers: [mqtt://me:hunter2@host]")]
    [InlineData("brokers: [me:hunter2@host]")]
    [InlineData("brokers: [{url: 'mqtt://host', password: hunter2}]")]
    [InlineData("wifi_password: hunter2")]
    [InlineData("brokers: [{url: 'mqtt://host', password:hunter2}]")]
    public void A_secret_is_refused_and_not_repeated(string line)
    {
        string message = TestMesh.Refusal(Start + line);

        Assert.Contains("secrets file", message);
        Assert.DoesNotContain("hunter2", message);
    }

    [Fact]
    public void A_ninth_link_is_refused()
    {
        string star = string.Concat(Enumerable.Range(2, 9).Select(i => $"  - [n1, n{i}]\n"));

        Assert.Contains(
            "line 12: node n1 would have 9 links", TestMesh.Refusal($"{TestMesh.Head}links:\n{star}{TestMesh.Nodes(10)}"));
    }

    [Fact]
    public void Reading_stops_at_the_first_node_past_the_limit() => Assert.Contains(
        $"line {MeshPlanner.MaxNodes + 4}: a mesh has at most",
        TestMesh.Refusal(TestMesh.Head + TestMesh.Nodes(MeshPlanner.MaxNodes + 10) + "]not YAML"));

    [Fact]
    public void Merging_is_bounded_in_one_place_and_in_all()
    {
        string group = $"a: &a {{{string.Join(", ", Enumerable.Range(0, 64).Select(i => $"k{i}: 1"))}}}\n";
        string Merge(int groups) => $"{{<<: [{string.Join(", ", Enumerable.Repeat("*a", groups))}]}}";

        Assert.Contains("at most 100 groups", TestMesh.Refusal($"{group}b: {Merge(101)}"));
        Assert.Contains(
            "1000000 settings in all", TestMesh.Refusal($"{group}b: [{string.Join(", ", Enumerable.Repeat(Merge(100), 200))}]"));
    }

    [Fact]
    public void Whatever_is_cut_from_a_file_it_is_planned_or_refused_in_words()
    {
        string file = File.ReadAllText(Repository.PathOf("examples/greenhouse.yaml"));
        var random = new Random(1);
        for (int i = 0; i < 400; i++)
        {
            string damaged = file.Remove(random.Next(file.Length - 12), random.Next(1, 12));

            Assert.True(Record.Exception(() => TestMesh.Load(damaged)) is null or BadInputException, damaged);
        }
    }
}
