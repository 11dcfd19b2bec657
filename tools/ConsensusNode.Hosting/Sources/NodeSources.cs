using System.Collections.Concurrent;
using ConsensusNode.Common.Plans;
using ConsensusNode.Core.Storage;
using ConsensusNode.Hosting.Nodes;

namespace ConsensusNode.Hosting.Sources;

/// <summary>
/// The files, recordings and topics that one hosted node reads. They come from this computer's mesh file and never from the
/// broker, so whoever can configure a node still cannot make it publish a file.
/// </summary>
/// <param name="startMs">When recordings began to play.</param>
internal sealed class NodeSources(NodeAccess access, IFileStore files, long startMs)
{
    private readonly ConcurrentDictionary<string, Binding> _byChannel = new();
    private readonly List<Task> _watchers = [];

    /// <summary>Every source has found out whether it has a value.</summary>
    public bool HaveLooked => _byChannel.Values.All(binding => binding.Value.HasLooked);

    public Sample Read(string channel) => _byChannel.TryGetValue(channel, out Binding? binding)
        ? binding.Value.Read(HostClock.NowMs)
        : Sample.Missing("no source in its computer's mesh file");

    public long? AgeMs(string channel) => _byChannel.GetValueOrDefault(channel)?.Value.AgeMs(HostClock.NowMs);

    /// <summary>Follows the node's sources, leaving alone those that have not changed.</summary>
    /// <param name="recorded">The series of each recording that the node plays.</param>
    public void Bind(MeshPlan plan, NodePlan node, RecordingLibrary recorded)
    {
        _watchers.RemoveAll(watcher => watcher.IsCompleted);
        foreach ((string channel, ExternalSource source) in node.Sources ?? new Dictionary<string, ExternalSource>())
        {
            var feed = new Feed(source, Destination.Of(plan, node, channel), node.Config.Sensor.IntervalMs);
            Binding? old = _byChannel.GetValueOrDefault(channel);
            if (old?.Feed != feed)
            {
                old?.Stop.Cancel();
                var stop = new CancellationTokenSource();
                _byChannel[channel] = new Binding(feed, Start(feed, old?.Value, recorded, stop.Token), stop);
            }
        }
    }

    public async Task CloseAsync()
    {
        await Task.WhenAll(_byChannel.Values.Select(binding => binding.Stop.CancelAsync()));
        await Task.WhenAll(_watchers).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private IValueSource Start(Feed feed, IValueSource? before, RecordingLibrary recorded, CancellationToken stop)
    {
        switch (feed.Source)
        {
            case RecordingSource recording:
                return RecordedValue.Looping(recorded[recording, feed.To.Channel], startMs);

            case FileSource file:
                var polled = new FileValue(file.Path, feed.IntervalMs, feed.To, file.Expiry);
                _watchers.Add(polled.WatchAsync(stop));
                return polled;

            case TopicSource topic:
                var heard = new TopicValue(topic, feed.To);
                var keeper = new ReadingKeeper(heard, files, feed.To.Channel);
                if (before is TopicValue { Kept: { } kept })
                {
                    heard.Restore(kept, HostClock.NowMs);
                }
                else
                {
                    keeper.Load();
                }

                // The other device may be on any of the node's brokers, wherever the node itself is.
                _watchers.AddRange(access.Brokers.Select(broker => heard.WatchAsync(broker, access.Account, stop)));
                _watchers.Add(keeper.RunAsync(stop));
                return heard;

            default:
                throw new NotSupportedException($"A hosted node cannot read {feed.Source}.");
        }
    }

    private sealed record Feed(ExternalSource Source, Destination To, int IntervalMs);

    private sealed record Binding(Feed Feed, IValueSource Value, CancellationTokenSource Stop);
}
