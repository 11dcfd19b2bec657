using ConsensusNode.Common;
using ConsensusNode.Common.Plans;
using ConsensusNode.Core.Configuration;

namespace ConsensusNode.Planning.Tests.MeshFiles;

/// <summary>Sensors, sources and brokers, from the file to each node.</summary>
public class SensorTests
{
    private const string Weather = "{temperature: {}, humidity: {}, pressure: {}, soil: {}}";

    [Theory]
    [InlineData("bme280", "Temperature Humidity Pressure None")]
    [InlineData("BMP280", "Temperature None Pressure None")]
    [InlineData("sht3x", "Temperature Humidity None None")]
    [InlineData("chip", "Temperature None None None")]
    [InlineData("none", "None None None None")]
    [InlineData("generated", "Value Humidity Pressure Value")]
    [InlineData("{pin: 35, channels: {soil: {scale: 2}}}", "None None None Value")]
    [InlineData(
        "{sensor: sht3x, channels: {temperature: {quantity: none}, soil: {quantity: temperature}}}",
        "None Humidity None Temperature")]
    [InlineData("{channels: {pressure: {file: p}}}", "None None Value None")]
    public void A_sensor_feeds_the_channels_that_it_can(string node, string quantities) =>
        Assert.Equal(quantities, string.Join(' ', Node(node, Weather).Config.Channels.Select(channel => channel.Quantity)));

    [Theory]
    [InlineData("sht3x", 5000)]
    [InlineData("adc", 5000)]
    [InlineData("{file: x}", 5000)]
    [InlineData("{topic: x}", 5000)]
    [InlineData("{sensor: sht3x, smoothing: 0}", 0)]
    [InlineData("{recording: x.csv}", 0)]
    [InlineData("generated", 0)]
    public void Live_sensors_are_smoothed_by_default(string node, int smoothingMs) =>
        Assert.Equal(smoothingMs, Node(node).Config.Channels[0].SmoothingMs);

    [Fact]
    public void Wiring_and_screening_reach_the_node()
    {
        NodeConfig config =
            Node("{sensor: bme280, address: 0x77, sda: 4, scl: 5, interval: 2s, valid: [-5, 50], spike: 3}").Config;
        (SensorConfig sensor, ChannelConfig channel) = (config.Sensor, config.Channels[0]);

        Assert.Equal((0x77, 4, 5, 2000), (sensor.Address, sensor.SdaPin, sensor.SclPin, sensor.IntervalMs));
        Assert.Equal((-5_000_000, 50_000_000, 3_000_000), (channel.Minimum, channel.Maximum, channel.Spike));
    }

    [Theory]
    [InlineData("{sensor: sht3x, offset: -1}", "{temperature: {unit: °F}}", 100, 211)]
    [InlineData("bmp280", "{air: {device_class: atmospheric_pressure, unit: hPa}}", 101_325, 1013.25)]
    [InlineData("{sensor: adc, scale: 100, offset: -50}", "{temperature: {unit: °F}}", 0.75, 25)]
    public void An_output_is_converted_to_the_channels_unit_and_then_calibrated(
        string node, string channels, double output, double reading)
    {
        ChannelConfig channel = Node(node, channels).Config.Channels[0];

        Assert.Equal(reading, (output * FixedPoint.ToDouble(channel.Scale)) + FixedPoint.ToDouble(channel.Offset), 1e-6);
    }

    [Theory]
    [InlineData("inHg", 101_325, 29.9213, 1e-4)]
    [InlineData("inHg", 85_000, 25.1005, 0.005)]
    [InlineData("psi", 101_325, 14.6959, 1e-4)]
    [InlineData("mmHg", 95_000, 712.558, 0.005)]
    public void Pascals_become_any_unit_of_pressure(string unit, double pascals, double reading, double error)
    {
        ChannelConfig channel = Node("bmp280", $"{{pressure: {{unit: {unit}}}}}").Config.Channels[0];

        Assert.Equal(reading, (pascals * FixedPoint.ToDouble(channel.Scale)) + FixedPoint.ToDouble(channel.Offset), error);
    }

    [Fact]
    public void A_conversion_written_by_hand_is_not_made_twice() =>
        Assert.Equal(295, Node("{sensor: bmp280, scale: 0.000295}", "{pressure: {unit: inHg}}").Config.Channels[0].Scale);

    [Theory]
    [InlineData("scd4x", "{co2: {}, temp: {}, light: {}}", "Co2 Temperature None")]
    [InlineData("bh1750", "{co2: {}, temp: {}, illuminance: {}}", "None None Illuminance")]
    [InlineData("dht20", "{humidity: {}, temp: {}}", "Humidity Temperature")]
    [InlineData("{sensor: ds18b20, pin: 13}", "{humidity: {}, temp: {}}", "None Temperature")]
    [InlineData("sht3x", "{skylight: {}}", "Value")]
    public void Each_sensor_feeds_the_channels_that_it_measures(string node, string channels, string quantities) =>
        Assert.Equal(quantities, string.Join(' ', Node(node, channels).Config.Channels.Select(channel => channel.Quantity)));

    [Theory]
    [InlineData("sht21")]
    [InlineData("bme680")]
    [InlineData("bmp180")]
    [InlineData("dht22")]
    [InlineData("scd30")]
    [InlineData("ds18s20")]
    public void An_unsupported_chip_is_never_taken_for_a_misspelling_of_another(string chip)
    {
        string message = TestMesh.Refusal($"{TestMesh.Head}nodes: {{a: {chip}}}");

        Assert.DoesNotContain("Did you mean", message);
        Assert.Contains("sht4x", message);
        Assert.Contains("{topic:", message);
    }

    [Fact]
    public void A_file_can_expire() =>
        Assert.Equal(TimeSpan.FromMinutes(5), ((FileSource)Node("{file: t.txt, expiry: 5m}").Sources!["t"]).Expiry);

    [Fact]
    public void A_topic_can_pick_its_device_and_name_its_availability() => Assert.Equal(
        new TopicSource("r/e") { Match = new(new Dictionary<string, string> { ["a.id"] = "31" }), Availability = "" },
        Node("{topic: r/e, match: {a.id: 31}, availability: none}").Sources!["t"]);

    [Fact]
    public void Outlier_hold_and_direct_come_from_the_narrowest_place()
    {
        MeshPlan plan = TestMesh.Load("""
            version: 1
            direct: true
            hold: 2m
            channels: {t: {outlier: 10}}
            nodes: {a: generated, b: {sensor: generated, outlier: 0, hold: 0, direct: false}}
            """);

        Assert.Equal(
            [(10_000_000, 120_000, true), (0, 0, false)],
            plan.Nodes.Select(node => (node.Config.Channels[0].Outlier, node.Config.HoldMs, node.Config.Direct)));
    }

    [Fact]
    public void A_topic_is_a_plain_number_unless_it_has_a_field_or_feeds_several_channels()
    {
        Assert.Equal(new TopicSource("a/b"), Node("{topic: a/b}").Sources!["t"]);
        Assert.Equal(
            new TopicSource("a/b", "x.y", TimeSpan.FromHours(1)), Node("{topic: a/b, field: x.y, expiry: 1h}").Sources!["t"]);
        Assert.Equal(new TopicSource("a/b", "soil"), Node("{topic: a/b}", Weather).Sources!["soil"]);
    }

    [Fact]
    public void Paths_start_at_the_files_folder_with_either_slash()
    {
        using var folder = new TempFolder();
        MeshPlan plan = MeshPlanner.Load(folder.Write("My house.yaml", TestMesh.Head + """
            brokers: [{url: mqtts://one, ca: keys\ca.crt}, {name: barn, url: mqtt://two:1884}]
            nodes:
              a: {recording: day.csv, brokers: barn}
            """));

        Assert.Equal("My_house", plan.Name);
        Assert.Equal(new BrokerPlan(new Uri("mqtts://one:8883"), Path.Combine(folder.Root, "keys", "ca.crt")), plan.Brokers[0]);
        Assert.Equal([plan.Brokers[1]], plan.Nodes[0].Brokers);
        Assert.Equal(new RecordingSource(folder.PathOf("day.csv"), "a"), plan.Nodes[0].Sources!["t"]);
    }

    private static NodePlan Node(string node, string channels = "{t: {}}") =>
        TestMesh.Load($"version: 1\nchannels: {channels}\nnodes:\n  a: {node}\n").Nodes[0];
}
