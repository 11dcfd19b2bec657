using System.Buffers.Text;
using System.Globalization;
using System.Text.RegularExpressions;

namespace ConsensusNode.Recordings.Cells;

/// <summary>Dates and times of day as milliseconds. Only differences matter, so a time without a zone is taken as UTC.</summary>
internal static partial class CalendarText
{
    public const double DayMs = 86_400_000;
    public const double HourMs = 3_600_000;

    /// <summary>What the text looks like, without checking that it is a real date.</summary>
    public static CellKind? KindOf(string text) =>
        DateShape().IsMatch(WithPlainSpaces(text)) ? (text.Contains(':') ? CellKind.DateAndClock : CellKind.Date)
        : text.Contains(':') && (ClockShape().IsMatch(text) || ClockAndWord().IsMatch(text)) ? CellKind.Clock
        : null;

    /// <summary>The length of the last part of a date such as 01/02/2024; null if the date's order is in no doubt.</summary>
    public static int? YearDigits(string text) => YearLast().Match(text) is { Success: true } date ? date.Groups[3].Length : null;

    public static bool HasZone(string text) => ZoneName().IsMatch(text) || ZoneOffset().IsMatch(text);

    /// <summary>
    /// The commonest form, 2024-03-01 10:00:00 with or without T and Z, read without making a string. NaN for any other.
    /// </summary>
    public static double IsoMs(ReadOnlySpan<byte> utf8)
    {
        const int DateLength = 10, WholeLength = 19;
        if (utf8.Length < WholeLength || utf8[DateLength] is not ((byte)' ' or (byte)'T'))
        {
            return double.NaN;
        }

        // The round-trip format has a fast parser, so the text is padded to that.
        ReadOnlySpan<byte> zeros = "0000-00-00T00:00:00.0000000"u8;
        Span<byte> padded = stackalloc byte[zeros.Length];
        zeros.CopyTo(padded);
        if (!(utf8 is [.., (byte)'Z'] ? utf8[..^1] : utf8).TryCopyTo(padded))
        {
            return double.NaN;
        }

        padded[DateLength] = (byte)'T';
        return Utf8Parser.TryParse(padded, out DateTime time, out _, 'O')
            ? (time - DateTime.UnixEpoch).TotalMilliseconds
            : double.NaN;
    }

    /// <summary>A date, with or without a time. NaN if it is none.</summary>
    public static double DateMs(string text, DateOrder order)
    {
        text = DayHalves.InEnglish(WithPlainSpaces(text));
        if (YearLast().Match(text) is { Success: true } date)
        {
            (string first, string second, string third) = (date.Groups[1].Value, date.Groups[2].Value, date.Groups[3].Value);
            (string year, string month, string day) = order switch
            {
                DateOrder.DayFirst => (third, second, first),
                DateOrder.MonthFirst => (third, first, second),
                _ => (first, second, third),
            };
            if (year.Length < 2 || day.Length > 2)
            {
                return double.NaN;
            }

            // Two digits from 70 are of the last century, where an unset clock starts.
            string century = year.Length > 2 ? "" : year[0] >= '7' ? "19" : "20";
            text = $"{century}{year}-{month}-{day}{text[date.Length..]}";
        }

        // A file has one zone, so all that its name can add is whether the clocks have gone forward.
        double summerMs = 0;
        if (ZoneName().Match(text) is { Success: true } zone)
        {
            text = text[..zone.Index];
            summerMs = SummerZone().IsMatch(zone.Value) ? HourMs : 0;
        }

        return DateTimeOffset.TryParse(
            text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out DateTimeOffset time)
            ? (time - DateTimeOffset.UnixEpoch).TotalMilliseconds - summerMs
            : double.NaN;
    }

    /// <summary>A time of day, or hours since a start, which may pass 24. NaN if it is neither.</summary>
    public static double ClockMs(string text)
    {
        Match clock = ClockShape().Match(DayHalves.InEnglish(WithPlainSpaces(text)));
        if (!clock.Success)
        {
            return double.NaN;
        }

        double Part(string name) =>
            clock.Groups[name] is { Success: true } part
                ? double.Parse(part.Value.Replace(',', '.'), CultureInfo.InvariantCulture) : 0;

        double hours = clock.Groups["half"] is { Success: true } half
            ? (Part("h") % 12) + (half.Value is "p" or "P" ? 12 : 0) : Part("h");
        return (hours * HourMs) + (Part("m") * 60_000) + (Part("s") * 1000);
    }

    private static string WithPlainSpaces(string text) => text.Replace('\u00A0', ' ').Replace('\u202F', ' ');

    [GeneratedRegex(
        @"^([0-9]{4}[-/.][0-9]{1,2}[-/.][0-9]{1,2}|[0-9]{1,2}[-/.][0-9]{1,2}[-/.]([0-9]{4}|[0-9]{2})"
        + @"|([a-z]{3,9},? )?([0-9]{1,2}[- ](jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[- ][0-9]{2,4}"
        + @"|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]* +[0-9]{1,2},? [0-9]{4}))($|[T, ])",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex DateShape();

    // With a fraction, two parts are minutes and seconds (49:41.5, as Excel shows them); without, hours and minutes.
    [GeneratedRegex(
        @"^((?<h>[0-9]{1,4}):(?<m>[0-5][0-9])(:(?<s>[0-5][0-9]([.,][0-9]+)?))?|(?<m>[0-9]{1,2}):(?<s>[0-5][0-9][.,][0-9]+))"
        + @"(\s?(?<half>[ap])\.?m\.?)?Z?$",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex ClockShape();

    // AM or PM in some language, whether or not it is one that is known.
    [GeneratedRegex(@"^([0-9]{1,2}(:[0-5][0-9]){1,2}\s?\p{L}[\p{L}.\s]*|([^ -~]+\s?|\p{L}+\.\s)[0-9]{1,2}(:[0-5][0-9]){1,2})$",
        RegexOptions.ExplicitCapture)]
    private static partial Regex ClockAndWord();

    [GeneratedRegex(":[0-9.,]+ ?(Z|(GMT|UTC)?[+-][0-9:]+)$", RegexOptions.ExplicitCapture)]
    private static partial Regex ZoneOffset();

    [GeneratedRegex("^([0-9]{1,2})[-/.]([0-9]{1,2})[-/.]([0-9]{4}|[0-9]{2})")]
    private static partial Regex YearLast();

    [GeneratedRegex(" [A-Z]{3,5}$")]
    private static partial Regex ZoneName();

    [GeneratedRegex("^ ([A-Z]+DT|[CEW]EST|BST|MESZ)$")]
    private static partial Regex SummerZone();
}
