using System.Collections.ObjectModel;

namespace ConsensusNode.Common.Messages;

/// <summary>A state message as an observer sees it, in the user's units.</summary>
/// <param name="Boot">Random, and new each time that the node starts.</param>
/// <param name="Session">Counts the node's connections since it started.</param>
/// <param name="Sequence">Counts the node's state messages since it started.</param>
/// <param name="Estimate">By channel. Null while no reading reaches the node, its own or another's.</param>
/// <param name="Reading">By channel. Null where the node relays.</param>
/// <param name="Links">Every configured link, up or not.</param>
/// <param name="Delay">The delay that the node measures on its own messages.</param>
/// <param name="Slow">That delay is well above the configured one, and the node has slowed down to stay stable.</param>
/// <param name="Rejected">Malformed, oversized, replayed and future-version messages that the node ignored.</param>
public sealed record NodeState(
    int Boot,
    int Session,
    long Sequence,
    int Revision,
    IReadOnlyDictionary<string, double?> Estimate,
    IReadOnlyDictionary<string, double?> Reading,
    IReadOnlyList<LinkState> Links,
    TimeSpan Uptime,
    TimeSpan Tick,
    TimeSpan Heartbeat,
    TimeSpan Delay,
    bool Slow = false,
    long Rejected = 0,
    string? Sensor = null,
    string? Fault = null,
    string? Reboot = null,
    int? RssiDbm = null,
    int? FreeBytes = null)
{
    /// <summary>By channel.</summary>
    public IReadOnlyDictionary<string, double> Tolerance { get; init; } = ReadOnlyDictionary<string, double>.Empty;

    /// <summary>The estimates are current, and not held. Null from a node that is too old to say.</summary>
    public bool? Settled { get; init; }

    /// <summary>The node has been cut off for so long that its estimates are its own readings.</summary>
    public bool Alone { get; init; }

    /// <summary>By channel: the readings that the node has set aside, as too far from the others.</summary>
    public IReadOnlyDictionary<string, double> Aside { get; init; } = ReadOnlyDictionary<string, double>.Empty;

    /// <summary>By name: whether each output is on.</summary>
    public IReadOnlyDictionary<string, bool> Outputs { get; init; } = ReadOnlyDictionary<string, bool>.Empty;

    /// <summary>By channel: how old an external source's value was when the message was written.</summary>
    public IReadOnlyDictionary<string, TimeSpan> Age { get; init; } = ReadOnlyDictionary<string, TimeSpan>.Empty;

    public string? Chip { get; init; }

    public string? Firmware { get; init; }

    /// <summary>Of direct links: "ready", "on" or "no key"; null where the node has none.</summary>
    public string? Direct { get; init; }

    /// <summary>Datagrams that were forged, replayed, oversized or foreign.</summary>
    public long IgnoredDatagrams { get; init; }
}

/// <param name="Flow">By channel, while the link is up: how much of its reading the node has passed to this neighbour.</param>
/// <param name="Gain">By channel: the adaptive gain μ, in units per second.</param>
public sealed record LinkState(
    string Neighbour, bool Up, IReadOnlyDictionary<string, double> Flow, IReadOnlyDictionary<string, double> Gain);

/// <summary>A birth message or a last will.</summary>
public sealed record NodeStatus(bool Online, int Boot, int Session);
