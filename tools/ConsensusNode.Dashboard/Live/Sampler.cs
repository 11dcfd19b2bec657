using ConsensusNode.Common.Observation;
using ConsensusNode.Dashboard.History;
using Microsoft.Data.Sqlite;

namespace ConsensusNode.Dashboard.Live;

/// <summary>Everything that the dashboard knows at one moment.</summary>
/// <param name="Log">The latest lines, oldest first.</param>
/// <param name="Connected">The nodes can be heard. Otherwise <paramref name="Mesh"/> is only the last thing known.</param>
internal sealed record Frame(
    DateTimeOffset Time, MeshSnapshot Mesh, IReadOnlyList<BrokerLink> Brokers, IReadOnlyList<LogEntry> Log, HistoryStatus History,
    bool Connected);

/// <param name="Since">The oldest moment that is kept.</param>
/// <param name="Problem">Why the latest second could not be written.</param>
internal sealed record HistoryStatus(DateTimeOffset? Since, double RetentionSeconds, string? Problem);

/// <summary>
/// Once a second: looks at the mesh, tells what changed, records it and wakes whoever waits for the next frame.
/// </summary>
internal sealed class Sampler : IAsyncDisposable
{
    private const int LogLines = 60;

    private readonly MeshWatcher _watcher;
    private readonly HistoryWriter _history;
    private readonly Action<string>? _tell;
    private readonly Narrator _narrator = new();
    private readonly PeriodicTimer _timer;
    private IReadOnlyList<LogEntry> _log;
    private volatile Frame _latest;
    private TaskCompletionSource _changed = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public Sampler(MeshWatcher watcher, HistoryDatabase database, TimeProvider clock, Action<string>? tell)
    {
        (_watcher, _history, _tell) = (watcher, new HistoryWriter(database), tell);
        _log = new HistoryReader(database).Log(LogLines);
        _latest = Sample(clock.GetUtcNow());
        _timer = new PeriodicTimer(TimeSpan.FromSeconds(1), clock);
        Running = Task.Run(async () =>
        {
            while (await _timer.WaitForNextTickAsync())
            {
                _latest = Sample(clock.GetUtcNow());
                Interlocked.Exchange(ref _changed, new(TaskCreationOptions.RunContinuationsAsynchronously)).SetResult();
            }
        });
    }

    public Task Running { get; }

    public Frame Latest => _latest;

    /// <summary>
    /// Completes when <see cref="Latest"/> is next replaced. A slow reader skips frames; nothing queues for it.
    /// </summary>
    public Task Changed => Volatile.Read(ref _changed).Task;

    public async ValueTask DisposeAsync()
    {
        _timer.Dispose();
        await Running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private Frame Sample(DateTimeOffset now)
    {
        (MeshSnapshot mesh, BrokerLink[] brokers) = _watcher.Look(now);
        MeshSnapshot? heard = _watcher.Overhears || brokers.Any(broker => broker.Connected) ? mesh : null;
        List<LogEntry> news = _narrator.Tell(now, heard, brokers);
        string? problem = null;
        try
        {
            _history.Write(now, heard, news);
        }
        catch (SqliteException error)
        {
            // A full disk must not take the live page with it.
            problem = $"History is not being saved. {error.Message}";
            if (_latest?.History.Problem is null)
            {
                news.Add(new LogEntry(now, Tone.Bad, problem));
            }
        }

        news.ForEach(entry => _tell?.Invoke(entry.Text));
        _log = news.Count == 0 ? _log : [.. _log.Concat(news).TakeLast(LogLines)];
        var history = new HistoryStatus(_history.Since, _history.Retention.TotalSeconds, problem);
        return new Frame(now, mesh, brokers, _log, history, Connected: heard is not null);
    }
}
