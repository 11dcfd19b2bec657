namespace ConsensusNode.Core.Messages;

/// <summary>Where each number stands in a state message's <c>head</c> and link entries. docs/messages.md explains them.</summary>
public static class StateFormat
{
    public const int Version = 1;

    /// <summary>No node writes a longer message, and none reads one.</summary>
    public const int MaxBytes = 4096;

    public const int Boot = 0;
    public const int Session = 1;
    public const int Sequence = 2;
    public const int Fingerprint = 3;
    public const int HeartbeatMs = 4;
    public const int RoundMs = 5;
    public const int Degree = 6;
    public const int HeadLength = 7;

    // After the head, for each channel.
    public const int Level = 0;
    public const int Epoch = 1;
    public const int Hops = 2;
    public const int LevelLength = 3;

    // A link's entry, once the sender has heard that neighbour.
    public const int PeerBoot = 0;
    public const int Ack = 1;
    public const int Ask = 2;
    public const int GreetingLength = 3;

    // After the greeting, for each channel, while the link is up.
    public const int Given = 0;
    public const int Taken = 1;
    public const int Momentum = 2;
    public const int Gain = 3;
    public const int LedgerLength = 4;

    // In trust.
    internal const int HoldMs = 0;
    internal const int Unrest = 1;
    internal const int TrustLength = 2;

    // After that, for each channel.
    internal const int Low = 0;
    internal const int High = 1;
    internal const int SpanLength = 2;

    /// <summary>How many sensors' readings a node passes on, its own included.</summary>
    internal const int VotesPerChannel = 7;

    /// <summary><see cref="Given"/> and <see cref="Taken"/> count in this fraction of a tolerance.</summary>
    public const int AmountsPerTolerance = 256;

    /// <summary><see cref="Momentum"/> and <see cref="Gain"/> count in this fraction of a tolerance per second.</summary>
    public const int RatesPerTolerance = 4096;

    /// <summary>A relay this many hops from the nearest reading has no estimate.</summary>
    public const int MaxHops = 32;

    public const int MaxRoundMs = 600_000;
}
