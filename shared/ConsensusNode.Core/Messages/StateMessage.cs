using ConsensusNode.Core.Configuration;

namespace ConsensusNode.Core.Messages;

/// <summary>
/// What a node reads of a state message, by name: the head, the sender's entry for this node, its trust and its votes. The
/// parser fills the same one in each time, so that hearing allocates nothing. docs/messages.md explains the values.
/// </summary>
internal sealed class StateMessage
{
    private const long MaxEpoch = 1_000_000_000_000_000;

    public readonly long[] Head = new long[StateFormat.HeadLength + (NodeConfig.MaxChannels * StateFormat.LevelLength)];
    public readonly long[] Entry = new long[StateFormat.GreetingLength + (NodeConfig.MaxChannels * StateFormat.LedgerLength)];
    public readonly long[] Trust = new long[StateFormat.TrustLength + (NodeConfig.MaxChannels * StateFormat.SpanLength)];

    /// <summary>Null unless this node looks for outliers.</summary>
    public long[] Votes;

    public int HeadCount;
    public int TrustCount;
    public int VoteCount;

    /// <summary>-1 where the sender has no link to this node.</summary>
    public int EntryCount;

    public int Boot => (int)Head[StateFormat.Boot];

    public int Session => (int)Head[StateFormat.Session];

    public long Sequence => Head[StateFormat.Sequence];

    public long Fingerprint => Head[StateFormat.Fingerprint];

    public int HeartbeatMs => (int)Head[StateFormat.HeartbeatMs];

    public int RoundMs => (int)Head[StateFormat.RoundMs];

    public int Degree => (int)Head[StateFormat.Degree];

    /// <summary>The sender's configuration has a link to this node.</summary>
    public bool HasEntry => EntryCount >= 0;

    /// <summary>The link is up at the sender's end, which gives each channel's totals.</summary>
    public bool HasLedger => EntryCount > StateFormat.GreetingLength;

    public long PeerBoot => Entry[StateFormat.PeerBoot];

    public long Ack => Entry[StateFormat.Ack];

    public bool Asks => Entry[StateFormat.Ask] != 0;

    /// <summary>False under the paper's law, and of the first release's nodes.</summary>
    public bool HasTrust => TrustCount > 0;

    /// <summary>How much longer the sender may hold its estimates; zero if it does not.</summary>
    public long HoldMs => TrustCount > 0 && Trust[StateFormat.HoldMs] > 0 ? Trust[StateFormat.HoldMs] : 0;

    public long Unrest => TrustCount > 0 ? Trust[StateFormat.Unrest] : 0;

    /// <summary>The span that readings vouch for. A sender that tells of none is taken at its level.</summary>
    public long Low(int channel) =>
        TrustCount > 0 ? Trust[StateFormat.TrustLength + StateFormat.Low + (channel * StateFormat.SpanLength)] : Level(channel);

    public long High(int channel) =>
        TrustCount > 0 ? Trust[StateFormat.TrustLength + StateFormat.High + (channel * StateFormat.SpanLength)] : Level(channel);

    public long Level(int channel) => Head[StateFormat.HeadLength + StateFormat.Level + (channel * StateFormat.LevelLength)];

    public long Epoch(int channel)
    {
        long epoch = Head[StateFormat.HeadLength + StateFormat.Epoch + (channel * StateFormat.LevelLength)];
        return epoch > MaxEpoch ? MaxEpoch : epoch;
    }

    public int Hops(int channel)
    {
        long hops = Head[StateFormat.HeadLength + StateFormat.Hops + (channel * StateFormat.LevelLength)];
        return hops is >= 0 and < StateFormat.MaxHops ? (int)hops : StateFormat.MaxHops;
    }

    public long Given(int channel) =>
        Entry[StateFormat.GreetingLength + StateFormat.Given + (channel * StateFormat.LedgerLength)];

    public long Momentum(int channel) =>
        Entry[StateFormat.GreetingLength + StateFormat.Momentum + (channel * StateFormat.LedgerLength)];

    public long Gain(int channel) => Entry[StateFormat.GreetingLength + StateFormat.Gain + (channel * StateFormat.LedgerLength)];

    /// <summary>True if the sender has heard the given boot of this node, last in a message of the given range.</summary>
    public bool Acknowledges(int boot, long first, long last) => EntryCount > 0 && Entry[StateFormat.PeerBoot] == boot
        && Entry[StateFormat.Ack] >= first && Entry[StateFormat.Ack] <= last;

    public bool IsHeadSound()
    {
        long[] head = Head;
        return HeadCount >= StateFormat.HeadLength
            && head[StateFormat.Boot] is > 0 and <= int.MaxValue
            && head[StateFormat.Session] is >= 0 and <= int.MaxValue
            && head[StateFormat.Sequence] > 0
            && head[StateFormat.HeartbeatMs] is > 0 and <= ConfigRules.MaxHeartbeatMs
            && head[StateFormat.RoundMs] is > 0 and <= StateFormat.MaxRoundMs
            && head[StateFormat.Degree] is >= 0 and <= NodeConfig.MaxLinks;
    }

    /// <summary>True if it has as many numbers as a node with so many channels writes.</summary>
    public bool Fits(int channels) =>
        HeadCount == StateFormat.HeadLength + (channels * StateFormat.LevelLength)
        && (TrustCount == 0 || TrustCount == StateFormat.TrustLength + (channels * StateFormat.SpanLength))
        && (VoteCount == 0 || VoteCount == channels * StateFormat.VotesPerChannel)
        && (EntryCount <= 0 || EntryCount == StateFormat.GreetingLength
            || EntryCount == StateFormat.GreetingLength + (channels * StateFormat.LedgerLength));
}
