using ConsensusNode.Common;
using ConsensusNode.Recordings.Cells;
using ConsensusNode.Recordings.Layout;
using ConsensusNode.Recordings.Tables;

namespace ConsensusNode.Recordings.Times;

/// <summary>Finds rows that lie years from the rest, as those do that a logger writes before its clock is set.</summary>
internal static class StrayTimes
{
    private const double LongestGapMs = 366 * CalendarText.DayMs;

    /// <summary>Refuses such rows, or sets their times to NaN.</summary>
    public static void Settle(double[] times, Column[] source, StrayRows? choice)
    {
        IEnumerable<double> known = times.Where(double.IsFinite);
        if (choice == StrayRows.Keep || known.Max() - known.Min() <= LongestGapMs)
        {
            return;
        }

        (double first, double last) = FullestStretch([.. known.Order()]);
        int[] strays = [.. Enumerable.Range(0, times.Length).Where(row => times[row] < first || times[row] > last)];
        if (strays.Length == 0)
        {
            return;
        }

        Table table = source[0].Table;
        (long line, string text) = table.At(strays[0], source.Select(column => column.Index));
        if (choice is null)
        {
            throw Refusal(table, line, text, strays.Length);
        }

        table.Notes.Add($"Rows over a year from the rest, left out: {strays.Length}, the first on line {line}.");
        Array.ForEach(strays, row => times[row] = double.NaN);
    }

    /// <summary>Names the first of so many stray rows.</summary>
    public static BadInputException Refusal(Table table, long line, string text, int count) => table.Error(
        line,
        $"{Table.Quote(text)} is over a year from the rest of the recording"
        + (count > 1 ? $", the first of {count} such rows" : "")
        + ". Was the clock not set? Give --stray-rows drop to leave such rows out, or --stray-rows keep.");

    /// <summary>Of two with as many rows, the later: a clock that is not set is in the past.</summary>
    private static (double First, double Last) FullestStretch(double[] sorted)
    {
        (int start, int bestStart, int bestEnd) = (0, 0, 0);
        for (int i = 1; i < sorted.Length; i++)
        {
            start = sorted[i] - sorted[i - 1] > LongestGapMs ? i : start;
            if (i - start >= bestEnd - bestStart)
            {
                (bestStart, bestEnd) = (start, i);
            }
        }

        return (sorted[bestStart], sorted[bestEnd]);
    }
}
