using System.Collections.Frozen;
using ConsensusNode.Common.Units;

namespace ConsensusNode.Recordings.Measures;

/// <summary>Something that sensors measure. Two quantities are never to be averaged, even if they share a unit.</summary>
/// <param name="Words">What titles call it, with spaces between.</param>
/// <param name="Dimensions">Those that its units may have, the usual one first.</param>
internal sealed record Quantity(string Name, string Words, params Dimension[] Dimensions)
{
    public static readonly Quantity Temperature = new(
        "temperature", "temp temperature temperatur temperatura température temperatuur teplota", Dimension.Temperature);

    private static readonly Quantity DewPoint = new("dewpoint", "dew dewpt dewpoint taupunkt", Dimension.Temperature);

    // The first of each dimension is what a unit alone stands for.
    private static readonly Quantity[] All =
    [
        Temperature,
        DewPoint,
        new("humidity", "hum humid humidity rh feuchte luftfeuchte luftfeuchtigkeit humedad humidité", Dimension.Percentage),
        new("moisture", "moisture vwc", Dimension.Percentage),
        new("pressure", "pressure baro barometer luftdruck", Dimension.Pressure),
        new("co2", "co2 eco2", Dimension.Concentration),
        new("particles", "pm25 pm10", Dimension.Density),
        new("light", "light illuminance", Dimension.Illuminance, Dimension.Irradiance),
        new("irradiance", "irradiance", Dimension.Irradiance),
        new("voltage", "voltage", Dimension.Voltage),
        new("battery", "batt battery vbat", Dimension.Voltage, Dimension.Percentage),
        new("current", "amperage", Dimension.Current),
        new("power", "power", Dimension.Power),
        new("energy", "energy", Dimension.Energy),
        new("length", "distance", Dimension.Length),
        new("rain", "rain rainfall precipitation", Dimension.Length),
        new("speed", "speed", Dimension.Speed),
        new("sound", "sound noise", Dimension.Loudness),
        new("signal", "rssi snr lqi linkquality", Dimension.Loudness),
    ];

    private static readonly FrozenDictionary<string, Quantity> ByWord = All
        .SelectMany(quantity => quantity.Words.Split(' ').Select(word => KeyValuePair.Create(word, quantity)))
        .ToFrozenDictionary(StringComparer.OrdinalIgnoreCase);

    /// <summary>The last one named, as in "temperature sensor battery"; but a dew point temperature is a dew point.</summary>
    public static Quantity? Named(IEnumerable<string> words)
    {
        Quantity[] named = [.. words
            .Select(word => ByWord.GetValueOrDefault(word) ?? ByWord.GetValueOrDefault(word.TrimEnd("0123456789".ToCharArray())))
            .OfType<Quantity>()];
        return named.Contains(DewPoint) ? DewPoint : named.LastOrDefault();
    }

    public static Quantity Of(Unit unit) => All.FirstOrDefault(quantity => quantity.Dimensions[0] == unit.Dimension)
        ?? new Quantity(unit.Dimension.ToString().ToLowerInvariant(), "", unit.Dimension);

    public bool Suits(Unit unit) => Dimensions.Contains(unit.Dimension);
}
