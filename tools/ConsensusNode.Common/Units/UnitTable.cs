using System.Collections.Frozen;
using System.Text;

namespace ConsensusNode.Common.Units;

/// <summary>The units that sensors, topics and recordings name, under each of their spellings.</summary>
internal static class UnitTable
{
    private const double CelsiusPerFahrenheit = 5.0 / 9;
    private const double FreezingFahrenheit = 32;
    private const double FreezingKelvin = 273.15;
    private const double PascalsPerMmHg = 133.322387415;
    private const double PascalsPerPsi = 6894.757293168;
    private const double MillimetresPerInch = 25.4;
    private const double MetresPerFoot = 0.3048;
    private const double MetresPerMile = 1609.344;
    private const double MetresPerNauticalMile = 1852;
    private const double SecondsPerHour = 3600;

    // Each unit, then its other spellings.
    private static readonly (Unit Unit, string Spellings)[] Rows =
    [
        (new("°C", Dimension.Temperature), "C celsius centigrade"),
        (new("°F", Dimension.Temperature, CelsiusPerFahrenheit, -FreezingFahrenheit * CelsiusPerFahrenheit), "F fahrenheit"),
        (new("K", Dimension.Temperature, 1, -FreezingKelvin), "kelvin"),
        (new("Pa", Dimension.Pressure), "pascal"),
        (new("hPa", Dimension.Pressure, 100), "hectopascal"),
        (new("mbar", Dimension.Pressure, 100), "mb millibar"),
        (new("kPa", Dimension.Pressure, 1000), "kilopascal"),
        (new("cbar", Dimension.Pressure, 1000), "centibar"),
        (new("bar", Dimension.Pressure, 100_000), ""),
        (new("mmHg", Dimension.Pressure, PascalsPerMmHg), "torr"),
        (new("inHg", Dimension.Pressure, PascalsPerMmHg * MillimetresPerInch), ""),
        (new("psi", Dimension.Pressure, PascalsPerPsi), ""),
        (new("%", Dimension.Percentage), "%RH RH% percent pct"),
        (new("ppm", Dimension.Concentration), ""),
        (new("ppb", Dimension.Concentration, 0.001), ""),
        (new("μg/m³", Dimension.Density), "ug/m3"),
        (new("mg/m³", Dimension.Density, 1000), ""),
        (new("g/m³", Dimension.Density, 1_000_000), ""),
        (new("lx", Dimension.Illuminance), "lux lum/m2 lm/m2"),
        (new("klx", Dimension.Illuminance, 1000), "klux"),
        (new("fc", Dimension.Illuminance, 1 / (MetresPerFoot * MetresPerFoot)), "lum/ft2 lm/ft2"),
        (new("W/m²", Dimension.Irradiance), ""),
        (new("V", Dimension.Voltage), "volt volts"),
        (new("mV", Dimension.Voltage, 0.001), "millivolt millivolts"),
        (new("A", Dimension.Current), "amp amps"),
        (new("mA", Dimension.Current, 0.001), ""),
        (new("W", Dimension.Power), "watt watts"),
        (new("kW", Dimension.Power, 1000), ""),
        (new("Wh", Dimension.Energy), ""),
        (new("kWh", Dimension.Energy, 1000), ""),
        (new("m", Dimension.Length), "metres meters"),
        (new("cm", Dimension.Length, 0.01), ""),
        (new("mm", Dimension.Length, 0.001), ""),
        (new("in", Dimension.Length, MillimetresPerInch / 1000), "inch inches"),
        (new("ft", Dimension.Length, MetresPerFoot), "feet"),
        (new("m/s", Dimension.Speed), "meters/second"),
        (new("km/h", Dimension.Speed, 1000 / SecondsPerHour), "kph kmh"),
        (new("mph", Dimension.Speed, MetresPerMile / SecondsPerHour), "mi/h"),
        (new("kn", Dimension.Speed, MetresPerNauticalMile / SecondsPerHour), "knots"),
        (new("dB", Dimension.Loudness), ""),
    ];

    // What may stand before a temperature's letter or name. A masculine ordinal, often typed for the sign, folds to "o".
    private static readonly string[] Degrees = ["°", "o", "*", "deg", "degree", "degrees"];

    private static readonly FrozenDictionary<string, Unit> BySpelling = (
        from row in Rows
        from spelling in row.Spellings.Split(' ', StringSplitOptions.RemoveEmptyEntries).Append(row.Unit.Symbol)
        from degree in row.Unit.Dimension == Dimension.Temperature ? [.. Degrees, ""] : new[] { "" }
        select (Key: Fold(degree + spelling), row.Unit))
        .DistinctBy(entry => entry.Key).ToFrozenDictionary(entry => entry.Key, entry => entry.Unit);

    public static IEnumerable<Unit> All => Rows.Select(row => row.Unit);

    /// <summary>The unit that is spelt so, in any case and with any spacing; null if the table has none.</summary>
    public static Unit? Find(string? spelling) => spelling is null ? null : BySpelling.GetValueOrDefault(Fold(spelling));

    /// <summary>Null unless both units are known, and measure the same thing.</summary>
    public static Conversion? Between(string? from, string? to) => Find(to) is { } target ? Find(from)?.To(target) : null;

    private static string Fold(string spelling)
    {
        var folded = new StringBuilder();
        foreach (char character in spelling)
        {
            folded.Append(character switch
            {
                ' ' or '\u00A0' or '_' or '.' or '^' => "",
                '℃' => "°c",
                '℉' => "°f",
                '\u212A' => "k",
                'º' => "o",
                '˚' => "°",
                '\u00B5' or '\u03BC' => "u",
                '²' => "2",
                '³' => "3",
                _ => char.ToLowerInvariant(character).ToString(),
            });
        }

        return folded.ToString();
    }
}
