using System.Globalization;
using System.Text.RegularExpressions;
using ConsensusNode.Common.Units;
using ConsensusNode.Core.Numbers;

namespace ConsensusNode.Hosting.Sources;

/// <summary>A value as its source gave it, and its unit if the source named one.</summary>
internal readonly record struct Measurement(Sample Sample, Unit? Unit = null)
{
    public static Measurement Missing(string fault) => new(Sample.Missing(fault));
}

/// <summary>Reads the one number that a file or a message holds, and any unit after it.</summary>
internal static partial class NumberText
{
    public static Measurement Parse(string text)
    {
        text = text.Trim().Trim('\uFEFF', '\0', '"').Trim().Replace('\u2212', '-');
        return NumberAndWord().Match(text) is { Success: true } parts && UnitTable.Find(parts.Groups["word"].Value) is { } unit
            ? new Measurement(Number(parts.Groups["number"].Value), unit)
            : new Measurement(Number(text));
    }

    private static Sample Number(string text)
    {
        if (AmbiguousComma().IsMatch(text))
        {
            return Sample.Missing("the comma in the number is ambiguous");
        }

        return !double.TryParse(text.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            || !double.IsFinite(value) ? Sample.Missing(text.Length == 0 ? "the value is empty" : "the value is not a number")
            : Math.Abs(value) > Fixed.Limit / Fixed.One ? Sample.Missing("the value is beyond 1e9")
            : new Sample(value);
    }

    // 1,234 is a thousand to some and a fraction to others.
    [GeneratedRegex(@"^[-+]?[1-9]\d{0,2},\d{3}$")]
    private static partial Regex AmbiguousComma();

    [GeneratedRegex(@"^(?<number>(?>[-+]?[\d.,]+))(?<word>.{1,24})$")]
    private static partial Regex NumberAndWord();
}
