using System.Text;
using System.Text.RegularExpressions;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Mesh;
using ConsensusNode.Core.Numbers;
using ConsensusNode.Core.Sensors;
using ConsensusNode.Core.Tests.Sensors;
using CsCheck;

namespace ConsensusNode.Core.Tests.Configuration;

/// <summary>Whatever arrives on the configuration topic is refused with a reason, or else a node can run it.</summary>
public partial class ConfigFuzzTests
{
    private static readonly byte[] Valid = Encoding.UTF8.GetBytes(ConfigCodecTests.Fullest);

    private static readonly string[] Values =
    [
        "0", "1", "-1", "0.000001", "0.00001", "0.999999", "64", "1000", "10000", "1e6", "1e9", "-1e9",
        "2147483647", "-2147483648",
        "1e400", "-9223372036854775808", "null", "true", "[]", "{}", "[[]]", "[{}]", "\"\"", "\"kitchen\"", "\"#/+\"",
        "\"\\u00e9\"", "\"field\"", "\"none\"", "\"generated\"", "\"adc\"", "\"external\"",
    ];

    [Fact]
    public void Every_truncation_is_refused() =>
        Assert.All(Enumerable.Range(0, Valid.Length), length => Assert.False(Accepts(Valid[..length])));

    [Fact]
    public void Random_bytes_are_refused() => Gen.Byte.Array[0, 200].ForAll(2000, bytes => Assert.False(Accepts(bytes)));

    [Fact]
    public void Damaged_bytes_do_no_harm()
    {
        int accepted = 0;
        Gen.Select(Gen.Int[0, Valid.Length - 9], Gen.Int[0, 4], Gen.OneOf(Gen.Byte, Gen.Byte[0x22, 0x3A]).Array[0, 3])
            .Array[1, 2].ForAll(6000, edits =>
            {
                byte[] bytes = Valid;
                foreach ((int at, int removed, byte[] inserted) in edits)
                {
                    bytes = [.. bytes[..at], .. inserted, .. bytes[(at + removed)..]];
                }

                accepted += Accepts(bytes) ? 1 : 0;
            });
        Assert.InRange(accepted, 100, 5000);
    }

    [Theory]
    [InlineData("paper", "bme280")]
    [InlineData("field", "generated")]
    public void Extreme_and_mistyped_values_do_no_harm(string law, string sensor)
    {
        string json = ConfigCodecTests.Fullest.Replace("paper", law, StringComparison.Ordinal)
            .Replace("bme280", sensor, StringComparison.Ordinal);
        MatchCollection slots = ValueSlot().Matches(json);
        int accepted = 0;
        Gen.Select(Gen.Int[0, slots.Count - 1], Gen.OneOf(Values)).Array[1, 3].ForAll(3000, edits =>
        {
            string mutated = ValueSlot().Replace(
                json, slot => edits.FirstOrDefault(e => slots[e.Item1].Index == slot.Index).Item2 ?? slot.Value);
            accepted += Accepts(Encoding.UTF8.GetBytes(mutated)) ? 1 : 0;
        });
        Assert.InRange(accepted, 100, 2500);
    }

    private static bool Accepts(byte[] payload)
    {
        NodeConfig? config = ConfigCodec.Read(payload, out string? problem, out _);
        Assert.Equal(config is null, !string.IsNullOrEmpty(problem));
        if (config is null)
        {
            return false;
        }

        NodeConfig again = ConfigCodec.Read(ConfigCodec.Write(config), out _, out _);
        Assert.Equal(ConfigCodecTests.Dump(config), ConfigCodecTests.Dump(again));
        var sensors = new SensorReader(config, new FakeBoard { Device = new FakeBmx280() });
        var node = new MeshNode(config, boot: 1, nowMs: 0);
        node.Connected(1, 0);
        for (long nowMs = 0; nowMs < 30_000; nowMs += 5000)
        {
            sensors.Poll(nowMs);
            node.SetReading(0, sensors.Reading(0));
            node.Tick(nowMs);
            Assert.True(sensors.Reading(0) == Fixed.None || Math.Abs(sensors.Reading(0)) <= Fixed.Limit);
        }

        return true;
    }

    [GeneratedRegex("""(?<=[:\[])("\w*"|[-\d.]+)""")]
    private static partial Regex ValueSlot();
}
