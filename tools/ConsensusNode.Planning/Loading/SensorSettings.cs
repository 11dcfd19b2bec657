using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Sensors;
using ConsensusNode.Planning.Format;
using ConsensusNode.Planning.Yaml;

namespace ConsensusNode.Planning.Loading;

/// <summary>Reads which sensor a node has, and refuses the settings of any other.</summary>
internal static class SensorSettings
{
    // Where a node names no sensor, some keys imply one.
    private static readonly (string[] Keys, SensorKind[] Kinds, SensorKind? Implied)[] Owners =
    [
        (["level", "swing"], [SensorKind.Generated], SensorKind.Generated),
        (["pin"], [SensorKind.Adc, SensorKind.Ds18b20], SensorKind.Adc),
        (["samples"], [SensorKind.Adc, SensorKind.Chip], null),
        (["address", "sda", "scl"], [.. Enum.GetValues<SensorKind>().Where(SensorRules.IsI2c)], null),
        (SourceReader.Keys, [SensorKind.External], SensorKind.External),
    ];

    public static SensorConfig Read(string name, YamlMap node)
    {
        YamlMap[] places = [node, .. node.Map("channels")?.Entries.Values.Select(entry => entry.Value).OfType<YamlMap>() ?? []];
        (YamlScalar Key, SensorKind[] Kinds, SensorKind? Implied)[] given =
        [
            .. from owner in Owners
               from place in places
               from key in owner.Keys.Select(place.Key).OfType<YamlScalar>()
               select (key, owner.Kinds, owner.Implied),
        ];

        SensorKind kind = SensorShape.Kind(node.Text("sensor"))
            ?? given.Select(setting => setting.Implied).FirstOrDefault(implied => implied is not null)
            ?? throw node.Mistake(
                $"node {name} has no sensor", $"Give it one, as in {name}: {{sensor: generated}}. With sensor: none it relays.");
        if (given.FirstOrDefault(setting => !setting.Kinds.Contains(kind)) is ({ } stray, var kinds, _))
        {
            throw stray.Mistake(
                $"{stray.Text} does not apply to sensor {SensorShape.Name(kind)}",
                $"Remove it, or change the sensor to {string.Join(" or ", kinds.Select(SensorShape.Name))}.");
        }

        var sensor = new SensorConfig { Kind = kind };
        sensor.IntervalMs = node.Milliseconds("interval") ?? sensor.IntervalMs;
        sensor.Address = node.Integer("address") ?? sensor.Address;
        sensor.SdaPin = node.Integer("sda") ?? sensor.SdaPin;
        sensor.SclPin = node.Integer("scl") ?? sensor.SclPin;
        sensor.Pin = node.Integer("pin") ?? sensor.Pin;
        sensor.Samples = node.Integer("samples") ?? sensor.Samples;
        sensor.Level = node.Fixed("level") ?? sensor.Level;
        sensor.Swing = node.Fixed("swing") ?? sensor.Swing;
        return sensor;
    }
}
