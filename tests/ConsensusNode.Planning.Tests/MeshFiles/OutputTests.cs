using ConsensusNode.Common.Plans;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Planning.Checking;

namespace ConsensusNode.Planning.Tests.MeshFiles;

public class OutputTests
{
    private const string Head = "version: 1\nchannels: {humidity: {}, t: {}}\nnodes:\n  a: ";

    [Fact]
    public void A_board_gets_its_whole_rule()
    {
        NodePlan node = Node("none", "fan: {pin: 26, channel: t, on_above: 28, off_below: 27, min_on: 1m, min_off: 2s, "
            + "inverted: true, fallback: hold}");
        OutputConfig fan = Assert.Single(ConfigCodec.Read(ConfigCodec.Write(node.Config), out _, out _).Outputs);

        Assert.Equal(("fan", 1, 26, 28_000_000, 27_000_000), (fan.Name, fan.Channel, fan.Pin, fan.OnAt, fan.OffAt));
        Assert.Equal((60_000, 2000, true, OutputFallback.Hold), (fan.MinOnMs, fan.MinOffMs, fan.Inverted, fan.Fallback));
        Assert.Empty(node.Sinks);
    }

    [Fact]
    public void A_computer_gets_its_sinks_and_a_default_band_on_the_right_side()
    {
        NodePlan node = Node("generated", "heater: {file: h.txt, channel: t, on_below: 8}, "
            + "plug: {topic: z/plug/set, payload_on: '{\"state\":\"ON\"}', payload_off: 0, channel: t, on_above: 28}");

        Assert.Equal([8_500_000, 27_500_000], node.Config.Outputs.Select(output => output.OffAt));
        Assert.All(node.Config.Outputs, output => Assert.Equal(OutputFallback.Off, output.Fallback));
        Assert.True(Path.IsPathRooted(Assert.IsType<FileSink>(node.Sinks["heater"]).Path));
        Assert.Equal(new TopicSink("z/plug/set", "{\"state\":\"ON\"}", "0"), node.Sinks["plug"]);
    }

    [Theory]
    [InlineData("none", "fan: {channel: t, on_above: 28}", "switches nothing")]
    [InlineData("none", "fan: {pin: 26, file: f, channel: t, on_above: 28}", "not a pin and a file")]
    [InlineData("none", "fan: {pin: 26, on_above: 28}", "needs 'channel'")]
    [InlineData("none", "fan: {pin: 26, channel: humidty, on_above: 28}", "Did you mean 'humidity'?")]
    [InlineData("none", "fan: {pin: 26, channel: t, off_below: 28}", "when it switches on")]
    [InlineData("none", "fan: {pin: 26, channel: t, on_above: 28, off_above: 29}", "off_above does not go with on_above")]
    [InlineData("none", "fan: {pin: 26, channel: t, on_above: 28, off_below: 28}", "off_below must be lower")]
    [InlineData("none", "fan: {pin: 26, channel: t, on_below: 8, off_above: 7}", "off_above must be higher")]
    [InlineData("none", "fan: {pin: 26, channel: t, on_above: 28, fallback: reading}", "no reading of t")]
    [InlineData("none", "fan: {pin: 26, channel: t, on_above: 28, payload_on: 1}", "goes with a topic")]
    [InlineData("none", "fan: {topic: a/#, channel: t, on_above: 28}", "nothing can be published")]
    [InlineData("none", "fan: {topic: consensus/m/b/config, channel: t, on_above: 28}", "the nodes' own")]
    [InlineData("none", "fan: {file: mesh.yaml, channel: t, on_above: 28}", "overwrite the mesh file")]
    [InlineData("sht3x", "fan: {file: f, channel: t, on_above: 28}", "is a board")]
    [InlineData("none", "x: {file: f, channel: t, on_above: 1}, y: {pin: 26, channel: t, on_above: 1}", "has no pins")]
    [InlineData("none", "x: {pin: 26, channel: t, on_above: 1}, y: {pin: 26, channel: t, on_below: 1}", "by output x")]
    public void A_rule_that_cannot_be_meant_is_refused_on_its_line(string sensor, string outputs, string words)
    {
        string message = TestMesh.Refusal(File(sensor, outputs));

        Assert.Contains("line 4", message);
        Assert.Contains(words, message);
    }

    [Fact]
    public void Thresholds_that_may_chatter_draw_a_warning() => Assert.Contains(
        MeshChecker.Check(TestMesh.Load(File("generated", "fan: {file: f, channel: t, on_above: 28, off_below: 27.9}"))).Warnings,
        warning => warning.Contains("a's fan"));

    private static string File(string sensor, string outputs) => Head + $"{{sensor: {sensor}, outputs: {{{outputs}}}}}";

    private static NodePlan Node(string sensor, string outputs) => TestMesh.Load(File(sensor, outputs)).Nodes[0];
}
