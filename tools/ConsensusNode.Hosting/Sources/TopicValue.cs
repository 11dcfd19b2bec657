using System.Security.Cryptography;
using ConsensusNode.Common;
using ConsensusNode.Common.Plans;
using ConsensusNode.Hosting.Nodes;

namespace ConsensusNode.Hosting.Sources;

/// <summary>The latest value on another device's topic, for as long as it can be trusted. Thread-safe.</summary>
internal sealed class TopicValue(TopicSource source, Destination? destination = null) : IValueSource
{
    /// <summary>Battery sensors may report only hourly while nothing changes.</summary>
    public static readonly TimeSpan DefaultExpiry = TimeSpan.FromHours(2);

    // A retained value and the word that its device has gone come one after the other, in either order.
    private static readonly TimeSpan ReplayTime = TimeSpan.FromMilliseconds(300);

    private readonly Lock _gate = new();
    private readonly TimeSpan _expiry = source.Expiry ?? DefaultExpiry;
    private readonly ChannelIntake _intake = new(destination ?? new Destination());
    private readonly IReadOnlyList<AvailabilityTopic> _availability = TopicLayouts.AvailabilityOf(source);
    private readonly SortedSet<string> _sayOffline = new(StringComparer.Ordinal);
    private Heard? _latest;
    private string _absence = "no message on its topic yet";
    private string? _retainedDigest;
    private long? _otherDeviceMs;
    private volatile bool _hasLooked;

    public bool HasLooked => _hasLooked;

    /// <summary>What a later process needs in order to carry on; null until there is a message.</summary>
    public KeptReading? Kept
    {
        get
        {
            lock (_gate)
            {
                return _latest is { Payload.Length: <= KeptReading.MaxPayloadBytes } heard
                    ? new KeptReading(source.Topic, heard.Payload, heard.At, _retainedDigest, [.. _sayOffline])
                    : null;
            }
        }
    }

    public async Task WatchAsync(BrokerPlan broker, Account? account, CancellationToken stop)
    {
        await using var feed = new BrokerFeed(
            broker, account, [source.Topic], [.. _availability.Select(known => known.Topic)], Accept, changed: null);
        await feed.FirstAttempt.WaitAsync(stop);
        await Task.Delay(ReplayTime, stop);
        _hasLooked = true;
        await Task.Delay(Timeout.Infinite, stop);
    }

    public Sample Read(long nowMs)
    {
        lock (_gate)
        {
            return _sayOffline.Min is { } witness ? Sample.Missing($"the device is offline, says {witness}")
                : _latest is null ? Sample.Missing(_absence)
                : HasExpired(_latest.AtMs, nowMs) ? Sample.Missing($"no message for {Durations.Format(_expiry)}")
                : _otherDeviceMs is { } otherMs && !HasExpired(otherMs, nowMs)
                    ? Sample.Missing("several devices share its topic: pick one with match")
                : _latest.Sample;
        }
    }

    public long? AgeMs(long nowMs) => nowMs - Volatile.Read(ref _latest)?.AtMs;

    /// <summary>Takes a message on the source's own topic.</summary>
    public void Accept(byte[] payload, bool retained, long nowMs)
    {
        lock (_gate)
        {
            if (!retained)
            {
                _sayOffline.ExceptWith(_availability.Where(known => known.IsOwnWill).Select(known => known.Topic));
            }
            else if (IsRepeat(payload))
            {
                return;
            }

            Take(payload, DateTimeOffset.UtcNow, nowMs);
        }
    }

    /// <summary>Takes a message on the source's topic, or on one that says whether its device is online.</summary>
    public void Accept(BrokerMessage message)
    {
        if (message.Topic == source.Topic)
        {
            Accept(message.Payload, message.Retained, HostClock.NowMs);
            return;
        }

        lock (_gate)
        {
            _ = TopicLayouts.SaysOffline(message.Payload) ? _sayOffline.Add(message.Topic) : _sayOffline.Remove(message.Topic);
        }
    }

    /// <summary>Carries on from what an earlier process kept, unless that was of another topic.</summary>
    public void Restore(KeptReading kept, long nowMs)
    {
        // A computer whose clock has gone back cannot tell how old the reading is.
        TimeSpan age = DateTimeOffset.UtcNow - kept.At;
        if (kept.Topic != source.Topic || age < TimeSpan.Zero)
        {
            return;
        }

        lock (_gate)
        {
            Take(kept.Payload, kept.At, nowMs - (long)age.TotalMilliseconds);
            _retainedDigest = _latest is null ? null : kept.RetainedDigest;
            _sayOffline.UnionWith(kept.SayOffline.Intersect(_availability.Select(known => known.Topic)));
        }
    }

    private bool HasExpired(long atMs, long nowMs) => nowMs - atMs > _expiry.TotalMilliseconds;

    // A broker repeats its retained message on every connection, and that may be older than live ones heard since.
    private bool IsRepeat(byte[] payload)
    {
        string digest = Convert.ToHexString(SHA256.HashData(payload));
        bool isRepeat = digest == _retainedDigest || (_latest is not null && payload.AsSpan().SequenceEqual(_latest.Payload));
        _retainedDigest = digest;
        return isRepeat;
    }

    private void Take(byte[] payload, DateTimeOffset at, long atMs)
    {
        if (DeviceMessage.Read(payload, source, _intake.Unit) is not { } message)
        {
            _absence = (source.Match is null ? "the message has no " : "no message that matches has ") + source.Field;
            return;
        }

        if (_latest is { Device: { } before } && message.Device is not null && message.Device != before)
        {
            _otherDeviceMs = _latest.AtMs;
        }

        double staleMs = Math.Max(0, (at - message.MeasuredAt)?.TotalMilliseconds ?? 0);
        _latest = new Heard(_intake.Take(message.Measurement), message.Device, payload, at, atMs - (long)staleMs);
    }

    /// <param name="At">When it arrived, by the calendar.</param>
    /// <param name="AtMs">When it was measured, on the <see cref="HostClock"/>.</param>
    private sealed record Heard(Sample Sample, string? Device, byte[] Payload, DateTimeOffset At, long AtMs);
}
