using System.Globalization;
using ConsensusNode.Common;

namespace ConsensusNode.Planning.Yaml;

/// <summary>A value of a YAML document, and the line that it stands on.</summary>
internal abstract record YamlValue(int Line)
{
    public MistakeException Mistake(string cause, string suggestion) => new(Line, cause, suggestion);
}

/// <param name="Text">Empty where the file gives no value.</param>
internal sealed record YamlScalar(int Line, string Text) : YamlValue(Line)
{
    private const int LongestQuote = 40;

    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    /// <summary>Decimal, or hexadecimal as I2C addresses are written. Null for anything else.</summary>
    public double? Number => Text switch
    {
        ['0', 'x' or 'X', .. var hex] => uint.TryParse(hex, NumberStyles.HexNumber, Invariant, out uint whole) ? whole : null,
        _ => double.TryParse(Text, NumberStyles.Float, Invariant, out double real) && double.IsFinite(real) ? real : null,
    };

    public bool? Flag => Text.ToLowerInvariant() switch
    {
        "true" or "yes" or "on" => true,
        "false" or "no" or "off" => false,
        _ => null,
    };

    public TimeSpan? Duration => Durations.TryParse(Text, out TimeSpan duration) ? duration : null;

    /// <summary>The text for a message: short, on one line, and cut where a password could begin.</summary>
    public string Quoted
    {
        get
        {
            string safe = string.Concat(Text.TakeWhile(c => c is not (':' or '=') && !char.IsControl(c)).Take(LongestQuote));
            return safe.Length == Text.Length ? $"'{safe}'" : $"'{safe}...'";
        }
    }
}

internal sealed record YamlList(int Line, IReadOnlyList<YamlValue> Items) : YamlValue(Line);

/// <summary>
/// Keys and values in the file's order. The typed getters are for a document that has passed its format's check.
/// </summary>
internal sealed record YamlMap(int Line, OrderedDictionary<string, (YamlScalar Key, YamlValue Value)> Entries) : YamlValue(Line)
{
    public YamlValue? this[string key] => Entries.TryGetValue(key, out var entry) ? entry.Value : null;

    public YamlScalar? Key(string key) => Entries.TryGetValue(key, out var entry) ? entry.Key : null;

    public YamlMap? Map(string key) => this[key] as YamlMap;

    /// <summary>A single value counts as a list of one.</summary>
    public IReadOnlyList<YamlValue>? List(string key) => this[key] is { } value ? (value as YamlList)?.Items ?? [value] : null;

    public string? Text(string key) => (this[key] as YamlScalar)?.Text;

    public double? Number(string key) => (this[key] as YamlScalar)?.Number;

    public bool? Flag(string key) => (this[key] as YamlScalar)?.Flag;

    public int? Integer(string key) => (int?)Number(key);

    public long? Fixed(string key) => Number(key) is { } number ? FixedPoint.From(number) : null;

    public TimeSpan? Duration(string key) => (this[key] as YamlScalar)?.Duration;

    public int? Milliseconds(string key) => (int?)Duration(key)?.TotalMilliseconds;

    public T? Choice<T>(string key)
        where T : struct, Enum => Text(key) is { } text ? Enum.Parse<T>(text, ignoreCase: true) : null;

    public (double First, double Second)? Pair(string key) =>
        List(key) is [YamlScalar { Number: { } first }, YamlScalar { Number: { } second }] ? (first, second) : null;

    /// <summary>A path as Windows or Unix writes it, taken from the folder of the file that names it.</summary>
    public string? FullPath(string key, string folder) =>
        Text(key) is { } path ? Path.GetFullPath(path.Replace('\\', '/'), folder) : null;

    /// <summary>This map, with every key that it lacks taken from another.</summary>
    public YamlMap Over(YamlMap fallback)
    {
        var map = new YamlMap(Line, new(Entries));
        map.Adopt(fallback);
        return map;
    }

    /// <summary>Takes every key that this map lacks from another.</summary>
    public void Adopt(YamlMap other)
    {
        foreach ((string key, var entry) in other.Entries)
        {
            Entries.TryAdd(key, entry);
        }
    }
}
