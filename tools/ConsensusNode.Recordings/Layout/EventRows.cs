using ConsensusNode.Recordings.Cells;
using CsvHelper;

namespace ConsensusNode.Recordings.Layout;

/// <summary>A logger's rows for "host connected" and the like: a word in a column that is mostly blank, and no reading.</summary>
internal static class EventRows
{
    /// <summary>Sets their times to NaN, so that the readings before them hold.</summary>
    public static void LeaveOut(double[] times, Column[] columns)
    {
        Column[] events = [.. columns.Where(column => column.HoldsEvents)];
        Column[] values = [.. columns.Where(column => column.Kind == CellKind.Number && !column.Title.IsRemark)];
        if (events.Length == 0 || values.Length == 0)
        {
            return;
        }

        int count = 0;
        foreach ((int index, CsvReader row) in events[0].Table.Rows().Index())
        {
            if (values.All(column => row.GetSpan(column.Index).IsEmpty) && events.Any(c => !row.GetSpan(c.Index).IsEmpty))
            {
                times[index] = double.NaN;
                count++;
            }
        }

        if (count > 0)
        {
            events[0].Table.Notes.Add($"Rows with an event and no reading, left out: {count}. Readings hold through them.");
        }
    }
}
