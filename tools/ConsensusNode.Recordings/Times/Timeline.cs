using ConsensusNode.Recordings.Cells;
using ConsensusNode.Recordings.Layout;
using ConsensusNode.Recordings.Tables;

namespace ConsensusNode.Recordings.Times;

/// <summary>Turns what a file's clock said into time that runs evenly from the earliest row.</summary>
internal static class Timeline
{
    private const double LongestMs = 36_500 * CalendarText.DayMs;

    /// <param name="times">NaN for a row that is left out, which becomes <see cref="Shape.LeftOut"/>.</param>
    public static long[] Of(double[] times, Column[] source, int[]? seriesOfRow, RecordingOptions options)
    {
        Table table = source[0].Table;
        StrayTimes.Settle(times, source, options.StrayRows);
        IEnumerable<double> kept = times.Where(double.IsFinite);
        if (kept.Max() - kept.Min() > LongestMs)
        {
            throw table.Error(
                $"the times in {Table.Quote(source[0].Name)} span over a century. Check them, or give --time-unit.");
        }

        var changes = new ClockChanges(times, seriesOfRow, table);
        if (TimeColumns.AreLocal(source))
        {
            changes.Undo();
        }

        changes.NoteStepBack();
        double first = kept.Min();
        return Array.ConvertAll(times, time => double.IsNaN(time) ? Shape.LeftOut : (long)Math.Round(time - first));
    }
}
