using ConsensusNode.Recordings.Cells;
using ConsensusNode.Recordings.Layout;
using ConsensusNode.Recordings.Tables;
using CsvHelper;

namespace ConsensusNode.Recordings.Times;

/// <summary>
/// Refuses the plainest of <see cref="StrayTimes"/> in one quick pass over the dates, so that a long file need not be read in
/// full first.
/// </summary>
internal static class StrayYears
{
    /// <summary>A file with fewer rows is soon read anyway. In a longer one, these show which column has the dates.</summary>
    private const int OpeningRows = 2000;

    /// <summary>Years that differ by this much are over a year apart, whichever part of a date is its day.</summary>
    private const int FarYears = 3;

    private const double MeanYearMs = 365.2425 * CalendarText.DayMs;

    public static void Refuse(Table table, RecordingOptions options)
    {
        if (options.StrayRows is not null || options.Interval is not null || !table.Rows().Skip(OpeningRows).Any()
            || TimeColumns.Find(Column.Survey(table, options.DecimalMark, OpeningRows), options) is not [var dates, ..]
            || !TimeColumns.HoldsDates(dates))
        {
            return;
        }

        // In 24.03.01 it takes the whole file to tell which part is the year.
        if (options.DateOrder is null && CalendarText.YearDigits(table.At(0, [dates.Index]).Text) == 2)
        {
            return;
        }

        // Of two with as many rows, the later: a clock that is not set is in the past.
        List<List<Year>> stretches = Stretches(Count(dates, options));
        Year[] strays = [.. stretches.OrderBy(stretch => stretch.Sum(year => year.Rows)).SkipLast(1).SelectMany(years => years)];
        if (strays.MinBy(year => year.FirstLine) is { } first)
        {
            throw StrayTimes.Refusal(table, first.FirstLine, first.FirstText, strays.Sum(year => year.Rows));
        }
    }

    private static SortedDictionary<long, Year> Count(Column dates, RecordingOptions options)
    {
        Func<CsvReader, double> usual = TimeColumns.Parser(dates, options.DateOrder ?? DateOrder.DayFirst, options);
        Func<CsvReader, double> other = TimeColumns.Parser(dates, options.DateOrder ?? DateOrder.MonthFirst, options);
        SortedDictionary<long, Year> years = [];
        byte[] lastHour = [];
        Year? present = null;
        bool isText = dates.Kind != CellKind.Number;
        foreach (CsvReader row in dates.Table.Rows())
        {
            ReadOnlySpan<byte> cell = row.GetSpan(dates.Index);
            ReadOnlySpan<byte> hour = cell.IndexOf((byte)':') is >= 0 and int colon ? cell[..colon] : cell;
            if (!isText || !hour.SequenceEqual(lastHour))
            {
                lastHour = isText ? hour.ToArray() : lastHour;
                double timeMs = usual(row) is var ms and not double.NaN ? ms : other(row);
                present = double.IsFinite(timeMs) ? YearOf((long)Math.Floor(timeMs / MeanYearMs), row) : null;
            }

            present?.Rows += 1;
        }

        return years;

        Year YearOf(long number, CsvReader row) => present?.Number == number ? present
            : years.GetValueOrDefault(number) ?? (years[number] = new Year(number, row.LineNumber, row.GetString(dates.Index)));
    }

    private static List<List<Year>> Stretches(SortedDictionary<long, Year> years)
    {
        List<List<Year>> stretches = [];
        foreach (Year year in years.Values)
        {
            if (stretches is [] || year.Number - stretches[^1][^1].Number >= FarYears)
            {
                stretches.Add([]);
            }

            stretches[^1].Add(year);
        }

        return stretches;
    }

    /// <param name="Number">Counted from 1970.</param>
    private sealed record Year(long Number, long FirstLine, string FirstText)
    {
        public int Rows { get; set; }
    }
}
