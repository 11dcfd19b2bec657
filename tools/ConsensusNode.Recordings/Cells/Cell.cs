using System.Collections.Frozen;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace ConsensusNode.Recordings.Cells;

internal enum CellKind
{
    Blank,

    /// <summary>A word for "no reading".</summary>
    Missing,
    Number,
    Text,
    Date,
    Clock,
    DateAndClock,
}

internal static class CellKinds
{
    public static bool IsCalendar(this CellKind kind) => kind >= CellKind.Date;
}

/// <summary>What one field holds. A number has two readings, since 1,234 depends on the file's decimal mark.</summary>
/// <param name="WithPoint">The number if the decimal mark is a point; NaN if it cannot be.</param>
/// <param name="WithComma">The number if the decimal mark is a comma; NaN if it cannot be.</param>
/// <param name="Unit">What follows the number, as in "21.5 °C".</param>
internal readonly partial record struct Cell(
    CellKind Kind, double WithPoint = double.NaN, double WithComma = double.NaN, string? Unit = null)
{
    private static readonly FrozenSet<string> MissingWords = FrozenSet.Create(
        StringComparer.OrdinalIgnoreCase,
        "unavailable", "unknown", "offline", "undefined", "missing", "none", "null", "nil", "nan", "-nan", "na", "n/a", "n.a.",
        "inf", "-inf", "+inf", "infinity", "-infinity", "∞", "ovf", "err", "error", "-", "--", "---", "–", "—", "?", ".", "\\N",
        "#N/A", "#NV", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NULL!", "#NAME?");

    /// <summary>The only decimal mark with which this is a number, if there is just one.</summary>
    public DecimalMark? Proves =>
        double.IsNaN(WithPoint) == double.IsNaN(WithComma) ? null : double.IsNaN(WithComma) ? DecimalMark.Point
            : DecimalMark.Comma;

    /// <summary>Like 1,234: the comma may mark thousands or decimals.</summary>
    public bool HasDoubtfulComma => Math.Abs(WithPoint) > Math.Abs(WithComma);

    public double Value(DecimalMark mark) => (Proves ?? mark) == DecimalMark.Point ? WithPoint : WithComma;

    public static Cell Read(ReadOnlySpan<byte> utf8)
    {
        if (utf8.IsEmpty)
        {
            return new Cell(CellKind.Blank);
        }

        // Nearly every cell is a plain number, which needs no string. Three decimals could be thousands, and go the long way.
        int point = utf8.IndexOf((byte)'.');
        if ((point < 0 || point != utf8.Length - 4)
            && double.TryParse(utf8, NumberStyles.Float, CultureInfo.InvariantCulture, out double plain)
            && double.IsFinite(plain))
        {
            return new Cell(CellKind.Number, plain, point < 0 ? plain : double.NaN);
        }

        if (double.IsFinite(CalendarText.IsoMs(utf8)))
        {
            return new Cell(CellKind.DateAndClock);
        }

        string text = Encoding.UTF8.GetString(utf8).Trim().Trim('\0');
        return text.Length == 0 ? new Cell(CellKind.Blank)
            : MissingWords.Contains(text) ? new Cell(CellKind.Missing)
            : CalendarText.KindOf(text) is { } calendar ? new Cell(calendar)
            : ReadNumber(text);
    }

    private static Cell ReadNumber(string text)
    {
        string? unit = UnitSuffix().Match(text) is { Success: true } suffix ? suffix.Value : null;
        string digits = text[..^(unit?.Length ?? 0)].TrimEnd();
        digits = Ascii.IsValid(digits) ? digits : string.Concat(digits.Select(ToAscii));
        double withPoint = PointStyle().IsMatch(digits) ? Parse(digits, '.', ',') : double.NaN;
        double withComma = CommaStyle().IsMatch(digits) ? Parse(digits, ',', '.') : double.NaN;
        return double.IsNaN(withPoint) && double.IsNaN(withComma)
            ? new Cell(CellKind.Text)
            : new Cell(CellKind.Number, withPoint, withComma, unit);
    }

    private static char ToAscii(char c) => c switch
    {
        '−' or '–' => '-',
        '’' => '\'',
        >= '！' and <= '～' => (char)(c - '！' + '!'),
        _ => char.IsWhiteSpace(c) ? ' ' : c,
    };

    private static double Parse(string digits, char decimalMark, char thousandsMark)
    {
        string plain = digits.Replace(thousandsMark, ' ').Replace('\'', ' ').Replace(" ", "").Replace(decimalMark, '.');
        return double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : double.NaN;
    }

    // Letters that touch the digits are a unit only if well known, so that a node called 2b stays a name.
    [GeneratedRegex(@"(?<=\d\s)[\p{L}%°℃℉][\p{L}%°/²³]{0,7}$|(?<=\d)([%℃℉]|°\s?[CF]?|[CFKV]|mV|h?Pa|lx|ppm|m?s)$")]
    private static partial Regex UnitSuffix();

    [GeneratedRegex(@"^[+-]?([0-9]*|[1-9][0-9]{0,2}([,' ][0-9]{3})+)(\.[0-9]*)?([eE][+-]?[0-9]+)?$")]
    private static partial Regex PointStyle();

    [GeneratedRegex(@"^[+-]?([0-9]*|[1-9][0-9]{0,2}([.' ][0-9]{3})+)(,[0-9]*)?([eE][+-]?[0-9]+)?$")]
    private static partial Regex CommaStyle();
}
