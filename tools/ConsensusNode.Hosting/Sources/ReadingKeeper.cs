using System.Text.Json;
using ConsensusNode.Core.Storage;
using ConsensusNode.Hosting.Nodes;

namespace ConsensusNode.Hosting.Sources;

/// <summary>A topic's last message, as it is stored. It is read again on loading, so a new field or unit applies to it.</summary>
/// <param name="RetainedDigest">Identifies the message that the broker last replayed.</param>
/// <param name="SayOffline">The topics that say that the device has gone.</param>
internal sealed record KeptReading(string Topic, byte[] Payload, DateTimeOffset At, string? RetainedDigest, string[] SayOffline)
{
    public const int MaxPayloadBytes = 32 * 1024;
}

/// <summary>
/// Keeps a topic's reading through a restart. Without that, the first battery sensor to report would be the whole average.
/// </summary>
internal sealed class ReadingKeeper(TopicValue value, IFileStore files, string channel)
{
    private static readonly TimeSpan Period = TimeSpan.FromMilliseconds(500);

    private static readonly JsonSerializerOptions Format =
        new(JsonSerializerDefaults.Web) { RespectNullableAnnotations = true, RespectRequiredConstructorParameters = true };

    private readonly TwoFileStore _store = new(files, $"reading-{channel}", channel);
    private byte[]? _saved;

    public void Load()
    {
        try
        {
            _saved = _store.Load();
            if (_saved is not null && JsonSerializer.Deserialize<KeptReading>(_saved, Format) is { } kept)
            {
                value.Restore(kept, HostClock.NowMs);
            }
        }
        catch (JsonException)
        {
            // It is only a head start: the device's next message replaces it.
        }
    }

    /// <summary>Saves what is new until it is stopped, and once more then.</summary>
    public async Task RunAsync(CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            await Task.Delay(Period, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            byte[]? record = value.Kept is { } kept ? JsonSerializer.SerializeToUtf8Bytes(kept, Format) : null;
            if (record is not null && !Bytes.Same(record, _saved) && _store.Save(record))
            {
                _saved = record;
            }
        }
    }
}
