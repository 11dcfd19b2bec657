using ConsensusNode.Common;
using ConsensusNode.Recordings.Cells;
using ConsensusNode.Recordings.Tables;

namespace ConsensusNode.Recordings.Times;

/// <summary>
/// Undoes the changes to and from summer time in a file of local times. The order of the rows shows them: a clock that
/// otherwise runs on repeats an hour of the night, or skips one.
/// </summary>
internal sealed class ClockChanges
{
    private const double HourMs = CalendarText.HourMs;
    private const int DaysInWeek = 7;

    /// <summary>A step is the usual one if it is within this share of it.</summary>
    private const double StepSlack = 0.25;

    /// <summary>Rows are in order if at most one, or one in this many, goes against it.</summary>
    private const int RowsPerFall = 50;

    private readonly double[] times;
    private readonly Table table;

    /// <summary>The rows of each series that is in order, from its earliest.</summary>
    private readonly List<int[]> sequences;

    /// <param name="times">For each row, in milliseconds since 1970 by the file's clock; NaN for a row that is left out.</param>
    /// <param name="seriesOfRow">Null where every row has every series.</param>
    public ClockChanges(double[] times, int[]? seriesOfRow, Table table)
    {
        (this.times, this.table) = (times, table);
        int[] rows = [.. Enumerable.Range(0, times.Length).Where(row => double.IsFinite(times[row]))];
        List<int[]> series = seriesOfRow is null ? [] : [.. rows.GroupBy(row => seriesOfRow[row]).Select(same => same.ToArray())];

        // Where the series take turns, the file as a whole shows a change that a slow series would not.
        bool takeTurns = seriesOfRow is null
            || rows.Zip(rows.Skip(1)).Count(pair => seriesOfRow[pair.First] != seriesOfRow[pair.Second]) >= series.Count;
        sequences = [.. (takeTurns ? series.Prepend(rows) : series).Select(InOrder).OfType<int[]>()];
    }

    public void Undo()
    {
        // By the start of the hour: which way the clocks went, and the rows that belong to a repeated hour's second pass.
        var changes = new SortedDictionary<double, (int Row, double ShiftMs)>();
        HashSet<int> secondPass = [];
        foreach (int[] rows in sequences)
        {
            Find(rows, changes, secondPass);
        }

        for (int row = 0; changes.Count > 0 && row < times.Length; row++)
        {
            double time = times[row];
            times[row] += changes
                .Where(change => time >= change.Key + HourMs || (time >= change.Key && secondPass.Contains(row)))
                .Sum(change => change.Value.ShiftMs);
        }

        foreach ((int row, double shiftMs) in changes.Values)
        {
            table.Notes.Add($"The clocks went {(shiftMs > 0 ? "back" : "forward")} an hour at line {table.At(row, []).Line}, "
                + "so the times from there on were moved to follow those before.");
        }
    }

    /// <summary>Any other step back may be a clock that was set, or two exports that overlap.</summary>
    public void NoteStepBack()
    {
        foreach (int[] rows in sequences)
        {
            double usualMs = UsualStepMs(rows);
            foreach ((int before, int after) in rows.Zip(rows.Skip(1)))
            {
                double backMs = times[before] - times[after];
                if (usualMs > 0 && backMs >= Math.Max(usualMs, TimeSpan.MillisecondsPerMinute))
                {
                    table.Notes.Add($"The time steps back by {Durations.Approximate(TimeSpan.FromMilliseconds(backMs))} at line "
                        + $"{table.At(after, []).Line}. Rows are played in order of time, so any that overlap are interleaved.");
                    return;
                }
            }
        }
    }

    private void Find(int[] rows, SortedDictionary<double, (int Row, double ShiftMs)> changes, HashSet<int> secondPass)
    {
        double usualMs = UsualStepMs(rows);
        for (int i = 1; i < rows.Length; i++)
        {
            (double before, double after) = (times[rows[i - 1]], times[rows[i]]);
            double hour = Math.Floor(after / HourMs) * HourMs;
            if (after <= before && before < hour + HourMs && IsRepeated(hour, after - before, usualMs))
            {
                changes.TryAdd(hour, (rows[i], HourMs));
                secondPass.UnionWith(rows.Skip(i).TakeWhile(row => times[row] < hour + HourMs));
            }
            else if (before < hour - HourMs && IsUsual(after - before - HourMs, usualMs) && IsSkipped(hour - HourMs))
            {
                changes.TryAdd(hour - HourMs, (rows[i], -HourMs));
            }
        }
    }

    /// <summary>An evenly spaced file shows the change on any night; any other must step well back on a likely one.</summary>
    private static bool IsRepeated(double hourMs, double stepMs, double usualMs)
    {
        DateTime hour = DateTime.UnixEpoch.AddMilliseconds(hourMs);
        bool isNight = hour.Hour is <= 3 or 23;
        bool isLikely = hour.AddHours(1).DayOfWeek == DayOfWeek.Sunday && hour.Month is 4 or 10 or 11;
        bool isEven = IsUsual(stepMs + HourMs, usualMs);
        return isNight && (stepMs < 0
            ? isEven || (isLikely && stepMs + HourMs <= Math.Max(HourMs / 2, 2 * usualMs))
            : isEven && isLikely);
    }

    /// <summary>A missing hour may be an outage, so it must be the very hour that summer time skips somewhere.</summary>
    private static bool IsSkipped(double hourMs)
    {
        DateTime hour = DateTime.UnixEpoch.AddMilliseconds(hourMs);
        bool isLastWeek = hour.AddDays(DaysInWeek).Month != hour.Month;
        int week = 1 + ((hour.Day - 1) / DaysInWeek);
        return hour.DayOfWeek == DayOfWeek.Sunday && (hour.Month, hour.Hour) switch
        {
            (3, >= 1 and <= 3) when isLastWeek => true, // Europe
            (3, 2) => week == 2, // North America
            (9, 2) => isLastWeek, // New Zealand
            (10, 2) => week == 1, // Australia
            _ => false,
        };
    }

    private static bool IsUsual(double stepMs, double usualMs) =>
        usualMs > 0 && Math.Abs(stepMs - usualMs) <= StepSlack * usualMs;

    private IEnumerable<double> Steps(int[] rows) => rows.Zip(rows.Skip(1), (before, after) => times[after] - times[before]);

    /// <summary>The median. Zero where most rows share their time with the row before.</summary>
    private double UsualStepMs(int[] rows)
    {
        double[] steps = [.. Steps(rows).Where(step => step >= 0)];
        Array.Sort(steps);
        return steps.Length == 0 || steps.Count(step => step == 0) * 3 > steps.Length ? 0 : steps[(steps.Length - 1) / 2];
    }

    /// <summary>The rows from the earliest, whichever way the file runs; null if they are in no order.</summary>
    private int[]? InOrder(int[] rows)
    {
        (int rises, int falls) = (Steps(rows).Count(step => step > 0), Steps(rows).Count(step => step < 0));
        bool isOrdered = rises != falls && Math.Min(rises, falls) <= Math.Max(1, rows.Length / RowsPerFall);
        return !isOrdered ? null : rises > falls ? rows : [.. rows.Reverse()];
    }
}
