using ConsensusNode.Common.Observation;
using ConsensusNode.Common.Plans;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Messages;
using static ConsensusNode.Cli.Tests.Observation.StagedMesh;

namespace ConsensusNode.Cli.Tests.Observation;

/// <summary>What an observer believes, and what it takes for "healthy".</summary>
public sealed class TrustTests
{
    private const string Released = "";

    private readonly MeshPlan _plan = Ring.Plan() with { Channels = [new ChannelPlan("value", 0.1, "°C") { Range = (0, 40) }] };
    private readonly MeshView _view;
    private readonly StagedMesh _mesh;
    private DateTimeOffset _now = Ring.Noon;

    public TrustTests()
    {
        _view = new MeshView(_plan) { ExpectsConfigurations = true };
        _mesh = new StagedMesh(_plan, (topic, payload) => _view.Accept(topic, payload, retained: false, _now));
        _mesh.Start();
    }

    private MeshSnapshot Now => _view.Snapshot(_now);

    private NodeView A => Now.Nodes[0];

    [Theory]
    [InlineData(90.0, Unsettled, false, EstimateStanding.Held)]
    [InlineData(null, Unsettled, false, EstimateStanding.None)]
    [InlineData(90.0, Unsettled + ",\"alone\":true", true, EstimateStanding.Alone)]
    [InlineData(90.0, Settled + ",\"alone\":true", true, EstimateStanding.Alone)]
    [InlineData(90.0, Released, true, EstimateStanding.Alone)]
    public void An_estimate_that_is_not_current_counts_in_no_average(
        double? estimate, string more, bool cut, EstimateStanding standing)
    {
        _mesh.State("a", 20, estimate, down: cut ? ["b", "d"] : null, more: more);

        Assert.Equal((standing, null, estimate), (A.Standing, A.Estimate("value"), A.ReportedEstimate("value")));
        Assert.Equal((20, 0), (Now.Summary["value"].Average, Now.Summary["value"].Disagreement));
        Assert.All(Now.Parts, part => Assert.True(part.Summary["value"].Average is null or 20));
        Assert.Contains(Now.Findings, finding => finding.Text.StartsWith("a ", StringComparison.Ordinal));
    }

    [Fact]
    public void A_released_node_with_links_is_believed_and_is_named_for_what_it_ignores()
    {
        _mesh.State("a", 20, 20.4, more: Released);
        Assert.Equal(20.1, Now.Summary["value"].Average);
        Assert.Empty(Now.Findings);

        _plan.Nodes[0].Config.Direct = true;
        Assert.True(Now.Healthy);
        _plan.Nodes[0].Config.Outputs = [new OutputConfig { Name = "fan" }];
        Assert.StartsWith("a has old firmware that ignores `outputs` and `direct`: flash", Problem());
    }

    [Fact]
    public void What_a_node_says_of_itself_is_read()
    {
        _mesh.State("a", null, 20, more: Settled + """
            ,"aside":{"value":122.00123},"outputs":{"fan":true},"chip":"esp32-c3","firmware":"1.1.0",
            "direct":"no key","age":{"value":90}
            """);

        Assert.Equal((122.00123, TimeSpan.FromSeconds(90), true), (A.SetAside("value"), A.SourceAge("value"), A.Outputs["fan"]));
        Assert.Equal(("esp32-c3", "1.1.0", DirectState.NoKey), (A.Chip, A.Firmware, A.Direct));
        Assert.StartsWith("a has set aside a value of 122 °C", Problem());
        Assert.Contains(Now.Findings, finding => finding.Text.StartsWith("a has no key", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("\"age\":{\"value\":-1}")]
    [InlineData("\"age\":{\"value\":1e300}")]
    [InlineData("\"aside\":{\"other\":1}")]
    [InlineData("\"outputs\":{\"<b>\":true}")]
    public void A_new_field_that_makes_no_sense_is_garbage(string field)
    {
        _mesh.State("a", 30, 30, more: field);

        Assert.Equal((1, 20), (Now.Garbage, A.Reading("value")));
    }

    [Theory]
    [InlineData(122, 21, 19, "a reads a value of 122 °C, far from the rest")]
    [InlineData(35, 21, 19, "a reads a value of 35 °C, far from the rest")]
    [InlineData(41, 39, 38, "a reads a value of 41 °C, outside the channel's range of 0 to 40 °C")]
    [InlineData(26, 21, 19, null)]
    [InlineData(5, 5, 20, null)]
    public void A_reading_far_from_the_rest_or_outside_its_range_is_named(double a, double b, double others, string? notice)
    {
        _mesh.Start(reading: others);
        _mesh.State("a", a, 20);
        _mesh.State("b", b, 20);

        Assert.Equal(notice, Now.Findings.SingleOrDefault()?.Text[..(notice?.Length ?? 0)]);
    }

    [Fact]
    public void Boots_that_take_turns_are_twins_but_a_reboot_with_a_late_message_is_not()
    {
        Array.ForEach([2, 1, 2], Speak);
        Assert.False(A.HasTwin);

        Speak(1);
        Assert.StartsWith("a is the name of two nodes: switch one", Problem());

        _now += TimeSpan.FromSeconds(80);
        Assert.False(A.HasTwin);

        void Speak(int boot) => _mesh.Status("a", online: true, boot);
    }

    [Theory]
    [InlineData("\"stored\":false", "a could not store its configuration")]
    [InlineData("\"twin\":true", "a is the name of two nodes")]
    public void An_acknowledgement_can_make_the_mesh_unhealthy(string field, string problem)
    {
        Acknowledge($",{field}");
        Assert.StartsWith(problem, Problem());

        Acknowledge();
        Assert.True(Now.Healthy);
    }

    [Fact]
    public void A_configuration_that_the_broker_does_not_replay_has_been_lost()
    {
        _mesh.Text("a", Topics.Config, "{}");
        _view.Reconnected(_now, _now += TimeSpan.FromSeconds(5));
        Acknowledge();
        Assert.True(Now.Healthy);

        _now += TimeSpan.FromSeconds(11);
        Assert.StartsWith("a runs a configuration that the broker has lost: run `consensus provision`", Problem());

        _mesh.Text("a", Topics.Config, "{}");
        Assert.True(Now.Healthy);
    }

    [Fact]
    public void Nodes_that_wait_for_a_configuration_are_not_said_to_be_stopped()
    {
        Array.ForEach(["a", "b", "c", "d"], node => _mesh.Status(node, online: true, boot: 2));

        Assert.Equal("a, b, c and d are waiting for a configuration: run `consensus provision`", Problem());
    }

    [Fact]
    public void A_node_that_a_neighbour_hears_directly_is_not_said_to_be_offline()
    {
        _plan.Nodes[0].Config.Direct = true;
        _mesh.Status("a", online: false);
        _mesh.State("b", 20, 20, more: Settled + ",\"direct\":\"on\"");

        Assert.Equal("a has lost the broker, and carries on over direct links", Problem());
    }

    [Fact]
    public void An_outputs_fault_is_not_blamed_on_the_sensor_and_blocked_datagrams_are_a_notice()
    {
        _mesh.State("a", 20, 20, fault: "output fan: no such folder", more: Settled + ",\"direct\":\"blocked\"");

        Assert.Equal("a cannot switch: output fan: no such folder", Problem());
        Assert.StartsWith("a cannot reach every neighbour directly: let UDP", Now.Findings[^1].Text);
    }

    private string Problem() => Assert.Single(Now.Findings, finding => finding.IsProblem).Text;

    private void Acknowledge(string more = "") =>
        _mesh.Text("a", Topics.Ack, $$"""{"v":1,"rev":{{_plan.Nodes[0].Config.Revision}},"ok":true{{more}}}""");
}
