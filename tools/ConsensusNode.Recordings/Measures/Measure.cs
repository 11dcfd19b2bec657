using System.Text.RegularExpressions;
using ConsensusNode.Common.Units;

namespace ConsensusNode.Recordings.Measures;

/// <summary>What a column or a node measures, and in what unit, as far as the file says.</summary>
/// <param name="IsDoubtful">The unit may be only part of a name, like the F of "Room F".</param>
internal sealed partial record Measure(Quantity? Quantity, Unit? Unit, bool IsDoubtful = false)
{
    /// <summary>A word of this many letters is seldom a unit by chance, unless it is one of the everyday words.</summary>
    private const int TellingLength = 3;

    private static readonly string[] EverydayWords =
        ["a", "w", "k", "in", "bar", "amp", "amps", "watt", "pascal", "kelvin", "feet", "meters", "metres"];

    /// <summary>The unit that decides which numbers are error codes. Null allows for every code.</summary>
    public Unit? UnitForCodes => Unit is not null && !IsDoubtful ? Unit
        : Quantity is { Dimensions: [not Dimension.Temperature and var usual, ..] } ? new Unit("", usual)
        : null;

    /// <param name="declared">The unit in the row under the title.</param>
    /// <param name="isLettered">Single letters are names here: see <see cref="AreLettered"/>.</param>
    public static Measure Of(string name, string? declared = null, bool isLettered = false)
    {
        string[] words = Words(name);
        var measure = new Measure(Quantity.Named(words), null);
        if (Find(declared) is { } unit)
        {
            return measure.In(unit);
        }

        IEnumerable<(string Text, bool IsSetApart)> places = SetApart().Matches(name)
            .Select(match => (match.Groups["unit"].Value.Trim(), true))
            .Concat(words.Zip(words.Skip(1), (first, second) => (first + second, false))
                .Where(pair => pair.Item1.StartsWith("deg", StringComparison.OrdinalIgnoreCase)))
            .Concat(words.Where((word, i) => word.Length != 2 || i == words.Length - 1 || !word.All(char.IsLetter))
                .Select(word => (word, false)));

        string? unitLetter = isLettered ? null : PlaceOfUnit(name);
        return places.Where(place => !IsLetter(place.Text) || place.Text == unitLetter)
            .Select(place => measure.Reading(place.Text, place.IsSetApart))
            .OfType<Measure>().MinBy(reading => reading.IsDoubtful) ?? measure;
    }

    /// <summary>Beside a probe B, D or E, the C and F of the others are no units. Nor is that of Temp_F beside Temp_A.</summary>
    public static bool AreLettered(IReadOnlyList<string> names) =>
        names.Any(name => PlaceOfUnit(name)?.ToUpperInvariant() is "B" or "D" or "E")
        || names.Select(Words)
            .Where(words => words is [.., var last] && IsLetter(last) && Quantity.Named(words) == Quantity.Temperature)
            .GroupBy(words => string.Concat(words[..^1]), words => IsTemperatureUnit(words[^1]))
            .Any(alike => alike.Distinct().Count() > 1);

    /// <summary>The unit in a cell, with or without brackets.</summary>
    public static Unit? Find(string? text) => UnitTable.Find(text?.Trim('(', ')', '[', ']'));

    /// <summary>A unit outweighs a name: "Light well (°C)" is a temperature.</summary>
    public Measure In(Unit unit) => new(Quantity?.Suits(unit) == true ? Quantity : Quantity.Of(unit), unit);

    /// <summary>What this says, and where it is silent, what the other does.</summary>
    public Measure Or(Measure other) =>
        Unit is not null ? this : Quantity is null ? other : other.Unit is { } unit && Quantity.Suits(unit) ? In(unit) : this;

    private static string[] Words(string name) => [.. Word().Matches(name).Select(word => word.Value)];

    /// <summary>Of a name's letters, the one that could be its unit: F in both "Probe B (F)" and temp_c_f.</summary>
    private static string? PlaceOfUnit(string name) => Words(name)
        .Concat(SetApart().Matches(name).Select(match => match.Groups["unit"].Value.Trim()))
        .LastOrDefault(word => IsLetter(word) || IsTemperatureUnit(word));

    private static bool IsLetter(string word) => word is [var only] && char.IsAsciiLetter(only);

    private static bool IsTemperatureUnit(string word) => Find(word)?.Dimension == Dimension.Temperature;

    private Measure? Reading(string text, bool isSetApart)
    {
        if (Find(text) is not { } unit)
        {
            return null;
        }

        bool isEveryday = EverydayWords.Contains(text, StringComparer.OrdinalIgnoreCase);
        bool isTelling = !text.All(char.IsAsciiLetter) || (text.Length >= TellingLength && !isEveryday);
        return isTelling || Quantity?.Suits(unit) == true || (Quantity is null && isSetApart && !isEveryday) ? In(unit)
            : Quantity is null ? new Measure(null, unit, IsDoubtful: true)
            : null;
    }

    // In brackets, or after a comma or a spaced stroke.
    [GeneratedRegex(@"[(\[](?<unit>[^()\[\]]+)[)\]]|(,| /) *(?<unit>[^,(\[]+)", RegexOptions.ExplicitCapture)]
    private static partial Regex SetApart();

    // Words end where a capital follows a small letter, but units such as hPa and the floor in "1F" stay whole.
    [GeneratedRegex(@"[°º] ?[CFcf]|[%℃℉]|(?i:temp(?=[cf]\b)|(?<!\p{L})([hk]pa|(in|mm)hg|kwh?|m[va]|db)(?!\p{L}))"
        + @"|\p{N}[\p{L}\p{N}]*|\p{Lu}+(?!\p{Ll})\p{N}*|\p{L}[\p{Ll}\p{Lo}\p{M}\p{N}]*", RegexOptions.ExplicitCapture)]
    private static partial Regex Word();
}
