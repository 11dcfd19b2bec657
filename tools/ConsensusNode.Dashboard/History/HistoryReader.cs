using ConsensusNode.Common.Units;
using Microsoft.Data.Sqlite;

namespace ConsensusNode.Dashboard.History;

/// <summary>Equal steps of time, in Unix seconds.</summary>
internal readonly record struct TimeGrid(long Start, long StepSeconds, int Count)
{
    public long this[int index] => Start + (index * StepSeconds);
}

/// <summary>A node's values at each time of a grid, and how many events it had in the step up to that time.</summary>
internal sealed record NodeSeries(string Name, double?[] Reading, double?[] Estimate, long[] Events);

/// <summary>The mesh's figures over each step of a grid: means, but for the worst disagreement and the sum of events.</summary>
internal sealed record MeshSeries(double?[] Average, double?[] MeanReading, double?[] Disagreement, long[] Events);

/// <summary>Reads history on a grid. The work follows the size of the grid, not the number of rows that it spans.</summary>
/// <param name="unit">
/// What values are given in; null for each channel's newest unit. Those in a unit that does not convert to it are left out.
/// </param>
internal sealed class HistoryReader(HistoryDatabase database, string? unit = null)
{
    private const int Decimals = 6;

    private readonly Tracks _tracks = new(database);

    public HistoryReader In(string? other) => new(database, other);

    /// <summary>The unit that the channel's values are given in.</summary>
    public string? Unit(string channel) => unit ?? Locked(() => _tracks.Find(channel)?.Unit);

    /// <summary>The latest lines, oldest first.</summary>
    public List<LogEntry> Log(int lines) => Locked(() => database.Rows(
        "SELECT * FROM (SELECT time, tone, text, id FROM log ORDER BY id DESC LIMIT $1) ORDER BY id",
        row => new LogEntry(DateTimeOffset.FromUnixTimeSeconds(row.GetInt64(0)), (Tone)row.GetInt32(1), row.GetString(2)),
        lines));

    public List<string> Channels() => [.. Locked(_tracks.All).Select(track => track.Channel).Distinct()];

    /// <summary>Every node with a history of the channel, removed ones too.</summary>
    public List<string> Nodes(string channel) => Locked(() => database.Rows(
        "SELECT node FROM series JOIN tracks ON series.channel = key WHERE tracks.channel = $1 GROUP BY node ORDER BY min(id)",
        row => row.GetString(0),
        channel));

    /// <param name="grid">
    /// A step of whole minutes, starting on one, reaches back through all of the history; any other, a day.
    /// </param>
    public MeshSeries Mesh(string channel, TimeGrid grid)
    {
        var series =
            new MeshSeries(new double?[grid.Count], new double?[grid.Count], new double?[grid.Count], new long[grid.Count]);
        foreach ((string key, Conversion conversion) in Locked(() => _tracks.In(channel, unit)))
        {
            var rows = Locked(() => database.Rows(
                """
                SELECT (time - $3) / $5, sum(average_sum) / sum(average_count), sum(reading_sum) / sum(reading_count),
                    max(disagreement), sum(events)
                FROM summaries WHERE seconds = $1 AND channel = $2 AND time >= $3 AND time < $4 GROUP BY 1
                """,
                row => (row.GetInt32(0), Real(row, 1), Real(row, 2), Real(row, 3), row.GetInt64(4)),
                grid.StepSeconds % HistoryDatabase.CoarseSeconds == 0 ? HistoryDatabase.CoarseSeconds : 1,
                key, grid.Start, grid[grid.Count], grid.StepSeconds));
            foreach ((int i, double? average, double? reading, double? disagreement, long events) in rows)
            {
                series.Average[i] ??= Convert(average, conversion);
                series.MeanReading[i] ??= Convert(reading, conversion);
                series.Disagreement[i] ??= Convert(disagreement, conversion with { Shift = 0 });
                series.Events[i] += events;
            }
        }

        return series;
    }

    public NodeSeries Node(string channel, string node, TimeGrid grid) =>
        Locked(() => Read(_tracks.In(channel, unit), node, grid));

    /// <summary>1 at each time when the output was on, 0 when off, and null when that was not known.</summary>
    public double?[] Output(string node, string output, TimeGrid grid) =>
        Locked(() => Read([(Tracks.Outputs, Conversion.None)], Tracks.OutputName(node, output), grid)).Reading;

    private static double? Convert(double? value, Conversion conversion) =>
        value is { } known ? Math.Round(conversion.Apply(known), Decimals) : null;

    private static double? Real(SqliteDataReader row, int column) => row.IsDBNull(column) ? null : row.GetDouble(column);

    private NodeSeries Read(List<(string Key, Conversion Conversion)> tracks, string name, TimeGrid grid)
    {
        var series = new NodeSeries(name, new double?[grid.Count], new double?[grid.Count], new long[grid.Count]);
        foreach ((string key, Conversion conversion) in tracks)
        {
            if (database.Number("SELECT id FROM series WHERE channel = $1 AND node = $2", key, name) is not long id)
            {
                continue;
            }

            Sample held = At(id, grid[-1]);
            for (int i = 0; i < grid.Count; i++)
            {
                Sample next = grid[i] < held.Until ? held : At(id, grid[i]);
                series.Reading[i] ??= Convert(next.Reading, conversion);
                series.Estimate[i] ??= Convert(next.Estimate, conversion);
                series.Events[i] += Math.Max(0, next.Events - held.Events);
                held = next;
            }
        }

        return series;
    }

    // Before a series' first row there is no value, and its count of events is that of the first row.
    private Sample At(long series, long time) => database.Rows(
        """
        SELECT held.reading, held.estimate, coalesce(held.events, next.events, 0), coalesce(next.time, 9223372036854775807)
        FROM (SELECT 1)
        LEFT JOIN samples held ON held.series = $1
            AND held.time = (SELECT max(time) FROM samples WHERE series = $1 AND time <= $2)
        LEFT JOIN samples next ON next.series = $1 AND next.time = (SELECT min(time) FROM samples WHERE series = $1 AND time > $2)
        """,
        row => new Sample(Real(row, 0), Real(row, 1), row.GetInt64(2), row.GetInt64(3)),
        series, time)[0];

    private T Locked<T>(Func<T> read)
    {
        lock (database.Gate)
        {
            return read();
        }
    }

    private readonly record struct Sample(double? Reading, double? Estimate, long Events, long Until);
}
