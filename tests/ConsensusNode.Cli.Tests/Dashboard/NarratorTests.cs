using ConsensusNode.Cli.Tests.Observation;
using ConsensusNode.Common.Observation;
using ConsensusNode.Dashboard.Live;

namespace ConsensusNode.Cli.Tests.Dashboard;

public sealed class NarratorTests
{
    private readonly MeshView _view = new(Ring.Plan());
    private readonly Narrator _narrator = new();
    private readonly StagedMesh _mesh;

    public NarratorTests()
    {
        _mesh = new StagedMesh(Ring.Plan(), (topic, payload) => _view.Accept(topic, payload, retained: false, Ring.Noon));
        _mesh.Start();
        Assert.Equal(["connected to mqtt://broker", "a, b, c and d are online"], Listen());
    }

    [Fact]
    public void A_node_that_goes_and_returns_is_told_of_without_its_links()
    {
        _mesh.Status("a", online: false);
        Assert.Equal(["a went offline"], Listen());

        _mesh.Status("a", online: true, boot: 2);
        _mesh.State("a", 20, 20, boot: 2);
        Assert.Equal(["a came online"], Listen());
    }

    [Fact]
    public void A_split_and_its_end_are_told()
    {
        _mesh.Split();
        Assert.Equal(["the mesh split in two", "the links a–d and b–c went down"], Listen());

        _mesh.Start();
        Assert.Equal(["the mesh is whole again", "the links a–d and b–c came up"], Listen());
    }

    [Fact]
    public void Switches_and_readings_set_aside_are_told()
    {
        _mesh.State("b", 20, 20, more: "\"outputs\":{\"fan\":false}");
        Assert.Empty(Listen());

        _mesh.State("b", null, 20, more: "\"outputs\":{\"fan\":true},\"aside\":{\"value\":122}");
        Assert.Equal(["b's fan switched on", "b set its value aside, as too far from the rest"], Listen());
    }

    [Fact]
    public void What_passes_within_a_second_goes_untold()
    {
        _mesh.Split();
        Assert.Empty(Listen(seconds: 1));
        _mesh.Start();
        Assert.Empty(Listen());
    }

    [Fact]
    public void A_fault_cannot_carry_control_characters_to_a_terminal()
    {
        _mesh.State("b", null, 20, fault: "no\e[2Janswer\n");
        Assert.Equal(["b has a sensor fault: no [2Janswer "], Listen());
    }

    private List<string> Listen(int seconds = 5) => [.. Enumerable.Range(0, seconds)
        .SelectMany(_ => _narrator.Tell(Ring.Noon, _view.Snapshot(Ring.Noon), [new BrokerLink("mqtt://broker", true, null)]))
        .Select(entry => entry.Text)];
}
