namespace ConsensusNode.Core.Direct;

/// <summary>The direct path to one neighbour.</summary>
internal sealed class Peer
{
    public const long Never = long.MaxValue;

    /// <summary>The neighbour's name, as <see cref="Datagram.Id"/> gives it.</summary>
    public long Id;

    /// <summary>Where it was last known to be; zero if nowhere.</summary>
    public long Endpoint;

    /// <summary>Of its newest datagram that was taken. A nonce of zero is none.</summary>
    public long Nonce;
    public long Stamp;

    /// <summary>This node's stamp when it took that nonce. Another nonce must echo a later one, which no replay can.</summary>
    public long Barrier;

    /// <summary>Authentic datagrams whose freshness is in doubt. They count as ignored unless a handshake follows.</summary>
    public int Unproven;

    /// <summary>It has answered, and has not left calls unanswered for long since.</summary>
    public bool IsReached;

    /// <summary>Its messages are not coming through a broker.</summary>
    public bool IsMissed = true;

    /// <summary>It says the same of this node's.</summary>
    public bool MissesUs;

    /// <summary>The stamp that an answer must echo, at least, to show that the neighbour has this node's latest news.</summary>
    public long AwaitedStamp;

    /// <summary>Half the time that its answers take.</summary>
    public int DelayMs;

    /// <summary>When to call again, and since when calls have gone unanswered.</summary>
    public long CallMs = Never;
    public long SilentSinceMs;

    /// <summary>The last call was a broadcast, so the next goes to <see cref="Endpoint"/>.</summary>
    public bool WasBroadcast = true;

    /// <summary>Of the newest state message that came in a datagram. A boot of zero is none.</summary>
    public long Boot;
    public long Sequence;

    /// <summary>Of the last one that came over the present connection to a broker.</summary>
    public long BrokerSequence = Never;

    /// <summary>Its last will, held back until it is known whether more than its connection has died.</summary>
    public byte[] Will;

    /// <summary>State messages go this way.</summary>
    public bool IsCarrying => IsReached && (IsMissed || MissesUs);
}
