using ConsensusNode.Core.Configuration;

namespace ConsensusNode.Core.Mesh;

/// <summary>Times the node's own messages through the broker and back, which is as far as a neighbour's have to go.</summary>
internal sealed class DelayMeter
{
    private const int LongestMs = 300_000;

    // One stall, such as a freeze of this node, must not pass for a slow network, so a sample is cut down to this.
    private const int StallFactor = 3;
    private const int StallMs = 1000;

    // How far above the usual delay the network comes to count as slow, and goes on doing so.
    private const int SlowMs = 500;
    private const int StillSlowMs = 250;

    /// <summary>-1 before the first echo.</summary>
    public int MeasuredMs = -1;

    /// <summary>The delay is well above the planned one.</summary>
    public bool Slow;

    /// <summary>When the message that is being timed was sent; -1 if there is none.</summary>
    public long SentMs = -1;

    private long _sequence;

    public void Sent(long sequence, long nowMs)
    {
        if (SentMs < 0)
        {
            SentMs = nowMs;
            _sequence = sequence;
        }
    }

    /// <summary>A later message's echo means that the timed one was lost.</summary>
    public void Echoed(long sequence, long nowMs, NodeConfig config)
    {
        if (SentMs < 0 || sequence < _sequence)
        {
            return;
        }

        if (sequence == _sequence)
        {
            Add(nowMs - SentMs, config);
        }

        SentMs = -1;
    }

    /// <summary>Takes one measurement.</summary>
    public void Add(long delayMs, NodeConfig config)
    {
        long longest = MeasuredMs < 0 || MeasuredMs > LongestMs / (StallFactor + 1)
            ? LongestMs
            : (StallFactor * MeasuredMs) + StallMs;
        int sample = (int)(delayMs > longest ? longest : delayMs);
        MeasuredMs = MeasuredMs < 0 ? sample : (MeasuredMs + sample) / 2;
        Slow = MeasuredMs > Usual(config) + (Slow ? StillSlowMs : SlowMs + (config.DelayMs / 2));
    }

    /// <summary>A tick and a delay: the planned delay, unless the measured one is longer than jitter explains.</summary>
    public int RoundMs(NodeConfig config) => config.TickMs + (MeasuredMs > Usual(config) ? MeasuredMs : config.DelayMs);

    // An echo may wait up to a tick before the node looks at it.
    private static int Usual(NodeConfig config) => (config.DelayMs * 3 / 2) + config.TickMs;
}
