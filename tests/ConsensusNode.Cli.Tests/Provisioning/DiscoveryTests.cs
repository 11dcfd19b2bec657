using System.Text.Json.Nodes;
using ConsensusNode.Common.Plans;
using ConsensusNode.Hosting;
using ConsensusNode.Planning;
using ConsensusNode.Provisioning.HomeAssistant;
using static ConsensusNode.Cli.Tests.Provisioning.Site;

namespace ConsensusNode.Cli.Tests.Provisioning;

public sealed class DiscoveryTests
{
    [Fact]
    public void The_mesh_has_its_average_and_each_node_its_entities_under_the_released_ids()
    {
        using var site = new Site("mqtt://broker.test", Steady("hall", 20), "fan: none");

        Dictionary<string, byte[]> messages = Discovery.Messages(site.Plan, "ha");

        Assert.Equal(
            ["fan_problem", "fan_t_estimate", "hall_problem", "hall_t_estimate", "hall_t_reading", "t_average"],
            messages.Keys.Select(topic => topic.Split('/')[^2]).Order());
        Assert.Equal("t average", Entity.Read(messages["ha/sensor/consensus_m/t_average/config"])!.Name);
        Assert.Equal(
            "consensus/m/hall/t/estimate", Entity.Read(messages["ha/sensor/consensus_m/hall_t_estimate/config"])!.UniqueId);
        JsonNode expected = JsonNode.Parse("""
            {
              "name": "t reading",
              "unique_id": "consensus/m/hall/t/reading",
              "state_topic": "consensus/m/hall/state",
              "value_template": "{{ value_json['reading'].get('t') if value_json is defined else None }}",
              "unit_of_measurement": "°C",
              "device_class": "temperature",
              "state_class": "measurement",
              "suggested_display_precision": 1,
              "expire_after": 210,
              "availability_topic": "consensus/m/hall/status",
              "availability_template": "{{ 'online' if value_json is defined and value_json.online else 'offline' }}",
              "device": {"identifiers": ["consensus/m/hall"], "name": "m hall", "model": "ConsensusNode"}
            }
            """)!;
        Assert.Equal(
            expected.ToJsonString(), JsonNode.Parse(messages["ha/sensor/consensus_m/hall_t_reading/config"])!.ToJsonString());
    }

    [Fact]
    public void Names_that_join_into_the_same_text_get_different_topics()
    {
        MeshPlan plan = MeshPlanner.Automatic("m", ["a", "a_b"], new PlanOptions { Channels = [new("c", 1), new("b_c", 1)] });

        Dictionary<string, byte[]> messages = Discovery.Messages(plan, "ha");

        Assert.Equal(12, messages.Count);
        Assert.All(messages.Keys, topic => Assert.Matches("^ha/[a-z_]+/[a-zA-Z0-9_-]+/[a-zA-Z0-9_-]+/config$", topic));
    }

    [Theory]
    [InlineData("air", "degC", "°C", "temperature")]
    [InlineData("charge", "C", "C", null)]
    [InlineData("humidity", "%", "%", "humidity")]
    [InlineData("soil", "%", "%", "moisture")]
    [InlineData("level", "%", "%", null)]
    [InlineData("light", "lux", "lx", "illuminance")]
    [InlineData("temperature", null, null, null)]
    [InlineData("air", "degrees F", "°F", "temperature")]
    [InlineData("air", "inhg", "inHg", "pressure")]
    [InlineData("memory", "MB", "MB", null)]
    [InlineData("light", "klux", "klx", null)]
    public void A_device_class_is_given_only_with_a_unit_that_it_allows(
        string name, string? unit, string? shown, string? deviceClass)
    {
        var channel = new ChannelPlan(name, 1, unit);

        Assert.Equal((shown, deviceClass), (SensorUnits.Unit(channel), SensorUnits.DeviceClass(channel)));
    }

    [Theory]
    [InlineData("atmospheric_pressure", "atmospheric_pressure")]
    [InlineData("presure", "pressure")]
    [InlineData("humidity", "pressure")]
    public void A_class_that_Home_Assistant_would_refuse_gives_way_to_the_units(string given, string announced) =>
        Assert.Equal(announced, SensorUnits.DeviceClass(new ChannelPlan("air", 1, "hPa", given)));

    [Theory]
    [InlineData(false, "diagnostic")]
    [InlineData(true, null)]
    public async Task Estimates_are_diagnostics_only_on_a_new_mesh(bool announcedBefore, string? category)
    {
        const string Estimate = "homeassistant/sensor/consensus_m/a_t_estimate/config";
        await using EmbeddedBroker broker = await EmbeddedBroker.StartAsync();
        using var site = new Site(broker.Url.ToString(), Steady("a", 20));
        await using BrokerClient released = await site.ConnectAsync();
        byte[] old = announcedBefore ? """{"unique_id":"consensus/m/a/t/estimate"}"""u8.ToArray() : [];
        await released.PublishAsync(Estimate, old, retain: true, Cancel);

        await site.ProvisionAsync(wait: false);

        Assert.Equal(0, (await site.ProvisionAsync(wait: false)).Discovery.Published);
        Assert.Equal(category, Entity.Read((await site.RetainedAsync())[Estimate])!.EntityCategory);
    }

    [Fact]
    public async Task Discovery_can_be_withdrawn_while_the_configuration_stays()
    {
        using Mosquitto broker = await Mosquitto.StartAsync();
        using var site = new Site(broker.Url, Steady("a", 20));
        Assert.Equal(4, (await site.ProvisionAsync(wait: false)).Discovery.Published);

        await site.ProvisionAsync(wait: false, announce: false);

        Assert.Equal(["consensus/m/a/config"], (await site.RetainedAsync()).Keys);
    }
}
