using ConsensusNode.Recordings.Cells;

namespace ConsensusNode.Recordings.Times;

/// <summary>Supplies the days for a file that has only times of day.</summary>
internal static class Midnights
{
    /// <summary>
    /// In rows that run forwards or backwards, a jump of over half a day against that direction has passed midnight.
    /// </summary>
    /// <param name="nodeOfRow">Where the file takes its nodes one after another, each starts again on the first day.</param>
    public static void Pass(double[] times, int[]? nodeOfRow)
    {
        IEnumerable<double> steps = times.Zip(times.Skip(1), (before, after) =>
            Math.IEEERemainder(after - before, CalendarText.DayMs));
        (int rises, int falls) = (steps.Count(step => step > 0), steps.Count(step => step < 0));
        bool isShuffled = Math.Min(rises, falls) > Math.Max(1, (rises + falls) / 3);
        if (isShuffled || times.Max() >= CalendarText.DayMs)
        {
            return;
        }

        int direction = rises >= falls ? 1 : -1;
        bool isNodeByNode = nodeOfRow is not null && nodeOfRow.Zip(nodeOfRow.Skip(1)).All(pair => pair.First <= pair.Second);
        for (int i = 1; i < times.Length; i++)
        {
            double previous = isNodeByNode && nodeOfRow![i] != nodeOfRow[i - 1] ? times[0] : times[i - 1];
            double days = Math.Round((previous - times[i]) / CalendarText.DayMs);
            times[i] += Math.Sign(days) == direction ? days * CalendarText.DayMs : 0;
        }
    }
}
