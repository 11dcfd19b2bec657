using ConsensusNode.Recordings.Cells;
using ConsensusNode.Recordings.Tables;
using ConsensusNode.Recordings.Times;

namespace ConsensusNode.Recordings.Layout;

/// <summary>
/// The part that each column plays. A wide file has a node in each column; a long one names a node in each row.
/// </summary>
/// <param name="TimesMs">For each row, from the earliest, or <see cref="LeftOut"/>.</param>
/// <param name="Nodes">Null for a wide file.</param>
/// <param name="Channels">The column that names each row's channel, if there is one.</param>
/// <param name="Others">Every column that is not a time, a counter, a node's name or a channel's.</param>
internal sealed record Shape(long[] TimesMs, Labels? Nodes, Labels? Channels, Column[] Others)
{
    /// <summary>In place of the time of a row that is no part of the recording.</summary>
    public const long LeftOut = -1;

    /// <summary>A column under any title is a counter in this many rows, if the readings beside it have decimals.</summary>
    private const int FewestCounted = 4;

    /// <summary>But a few whole numbers this near to the other readings are more likely a sensor that is warming.</summary>
    private const double NearReadings = 5;

    public static Shape Of(Column[] columns, RecordingOptions options)
    {
        Table table = columns[0].Table;
        Column[] time = TimeColumns.Find(columns, options);
        Column[] counters = FindCounters([.. columns.Except(time)], time.Length > 0, options);
        Column[] rest = [.. columns.Except(time)
            .Where(c => c.IsNamesakeOfTime || (!c.Kind.IsCalendar() && !(c.Title.IsTime && c.Kind != CellKind.Number)))];
        double[]? times = time.Length > 0 && options.Interval is null ? TimeColumns.Read(time, options) : null;
        Column[] values = [.. rest.Except(counters).Where(c => c.Kind == CellKind.Number && !c.Title.IsRemark)];
        Labels? nodes = options.NodeColumn is { } name
            ? Labels.Read(Column.Require(columns, name, "--node-column"))
            : NodeColumns.FindNodes(rest, values, times);
        counters = [.. counters.Where(column => column != nodes?.Column)];
        rest = [.. rest.Except(counters).Where(column => column != nodes?.Column)];
        RefusePositions(rest, nodes, time);

        Labels? channels = nodes is null ? null : NodeColumns.FindChannels(rest, nodes);
        channels = channels?.Merged(row => (times?[row] ?? row, nodes!.OfRow[row]));
        nodes = nodes?.Merged(row => (times?[row] ?? row, channels?.OfRow[row] ?? 0));
        rest = [.. rest.Where(column => column != channels?.Column)];
        if (times is null)
        {
            if (time.Length > 0)
            {
                table.Notes.Add($"--interval replaces the times in {Table.List(time.Select(column => column.Name))}.");
            }

            NoteCounters(counters.Where(column => !column.Counts));
            long[] counted = CountTimes(columns[0], options.Interval, counters.FirstOrDefault(), nodes, channels);
            return new Shape(counted, nodes, channels, rest);
        }

        if (nodes is not null && time is [{ Kind: CellKind.Clock }])
        {
            times = TimeColumns.Read(time, options, nodes.OfRow);
        }

        NoteCounters(counters);
        EventRows.LeaveOut(times, rest);
        int[]? seriesOfRow = channels is null ? nodes?.OfRow
            : [.. nodes!.OfRow.Zip(channels.OfRow, (node, channel) => (node * channels.Names.Count) + channel)];
        return new Shape(Timeline.Of(times, time, seriesOfRow, options), nodes, channels, rest);
    }

    private static Column[] FindCounters(Column[] columns, bool hasTime, RecordingOptions options)
    {
        Column[] readings = [.. columns.Where(c => c.Kind == CellKind.Number && !c.Title.IsRemark && !c.NumbersRows)];
        bool hasDecimals = readings.Any(column => !column.IsWrittenWhole);

        bool StandsApart(Column column) => column.Min <= 1
            || readings.All(other => column.Min > other.Max + NearReadings || column.Max < other.Min - NearReadings);

        // With a time column, "reading" holds readings, even if they happen to be 1, 2, 3.
        bool CountsUnderAnyTitle(Column column) =>
            column.NumbersRows && readings.Length > 0 && !(hasTime && column.Title.IsValue)
            && (column.IsLongEnoughToTell || column.Title.MayBeCounter || column.Title.EndsAsCounter
                || (hasDecimals && column.Rows >= FewestCounted && StandsApart(column)));

        return [.. columns.Where(column => (CountsUnderAnyTitle(column) || IsTitledCounter(column, hasTime))
            && options.Columns?.Any(name => Column.Find([column], name) is not null) != true)];
    }

    private static bool IsTitledCounter(Column column, bool hasTime) =>
        ((column.Title.IsCounter || column.Unit == TableHead.RecordNumber) && column.IsWholeNumbers)
        || (column is { Title.EndsAsCounter: true, IsWrittenWhole: true, Ticks: true, Measure.Quantity: null } && hasTime
            && column.Table.Titles.Length > 2)
        || (column is { Index: 0, Ticks: true } && !hasTime && column.Table.Titles.Length > 1)
        || (column.Title.MayBeCounter && column.Counts && (column.Index == 0 || !hasTime) && column.Table.Titles.Length > 2);

    private static void NoteCounters(IEnumerable<Column> counters)
    {
        if (counters.ToArray() is [var first, ..] all)
        {
            first.Table.Notes.Add($"Left out for counting the rows: {Table.List(all.Select(column => column.Name))}.");
        }
    }

    private static void RefusePositions(Column[] columns, Labels? nodes, Column[] time)
    {
        if (time.Length == 0 && nodes is not null && nodes.Names.Count == nodes.OfRow.Length
            && columns.Any(column => column.Title.Key == "x") && columns.Any(column => column.Title.Key == "y"))
        {
            throw nodes.Column.Table.Error(
                $"this lists where {nodes.Names.Count} nodes stand (x and y), not what they read over time. "
                + "Give --data the file of readings. "
                + "Positions belong in a mesh file, where `topology: nearest` links each node to those beside it.");
        }
    }

    /// <summary>Times for a file without any: from its sample numbers, or else from the order of each series' rows.</summary>
    private static long[] CountTimes(Column first, TimeSpan? interval, Column? counter, Labels? nodes, Labels? channels)
    {
        long intervalMs = (long)(interval ?? throw first.Table.Error(
            "no column is known to hold the time. Give the time between rows, as in --interval 5s, or name the column"
            + (first is { Ticks: true, Counts: false } ? $": --time-column \"{first.Name}\"." : " with --time-column.")))
            .TotalMilliseconds;

        // A number that is unique across a long file counts rows, not samples.
        if (counter is { Counts: true } && counter.Numbers == counter.Rows
            && (nodes is null || counter.Max - counter.Min + 1 < counter.Rows))
        {
            return [.. first.Table.Rows()
                .Select(row => (long)(Cell.Read(row.GetSpan(counter.Index)).Value(counter.Mark()) - counter.Min) * intervalMs)];
        }

        var seen = new Dictionary<(int, int), int>();
        long[] times = new long[first.Rows];
        for (int row = 0; row < times.Length; row++)
        {
            (int, int) series = (nodes?.OfRow[row] ?? 0, channels?.OfRow[row] ?? 0);
            int earlier = seen.GetValueOrDefault(series);
            (times[row], seen[series]) = (earlier * intervalMs, earlier + 1);
        }

        return times;
    }
}
