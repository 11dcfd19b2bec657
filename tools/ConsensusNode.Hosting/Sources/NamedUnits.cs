using System.Text.Json;
using System.Text.RegularExpressions;
using ConsensusNode.Common.Units;

namespace ConsensusNode.Hosting.Sources;

/// <summary>Finds the unit that a device names for a value, apart from the value itself.</summary>
internal static partial class NamedUnits
{
    // Tasmota names one unit for all the values of each kind, whatever they are called.
    private static readonly string[] KindStems = ["temp", "pressure", "speed"];
    private static readonly string[] BareNames = ["value", "val", "state", "reading"];

    /// <summary>
    /// The unit that ends a name, as in temperature_F, wind_avg_km_h or tempf. Names end in many things, so it counts only if it
    /// measures what the channel does.
    /// </summary>
    public static Unit? InName(string name, Unit? wanted)
    {
        if (wanted?.Dimension == Dimension.Temperature)
        {
            return UnitTable.Find(TemperatureName().Match(name).Groups["unit"].Value);
        }

        string[] words = name.Split('_');
        return Enumerable.Range(1, words.Length - 1)
            .Select(first => UnitTable.Find(string.Join('/', words[first..])))
            .FirstOrDefault(unit => unit is not null && unit.Dimension == wanted?.Dimension);
    }

    /// <summary>The unit in the nearest field such as unit, TempUnit or pressure_unit that can be meant for this value.</summary>
    public static Unit? Beside(JsonPlace field, Unit? wanted)
    {
        string path = Letters(string.Concat(field.Ancestors.Prepend(field).Select(place => place.Key)));
        bool isBare = BareNames.Contains(field.Key, StringComparer.OrdinalIgnoreCase);
        IEnumerable<Unit> candidates =
            from holder in field.Ancestors
            from label in holder.Children.Concat(holder.Find("attributes")?.Children ?? [])
            let name = UnitName().Match(Letters(label.Key))
            where name.Success && label.Value.ValueKind == JsonValueKind.String
            let stem = name.Groups["stem"].Value
            let unit = UnitTable.Find(label.Text)
            let isOwn = holder == field.Parent && (stem.Length == 0 ? isBare : stem == Letters(field.Key))
            let isShared = path.Contains(stem, StringComparison.Ordinal) || KindStems.Any(stem.StartsWith)
            where unit is not null && (isOwn || (isShared && unit.Dimension == wanted?.Dimension))
            orderby isOwn descending
            select unit;
        return candidates.FirstOrDefault();
    }

    private static string Letters(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    [GeneratedRegex(
        @"^(t|(.*(temp|temperature|dew_?point|setpoint)(_?\d+)?))[_ -]?(?<unit>(deg)?[cfk]|celsius|fahrenheit|kelvin)$",
        RegexOptions.IgnoreCase)]
    private static partial Regex TemperatureName();

    [GeneratedRegex("^(?<stem>.*?)(units?|unitofmeasure(ment)?|uom)$")]
    private static partial Regex UnitName();
}
