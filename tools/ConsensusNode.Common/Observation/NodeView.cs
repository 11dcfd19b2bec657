using System.Collections.ObjectModel;
using ConsensusNode.Common.Messages;
using ConsensusNode.Common.Plans;

namespace ConsensusNode.Common.Observation;

/// <summary>What a node's estimates are worth.</summary>
public enum EstimateStanding
{
    /// <summary>It has none: it is not running, or has not yet learnt the average.</summary>
    None,

    /// <summary>They are the average, now.</summary>
    Current,

    /// <summary>They are the last that it was sure of, kept while its links change or are down.</summary>
    Held,

    /// <summary>It is cut off, and they are its own readings.</summary>
    Alone,
}

/// <summary>Why a reading that counts in the average looks wrong.</summary>
public enum ReadingDoubt
{
    FarFromRest,

    /// <summary>Outside the channel's <see cref="ChannelPlan.Range"/>, though not far from the other readings.</summary>
    OutsideRange,
}

/// <summary>A node's direct links, as it reports them.</summary>
public enum DirectState
{
    /// <summary>It has none, or is not running.</summary>
    Off,

    /// <summary>They would take over if the broker were lost.</summary>
    Ready,

    /// <summary>At least one link runs in datagrams.</summary>
    On,

    /// <summary>It was never given the mesh's key, so it needs a broker.</summary>
    NoKey,

    /// <summary>It has no socket, or a neighbour does not answer its datagrams, so they would not take over.</summary>
    Blocked,
}

/// <param name="Plan">Null for a node that is on the broker but not in the plan.</param>
/// <param name="State">The latest state message. It is out of date unless the node <see cref="IsRunning"/>.</param>
/// <param name="LastHeard">
/// When the node last published. Null while only retained messages, of unknown age, have been seen.
/// </param>
/// <param name="Events">How many state messages the node has been seen to publish.</param>
/// <param name="Part">The node's place in <see cref="MeshSnapshot.Parts"/>; null if it is in none.</param>
public sealed record NodeView(
    string Name,
    NodeCondition Condition,
    NodePlan? Plan,
    NodeState? State,
    Acknowledgement? Acknowledgement,
    DateTimeOffset? LastHeard,
    long Events,
    int? Part = null)
{
    public bool IsRunning => Condition is NodeCondition.Online or NodeCondition.Relay;

    /// <summary>Two nodes use this name, and what is known of it may be of either.</summary>
    public bool HasTwin { get; init; }

    /// <summary>
    /// It runs a configuration that no broker retains. Known only with <see cref="MeshView.ExpectsConfigurations"/>.
    /// </summary>
    public bool LostByBroker { get; init; }

    /// <summary>No broker hears it, but a neighbour does, over a direct link.</summary>
    public bool IsHeardDirectly { get; init; }

    /// <summary>By channel: its readings that count in the average, but look wrong.</summary>
    public IReadOnlyDictionary<string, ReadingDoubt> Doubts { get; init; } = ReadOnlyDictionary<string, ReadingDoubt>.Empty;

    /// <summary>It runs a configuration that it could not store, and would not have after a restart.</summary>
    public bool HasNotStored => Acknowledgement is { Ok: true, Stored: false } answer && answer.Revision == Running?.Revision;

    public EstimateStanding Standing => Running switch
    {
        null => EstimateStanding.None,
        var state when state.Estimate.Values.All(estimate => estimate is null) => EstimateStanding.None,
        { Alone: true } => EstimateStanding.Alone,
        { Settled: false } => EstimateStanding.Held,

        // A node that is too old to say falls back to its own reading as soon as it has no link.
        { Settled: null, Links.Count: > 0 } state when !state.Links.Any(link => link.Up) => EstimateStanding.Alone,
        _ => EstimateStanding.Current,
    };

    /// <summary>As last reported, even by a node that has since stopped.</summary>
    public string? Chip => State?.Chip;

    /// <summary>As last reported, even by a node that has since stopped.</summary>
    public string? Firmware => State?.Firmware;

    /// <summary>By name: whether each output is on. Empty unless the node is running.</summary>
    public IReadOnlyDictionary<string, bool> Outputs => Running?.Outputs ?? ReadOnlyDictionary<string, bool>.Empty;

    /// <summary>Why a running node's sensor gives no reading.</summary>
    public string? SensorFault => OutputFault is null ? Running?.Fault : null;

    /// <summary>Which output a running node cannot drive, and why: "output fan: …".</summary>
    public string? OutputFault =>
        Running?.Fault is { } fault && fault.StartsWith("output ", StringComparison.Ordinal) ? fault : null;

    public DirectState Direct => Running?.Direct switch
    {
        "ready" => DirectState.Ready,
        "on" => DirectState.On,
        "no key" => DirectState.NoKey,
        "blocked" => DirectState.Blocked,
        _ => DirectState.Off,
    };

    /// <summary>The mesh file's keys that are planned for this node, and that its firmware is too old to know.</summary>
    public IReadOnlyList<string> IgnoredSettings => Running is { Settled: null } && Plan is { Config: var config }
        ?
        [
            .. Key("outputs", config.Outputs is { Length: > 0 }),
            .. Key("outlier", config.Channels.Any(channel => channel.Outlier > 0)),
            .. Key("direct", config.Direct),
        ]
        : [];

    private NodeState? Running => IsRunning ? State : null;

    /// <summary>The node's last reported reading; null where it has none, has set it aside, or is not running.</summary>
    public double? Reading(string channel) => Running?.Reading.GetValueOrDefault(channel);

    /// <summary>The node's estimate of the average; null unless its <see cref="Standing"/> is current.</summary>
    public double? Estimate(string channel) => Standing == EstimateStanding.Current ? ReportedEstimate(channel) : null;

    /// <summary>What a running node gives as its estimate, whatever its <see cref="Standing"/>.</summary>
    public double? ReportedEstimate(string channel) => Running?.Estimate.GetValueOrDefault(channel);

    /// <summary>The reading that a running node has set aside, as too far from the others.</summary>
    public double? SetAside(string channel) => Running?.Aside.TryGetValue(channel, out double value) == true ? value : null;

    /// <summary>How old a file's or a topic's value was when a running node last published.</summary>
    public TimeSpan? SourceAge(string channel) => Running?.Age.TryGetValue(channel, out TimeSpan age) == true ? age : null;

    private static string[] Key(string name, bool isSet) => isSet ? [name] : [];
}
