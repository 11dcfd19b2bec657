using System.Reflection;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Numbers;

namespace ConsensusNode.Core.Tests.Configuration;

public class ConfigCodecTests
{
    internal const string VersionOne = """
        {"v":1,"rev":2147483647,"name":"kitchen","law":"paper","trigger":"static","tickMs":100,"delayMs":300,"heartbeatMs":30000,
        "gamma":0.2,"alpha":3,"delta":1.5,"theta":0.8,"eta0":2,"coupling":0.25,
        "channels":[{"name":"pressure","tolerance":1,"beta":40,"z0":-2,"quantity":"pressure","scale":0.01,"offset":-0.3,
        "min":800,"max":1100,"spike":5,"smoothingMs":5000}],
        "links":[{"to":"hall","mu0":[1.5]},{"to":"attic","mu0":[]}],
        "sensor":{"kind":"bme280","intervalMs":2000,"address":119,"sda":18,"scl":19,"pin":35,"samples":8,
        "level":19.5,"swing":0.5}}
        """;

    /// <summary>The same, with every field that version one has gained since its release.</summary>
    internal static readonly string Fullest = VersionOne
        .Replace("\"smoothingMs\":5000", "\"smoothingMs\":5000,\"outlier\":30", StringComparison.Ordinal)
        .Replace("\"channels\"", """
            "holdMs":90000,"direct":true,"outputs":[{"name":"vent","channel":0,"pin":26,"onAt":1000,"offAt":990.5,
            "minOnMs":60000,"minOffMs":30000,"inverted":true,"fallback":"reading"}],"channels"
            """, StringComparison.Ordinal);

    private static readonly JsonSerializerOptions Fields = new() { IncludeFields = true };

    [Fact]
    public void Version_one_is_read()
    {
        NodeConfig config = Read(VersionOne);
        Assert.Equal((int.MaxValue, "kitchen"), (config.Revision, config.Name));
        Assert.Equal((Law.Paper, Trigger.Static), (config.Law, config.Trigger));
        Assert.Equal((100, 300, 30_000), (config.TickMs, config.DelayMs, config.HeartbeatMs));
        Assert.Equal(
            [200_000, 3_000_000, 1_500_000, 800_000, 2_000_000, 250_000],
            new[] { config.Gamma, config.Alpha, config.Delta, config.Theta, config.InitialEta, config.Coupling });
        ChannelConfig c = Assert.Single(config.Channels);
        Assert.Equal(("pressure", Quantity.Pressure, 5000), (c.Name, c.Quantity, c.SmoothingMs));
        Assert.Equal(
            [1, 40, -2, 0.01m, -0.3m, 800, 1100, 5],
            new[] { c.Tolerance, c.Beta, c.InitialZ, c.Scale, c.Offset, c.Minimum, c.Maximum, c.Spike }.Select(v => v / 1e6m));
        Assert.Equal(["hall", "attic"], config.Links.Select(link => link.Neighbour));
        Assert.Equal([1_500_000], config.Links[0].InitialGains);
        Assert.Null(config.Links[1].InitialGains);
        SensorConfig s = config.Sensor;
        Assert.Equal(
            (SensorKind.Bme280, 2000, 0x77, 18, 19, 35, 8, 19_500_000L, 500_000L),
            (s.Kind, s.IntervalMs, s.Address, s.SdaPin, s.SclPin, s.Pin, s.Samples, s.Level, s.Swing));
    }

    [Fact]
    public void A_configuration_that_uses_no_later_field_is_written_as_it_was_released() =>
        Assert.Equal(VersionOne.ReplaceLineEndings(""), Encoding.UTF8.GetString(ConfigCodec.Write(Read(VersionOne))));

    [Fact]
    public void The_later_fields_are_read()
    {
        NodeConfig config = Read(Fullest);
        OutputConfig o = Assert.Single(config.Outputs);
        Assert.Equal((90_000, true, 30_000_000L), (config.HoldMs, config.Direct, config.Channels[0].Outlier));
        Assert.Equal(
            ("vent", 0, 26, 1_000_000_000L, 990_500_000L, 60_000, 30_000, true, OutputFallback.Reading),
            (o.Name, o.Channel, o.Pin, o.OnAt, o.OffAt, o.MinOnMs, o.MinOffMs, o.Inverted, o.Fallback));
    }

    [Fact]
    public void A_key_is_known_however_it_is_escaped_and_only_in_its_own_record()
    {
        NodeConfig config = Read("""{"v":1,"x":{"tickMs":7},"n\u0061me":"a","channels":[{"name":"t","delayMs":9}]}""");
        Assert.Equal(("a", 250, 200), (config.Name, config.TickMs, config.DelayMs));
    }

    [Fact]
    public void Absent_null_and_unknown_fields_leave_the_defaults()
    {
        NodeConfig config = Read("""{"name":"a","gamma":null,"later":{"x":[true]},"channels":[{"name":"t"}],"v":1}""");
        Assert.Equal(Dump(new NodeConfig { Name = "a", Channels = [new() { Name = "t" }], Links = [] }), Dump(config));
    }

    [Fact]
    public void Every_field_of_the_model_is_written()
    {
        NodeConfig config = Read(Fullest);
        byte[] before = ConfigCodec.Write(config);
        foreach (object part in new object[] { config, config.Channels[0], config.Links[0], config.Sensor, config.Outputs[0] })
        {
            foreach (FieldInfo field in part.GetType().GetFields(BindingFlags.Public | BindingFlags.Instance))
            {
                object? original = field.GetValue(part);
                field.SetValue(part, original switch
                {
                    int value => value - 1,
                    long value => value - 1,
                    bool value => !value,
                    string value => value + "x",
                    Enum value => Enum.GetValues(field.FieldType).Cast<Enum>().First(other => !other.Equals(value)),
                    Array => Array.CreateInstanceFromArrayType(field.FieldType, 0),
                    _ => Activator.CreateInstance(field.FieldType),
                });
                Assert.False(before.SequenceEqual(ConfigCodec.Write(config)), $"ConfigCodec does not map {field.Name}.");
                field.SetValue(part, original);
            }
        }
    }

    [Fact]
    public void Every_choice_has_its_own_name()
    {
        NodeConfig config = Read("""{"v":1,"name":"a","channels":[{"name":"t"}]}""");
        Check<Law>(value => config.Law = value, json => json["law"]);
        Check<Trigger>(value => config.Trigger = value, json => json["trigger"]);
        Check<SensorKind>(value => config.Sensor.Kind = value, json => json["sensor"]!["kind"]);
        Check<Quantity>(value => config.Channels[0].Quantity = value, json => json["channels"]![0]!["quantity"]);

        void Check<T>(Action<T> set, Func<JsonNode, JsonNode?> find)
            where T : struct, Enum
        {
            foreach (T value in Enum.GetValues<T>())
            {
                set(value);
                Assert.Equal(value.ToString().ToLowerInvariant(), (string?)find(JsonNode.Parse(ConfigCodec.Write(config))!));
            }
        }
    }

    [Fact]
    public void The_largest_configuration_survives_a_round_trip_even_when_indented()
    {
        const long Long = Fixed.Limit - 1;
        NodeConfig config = Read(VersionOne);
        config.Channels = [.. "abcd".Select(letter => new ChannelConfig
        {
            Name = new string(letter, 32), Tolerance = Long / 1000, Beta = Long, InitialZ = -Long,
            Quantity = Quantity.Temperature,
            Scale = -Long, Offset = -Long, Minimum = -Long, Maximum = Long, Spike = Long, SmoothingMs = 3_600_000, Outlier = Long,
        })];
        (config.HoldMs, config.Direct) = (86_400_000, true);
        config.Outputs = [.. "abcd".Select(letter => new OutputConfig
        {
            Name = new string(letter, 32), Channel = 3, Pin = letter - 'a' + 30, OnAt = -Long, OffAt = 1 - Long,
            MinOnMs = 86_400_000, MinOffMs = 86_400_000, Inverted = true, Fallback = OutputFallback.Reading,
        })];
        long[] gains = [Long, Long, Long, Long];
        config.Links = [.. "abcdefgh".Select(letter => new LinkConfig { Neighbour = new(letter, 32), InitialGains = gains })];
        string expected = Dump(config);

        string indented =
            JsonNode.Parse(ConfigCodec.Write(config))!.ToJsonString(new() { WriteIndented = true, NewLine = "\r\n" });

        Assert.Equal(expected, Dump(Read(indented)));
        Assert.Equal(expected, Dump(config));
    }

    [Theory]
    [InlineData("\"v\":1", "\"v\":2", "version 2 is newer")]
    [InlineData("\"v\":1,", "", "no version")]
    [InlineData("\"tickMs\":100", "\"tickMs\":\"100\"", "tickMs has the wrong type")]
    [InlineData("\"tickMs\":100", "\"tickMs\":1.5", "tickMs must be a whole")]
    [InlineData("\"tickMs\":100", "\"tickMs\":4294967396", "tickMs must be a whole")]
    [InlineData("\"tickMs\":100", "\"tickMs\":100,\"tickMs\":200", "tickMs is given twice")]
    [InlineData("\"tickMs\":100", "\"tickMs\":0", "tick must be")]
    [InlineData("\"paper\"", "\"other\"", "law is not one")]
    [InlineData("[1.5]", "[null]", "mu0 has an item of the wrong type")]
    [InlineData("[1.5]", "[1,2]", "link to hall: it needs one mu0")]
    [InlineData("\"bme280\"", "\"sht3x\"", "channel pressure: sht3x does not measure pressure")]
    [InlineData("119", "118e1", "address must be")]
    [InlineData("\"scl\":19", "\"scl\":18", "sda and scl")]
    [InlineData("\"min\":800", "\"min\":1100", "min must be below max")]
    [InlineData("\"scale\":0.01", "\"scale\":0", "scale must not be 0")]
    [InlineData("\"offset\":-0.3", "\"offset\":1e10", "within 1e9")]
    [InlineData("\"spike\":5", "\"spike\":-5", "spike must be")]
    [InlineData("\"smoothingMs\":5000", "\"smoothingMs\":-1", "smoothing must be")]
    [InlineData("\"intervalMs\":2000", "\"intervalMs\":99", "interval must be")]
    [InlineData("\"samples\":8", "\"samples\":0", "samples must be")]
    [InlineData("\"swing\":0.5", "\"swing\":-1", "swing")]
    [InlineData("\"holdMs\":90000", "\"holdMs\":-1", "hold must be")]
    [InlineData("\"outlier\":30", "\"outlier\":-1", "channel pressure: outlier must be")]
    [InlineData("\"direct\":true", "\"direct\":1", "direct has the wrong type")]
    [InlineData("\"vent\"", "\"a/b\"", "output a/b: its name must be")]
    [InlineData("\"channel\":0", "\"channel\":1", "output vent: its channel")]
    [InlineData("\"pin\":26", "\"pin\":99", "output vent: pin must be")]
    [InlineData("990.5", "1000", "thresholds must differ")]
    [InlineData("990.5", "1e10", "thresholds must be within")]
    [InlineData("\"minOnMs\":60000", "\"minOnMs\":-1", "min_on and min_off")]
    [InlineData("\"reading\"", "\"panic\"", "fallback is not one")]
    [InlineData("\"outputs\":[", "\"outputs\":[{\"name\":\"vent\",\"onAt\":1},", "output vent: it is listed twice")]
    [InlineData("\"outputs\":[", "\"outputs\":[{\"name\":\"fan\",\"onAt\":1,\"pin\":26},", "its pin is taken by fan")]
    public void A_refusal_names_the_cause_and_the_revision(string from, string to, string reason)
    {
        byte[] payload = Encoding.UTF8.GetBytes(Fullest.Replace(from, to, StringComparison.Ordinal));
        Assert.Null(ConfigCodec.Read(payload, out string problem, out int revision));
        Assert.Contains(reason, problem, StringComparison.Ordinal);
        Assert.Equal(int.MaxValue, revision);
    }

    [Fact]
    public void Broken_and_oversized_payloads_are_refused_with_no_revision()
    {
        Assert.Null(ConfigCodec.Read("{\"v\":1,\"rev\":7 x"u8.ToArray(), out string problem, out int revision));
        Assert.Equal(("bad JSON near byte 15", 0), (problem, revision));
        Assert.NotNull(Read(VersionOne.PadRight(ConfigCodec.MaxBytes)));
        Assert.Null(ConfigCodec.Read(Encoding.UTF8.GetBytes(VersionOne.PadRight(ConfigCodec.MaxBytes + 1)), out problem, out _));
        Assert.Contains("at most 6144 bytes", problem, StringComparison.Ordinal);
        Assert.Null(ConfigCodec.Read(null, out _, out _));
    }

    internal static string Dump(NodeConfig config) => JsonSerializer.Serialize(config, Fields);

    private static NodeConfig Read(string json)
    {
        NodeConfig config = ConfigCodec.Read(Encoding.UTF8.GetBytes(json), out string problem, out _);
        Assert.Null(problem);
        return config;
    }
}
