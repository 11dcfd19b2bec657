using System.Globalization;
using ConsensusNode.Recordings.Cells;
using ConsensusNode.Recordings.Layout;
using ConsensusNode.Recordings.Tables;
using CsvHelper;

namespace ConsensusNode.Recordings.Times;

/// <summary>Finds the columns that tell the time, and reads each row's time from them.</summary>
internal static class TimeColumns
{
    // Unix time in seconds, from 2001 to 2100, and a spreadsheet's count of days over about the same years.
    private const double FirstEpoch = 1e9, LastEpoch = 4.1e9, FirstSerialDay = 36_000, LastSerialDay = 73_000;

    private static readonly string[] DateParts = ["year", "month", "day"];
    private static readonly string[] ClockParts = ["hour", "minute", "second"];
    private static readonly string[] CompactDates = ["yyyyMMdd", "yyyyMMddHHmm", "yyyyMMddHHmmss"];

    /// <summary>The columns whose sum is the time. Empty for a file without times.</summary>
    public static Column[] Find(Column[] columns, RecordingOptions options)
    {
        Column? Best(CellKind kind) => columns.Where(c => c.Kind == kind).MinBy(c => !c.Title.IsTime);
        Column[] numbers = [.. columns.Where(c => c.Kind == CellKind.Number)];
        Column[] Titled(string[] keys) =>
            [.. keys.Select(key => numbers.FirstOrDefault(c => c.Title.Key == key)).OfType<Column>()];

        Column? clock = Best(CellKind.Clock);
        Column[] timeOfDay = clock is null ? Titled(ClockParts) : [clock];
        if (options.TimeColumn is { } name)
        {
            Column given = Column.Require(columns, name, "--time-column");
            return given.Kind == CellKind.Date ? [given, .. timeOfDay] : [given];
        }

        Column? date = Best(CellKind.Date)
            ?? numbers.FirstOrDefault(c => c.Title.IsDate && c.IsWholeNumbers && c.Max < FirstEpoch);
        Column? number = numbers.FirstOrDefault(c =>
            c.Title.IsTime && c != date && (c.Title.Key != "epoch" || c.Min >= FirstEpoch))
            ?? numbers.FirstOrDefault(c =>
                c.Title.MayBeTime && (c.IsRising || (c.Name == "t" && c.Index == 0 && options.Interval is null)))
            ?? numbers.FirstOrDefault(c => c.Index == 0 && c.Title.MentionsTime && c.IsRising)
            ?? numbers.FirstOrDefault(c => c.Index == 0 && c.Title.NodeRank is null && EpochUnitMs(c) is not null);
        return Best(CellKind.DateAndClock) is { } whole ? [whole]
            : date is not null && timeOfDay.Length > 0 ? [date, .. timeOfDay]
            : Titled(DateParts) is { Length: 3 } parts ? [.. parts, .. timeOfDay]
            : Titled(ClockParts) is { Length: > 1 } clockParts ? clockParts
            : (number ?? clock ?? date ?? columns.FirstOrDefault(c => c.Title.IsTime && c.Kind == CellKind.Text)) is { } only
                ? [only]
            : [];
    }

    /// <summary>Each row's time in milliseconds, by the file's own clock.</summary>
    public static double[] Read(Column[] source, RecordingOptions options, int[]? nodeOfRow = null)
    {
        double[] times = Require(source, options.DateOrder is { } given
            ? Parse(source, given, options)
            : DateOrders.Choose(source[0], order => Parse(source, order, options)));
        if (source is [{ Kind: CellKind.Clock }])
        {
            Midnights.Pass(times, nodeOfRow);
        }

        return times;
    }

    /// <summary>Whether the times are a wall clock's, which may change for the summer.</summary>
    public static bool AreLocal(Column[] source) =>
        (source[0].Kind.IsCalendar() || source[0].Title.Key == DateParts[0])
        && !source.Any(column => column.Name.Contains("UTC", StringComparison.OrdinalIgnoreCase))
        && !CalendarText.HasZone(source[0].Table.At(0, source.Select(column => column.Index)).Text);

    /// <summary>Whether the column holds dates, as text or as Unix time.</summary>
    public static bool HoldsDates(Column column) =>
        column.Kind is CellKind.Date or CellKind.DateAndClock || (column.Kind == CellKind.Number && column.Max >= FirstEpoch);

    /// <summary>Reads a row's time in this column, in milliseconds; NaN if it has none.</summary>
    public static Func<CsvReader, double> Parser(Column column, DateOrder order, RecordingOptions options)
    {
        if (column.Kind == CellKind.Clock)
        {
            return row => CalendarText.ClockMs(row.GetString(column.Index));
        }

        if (column.Kind != CellKind.Number)
        {
            double Spelled(string text) => CalendarText.KindOf(text) is CellKind.Date or CellKind.DateAndClock
                ? CalendarText.DateMs(text, order)
                : double.NaN;

            return row => CalendarText.IsoMs(row.GetSpan(column.Index)) is var isoMs and not double.NaN
                ? isoMs
                : Spelled(row.GetString(column.Index));
        }

        DecimalMark mark = column.Mark();
        double Number(CsvReader row) => Cell.Read(row.GetSpan(column.Index)).Value(mark);
        if (options.TimeUnit is null && column.Title.TimeUnitMs is null
            && double.IsFinite(CompactMs(column.Min) + CompactMs(column.Max)))
        {
            return row => CompactMs(Number(row));
        }

        double unitMs = options.TimeUnit?.TotalMilliseconds ?? UnitMs(column);
        bool isSerialDate = unitMs == CalendarText.DayMs && column.Min >= FirstSerialDay;

        // Spreadsheets save a day's fraction with too few digits for milliseconds.
        return isSerialDate ? row => Math.Round(Number(row) * unitMs / 1000) * 1000 : row => Number(row) * unitMs;
    }

    private static double[] Require(Column[] source, double[] times)
    {
        int bad = Array.FindIndex(times, time => !double.IsFinite(time));
        if (bad < 0)
        {
            return times;
        }

        (long line, string text) = source[0].Table.At(bad, source.Select(column => column.Index));
        throw source[0].Table.Error(
            line,
            $"{Table.Quote(text)} in {Table.List(source.Select(column => column.Name))} is not a time. "
            + "Write seconds, Unix time or a date such as 2024-03-01 10:00:00.");
    }

    private static double[] Parse(Column[] source, DateOrder order, RecordingOptions options)
    {
        Func<CsvReader, double>[] parts = source.Length >= 3 && source[0].Title.Key == DateParts[0]
            ? [row => CalendarText.DateMs(string.Join('-', source.Take(3).Select(c => row.GetString(c.Index))), order),
                .. source.Skip(3).Select(column => Parser(column, order, options))]
            : [.. source.Select(column => Parser(column, order, options))];
        double[] times = new double[source[0].Rows];
        foreach ((int index, CsvReader row) in source[0].Table.Rows().Index())
        {
            foreach (Func<CsvReader, double> part in parts)
            {
                times[index] += part(row);
            }
        }

        return times;
    }

    private static double UnitMs(Column column)
    {
        if ((column.Title.TimeUnitMs ?? new Title(column.Unit ?? "").TimeUnitMs ?? EpochUnitMs(column)) is { } unitMs)
        {
            return unitMs;
        }

        bool mayBeDays = column.Min >= FirstSerialDay && column.Max <= LastSerialDay;
        return mayBeDays && column.Title.IsDate ? CalendarText.DayMs
            : mayBeDays && !column.IsWholeNumbers ? throw column.Table.Error(
                $"the times in {Table.Quote(column.Name)} could be seconds or a spreadsheet's days. "
                    + "Give --time-unit 1s or --time-unit 1d.")
            : 1000;
    }

    private static double? EpochUnitMs(Column column) =>
        new double?[] { 1000, 1, 1e-3, 1e-6 }.FirstOrDefault(unit =>
            column.Max * unit >= FirstEpoch * 1000 && column.Max * unit <= LastEpoch * 1000);

    /// <summary>A date without separators, such as 20240301103000.</summary>
    private static double CompactMs(double number) =>
        DateTime.TryParseExact(
            number.ToString(CultureInfo.InvariantCulture), CompactDates, CultureInfo.InvariantCulture, default, out DateTime time)
        && time.Year is >= 1990 and <= 2100
            ? (time - DateTime.UnixEpoch).TotalMilliseconds
            : double.NaN;
}
