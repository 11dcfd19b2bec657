using ConsensusNode.Common.Plans;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Sensors;
using ConsensusNode.Planning.Format;
using ConsensusNode.Planning.Yaml;

namespace ConsensusNode.Planning.Loading;

/// <summary>Matches a sensor's outputs to the mesh's channels.</summary>
internal static class Quantities
{
    private static readonly (string Stem, Quantity Quantity)[] Stems =
    [
        ("temp", Quantity.Temperature), ("humid", Quantity.Humidity), ("pressure", Quantity.Pressure),
        ("co2", Quantity.Co2), ("carbon_dioxide", Quantity.Co2),
        ("illum", Quantity.Illuminance), ("lux", Quantity.Illuminance),
        ("light", Quantity.Illuminance),
    ];

    /// <summary>The output that feeds each channel; <see cref="Quantity.None"/> where the node relays it.</summary>
    public static Quantity[] Choose(YamlMap node, SensorKind kind, IReadOnlyList<ChannelPlan> channels)
    {
        if (kind == SensorKind.None)
        {
            return new Quantity[channels.Count];
        }

        Quantity?[] given =
            [.. channels.Select(c => ChannelReader.Settings(node, c.Name).Over(node).Choice<Quantity>("quantity"))];
        Quantity[] chosen = [.. given.Select((quantity, i) => quantity ?? Guess(node, kind, channels, i))];
        Quantity[] guessed = [.. chosen.Where((quantity, i) => given[i] is null && quantity != Quantity.None)];
        string sensor = SensorShape.Name(kind);
        if (kind != SensorKind.Generated && guessed.Distinct().Count() < guessed.Length)
        {
            throw node.Mistake(
                $"one output of this node's {sensor} fits several channels",
                "Say which it does not measure, as in channels: {NAME: {quantity: none}}.");
        }

        if (chosen.All(quantity => quantity == Quantity.None) && given.Contains(null))
        {
            throw node.Mistake(
                $"it is not clear which channel this node's {sensor} measures",
                $"Say so, as in channels: {{{channels[0].Name}: {{quantity: value}}}}, or write sensor: none to relay.");
        }

        return chosen;
    }

    private static Quantity Guess(YamlMap node, SensorKind kind, IReadOnlyList<ChannelPlan> channels, int index)
    {
        ChannelPlan channel = channels[index];
        string title = channel.DeviceClass ?? channel.Name;
        Quantity named = Stems.FirstOrDefault(entry => title.Contains(entry.Stem, StringComparison.OrdinalIgnoreCase)).Quantity;
        return kind switch
        {
            // A generated humidity or pressure has a level of its own, which a level in the file replaces on the first channel.
            SensorKind.Generated =>
                named is Quantity.Humidity or Quantity.Pressure && (index > 0 || node["level"] is null) ? named : Quantity.Value,
            SensorKind.Adc =>
                channels.Count == 1 || node.Map("channels")?[channel.Name] is not null ? Quantity.Value : Quantity.None,
            _ when named != Quantity.None && SensorRules.Measures(kind, named) => named,
            _ => channels.Count == 1 && !IsBeyondDoubt(title, named) ? Quantity.Value : Quantity.None,
        };
    }

    // A channel called skylight may well hold a temperature.
    private static bool IsBeyondDoubt(string title, Quantity named) =>
        named is Quantity.Temperature or Quantity.Humidity or Quantity.Pressure
        || title.ToLowerInvariant() is "co2" or "carbon_dioxide" or "illuminance" or "lux" or "light";
}
