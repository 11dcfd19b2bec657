using ConsensusNode.Common.Observation;
using ConsensusNode.Common.Plans;

namespace ConsensusNode.Dashboard.History;

/// <summary>
/// Records a snapshot a second. Nodes speak only on events, so a node gets a row only when it has spoken or gone. Time that
/// nobody watched is left as a gap, never filled with the last value.
/// </summary>
internal sealed class HistoryWriter(HistoryDatabase database)
{
    private const int LongestPauseSeconds = 30;
    private const int PruneEverySeconds = 600;
    private const int LogLinesKept = 10_000;

    private readonly Tracks _tracks = new(database);

    // The series of running nodes.
    private Dictionary<(string Channel, string Node), Held> _open = [];
    private long? _lastTime;
    private long _prunedAt;

    public TimeSpan Retention => database.Retention;

    public DateTimeOffset? Since { get; private set; }

    /// <param name="mesh">Null while no broker can be heard.</param>
    public void Write(DateTimeOffset now, MeshSnapshot? mesh, IReadOnlyList<LogEntry> news)
    {
        long time = now.ToUnixTimeSeconds();

        // A failed write leaves no last time, so the next one starts afresh from what the file really holds.
        (long? lastTime, _lastTime) = (_lastTime, null);
        database.Transact(() =>
        {
            bool resuming = lastTime is null || Math.Abs(time - lastTime.Value) > LongestPauseSeconds;
            if (resuming)
            {
                EndOpenSeries();
            }

            WriteMesh(resuming ? time : Math.Min(lastTime!.Value + 1, time), time, mesh);
            foreach (LogEntry entry in news)
            {
                database.Execute("INSERT INTO log (time, tone, text) VALUES ($1, $2, $3)", time, (int)entry.Tone, entry.Text);
            }

            if (Math.Abs(time - _prunedAt) >= Math.Min(PruneEverySeconds, Retention.TotalSeconds / 10))
            {
                Prune(time);
            }
        });
        _lastTime = time;
    }

    // After a stop, a kill or a sleep, the last values hold only to the last second that was recorded.
    private void EndOpenSeries()
    {
        _open.Clear();
        database.Execute("""
            INSERT INTO samples
            SELECT id, max(time, coalesce((SELECT max(time) FROM summaries WHERE seconds = 1), 0)) + 1, NULL, NULL, events
            FROM series CROSS JOIN samples ON samples.series = id AND time = (SELECT max(time) FROM samples WHERE series = id)
            WHERE reading IS NOT NULL OR estimate IS NOT NULL
            """);
    }

    // A timer that runs late skips a second now and then. The snapshot stands for those too, since they were watched.
    private void WriteMesh(long firstSecond, long time, MeshSnapshot? mesh)
    {
        Dictionary<(string, string), Held> open = new(_open.Count);
        List<NodeView> running = [.. mesh?.Nodes.Where(node => node.Part is not null) ?? []];
        foreach (ChannelPlan channel in mesh?.Channels ?? [])
        {
            if (_tracks.KeyFor(channel, mesh!, time) is not { } key)
            {
                continue;
            }

            long events =
                running.Sum(node => Keep(key, node.Name, node.Reading(channel.Name), node.Estimate(channel.Name), node.Events));
            ChannelSummary summary = mesh!.Summary[channel.Name];
            for (long second = firstSecond; second <= time && summary.Average is not null; second++, events = 0)
            {
                WriteSummary(1, second, key, summary, events);
                WriteSummary(HistoryDatabase.CoarseSeconds, second, key, summary, events);
                Since ??= DateTimeOffset.FromUnixTimeSeconds(time);
            }
        }

        foreach (NodeView node in running)
        {
            foreach ((string output, bool on) in node.Outputs)
            {
                Keep(Tracks.Outputs, Tracks.OutputName(node.Name, output), on ? 1 : 0, null, 0);
            }
        }

        foreach (Held gone in _open.Values)
        {
            WriteSample(time, gone with { Reading = null, Estimate = null });
        }

        _open = open;

        // Gives a series a row if it has changed, and returns how many events it has had since the last second.
        long Keep(string key, string name, double? reading, double? estimate, long eventsHeard)
        {
            _open.Remove((key, name), out Held? before);
            Held known = before ?? Resume(key, name, eventsHeard);
            long events = Math.Max(0, eventsHeard - known.EventsHeard);
            var held = new Held(known.Series, reading, estimate, known.Events + events, eventsHeard);
            open[(key, name)] = held;
            if (held != before)
            {
                WriteSample(time, held);
            }

            return events;
        }
    }

    private Held Resume(string key, string name, long eventsHeard)
    {
        database.Execute("INSERT OR IGNORE INTO series (channel, node) VALUES ($1, $2)", key, name);
        long series = database.Number("SELECT id FROM series WHERE channel = $1 AND node = $2", key, name)!.Value;
        long? events = database.Number("SELECT events FROM samples WHERE series = $1 ORDER BY time DESC LIMIT 1", series);
        return new Held(series, null, null, events ?? 0, eventsHeard);
    }

    private void WriteSample(long time, Held held) =>
        database.Execute(
            "REPLACE INTO samples VALUES ($1, $2, $3, $4, $5)", held.Series, time, held.Reading, held.Estimate, held.Events);

    private void WriteSummary(int seconds, long time, string channel, ChannelSummary summary, long events) =>
        database.Execute(
            """
            INSERT INTO summaries VALUES ($1, $2, $3, $4, 1, coalesce($5, 0), $5 IS NOT NULL, $6, $7)
            ON CONFLICT DO UPDATE SET
                average_sum = average_sum + $4, average_count = average_count + 1,
                reading_sum = reading_sum + excluded.reading_sum, reading_count = reading_count + excluded.reading_count,
                disagreement = max(disagreement, $6), events = events + $7
            """,
            seconds, time - (time % seconds), channel, summary.Average, summary.MeanReading, summary.Disagreement, events);

    private void Prune(long time)
    {
        long cutoff = time - (long)Retention.TotalSeconds;
        HashSet<long> open = [.. _open.Values.Select(held => held.Series)];
        foreach (long series in database.Rows("SELECT id FROM series", row => row.GetInt64(0)))
        {
            // The value that held at the cutoff is still wanted, so it moves up to there.
            database.Execute(
                """
                UPDATE samples SET time = $2
                WHERE series = $1 AND time = (SELECT max(time) FROM samples WHERE series = $1 AND time <= $2)
                    AND ($3 OR reading IS NOT NULL OR estimate IS NOT NULL);
                DELETE FROM samples WHERE series = $1 AND time < $2;
                DELETE FROM series WHERE id = $1 AND NOT EXISTS (SELECT 1 FROM samples WHERE series = $1)
                """,
                series, cutoff, open.Contains(series));
        }

        const string Forget = "DELETE FROM summaries WHERE seconds = $1 AND time <= $2 - $1";
        database.Execute(Forget, 1, Math.Max(cutoff, time - HistoryDatabase.FineKeptSeconds));
        database.Execute(Forget, HistoryDatabase.CoarseSeconds, cutoff);
        database.Execute("DELETE FROM log WHERE time < $1 OR id <= (SELECT max(id) FROM log) - $2", cutoff, LogLinesKept);
        long? oldest = database.Number("SELECT min((SELECT min(time) FROM samples WHERE series = id)) FROM series");
        (Since, _prunedAt) = (oldest is null ? null : DateTimeOffset.FromUnixTimeSeconds(oldest.Value), time);
    }

    /// <param name="Events">The series' running count, which carries on over restarts.</param>
    /// <param name="EventsHeard">This process's own count, when the row was written.</param>
    private sealed record Held(long Series, double? Reading, double? Estimate, long Events, long EventsHeard);
}
