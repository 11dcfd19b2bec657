using ConsensusNode.Common.Plans;

namespace ConsensusNode.Common.Observation;

/// <summary>A mesh at one moment, as its messages describe it. Nothing in it changes afterwards.</summary>
/// <param name="Channels">The planned channels, then any others that running nodes report.</param>
/// <param name="Nodes">The planned nodes in the plan's order, then the others by name.</param>
/// <param name="Parts">
/// The running nodes, grouped by the links that are up; the largest part first. Unplanned nodes that cannot reach a planned one
/// are left out, and so count in no figure.
/// </param>
/// <param name="Summary">By channel, over all the parts. In a split mesh the parts' summaries mean more.</param>
/// <param name="Findings">Problems first, then notices.</param>
/// <param name="Garbage">How many messages were skipped as unreadable.</param>
public sealed record MeshSnapshot(
    string Name,
    DateTimeOffset Time,
    IReadOnlyList<ChannelPlan> Channels,
    IReadOnlyList<NodeView> Nodes,
    IReadOnlyList<LinkView> Links,
    IReadOnlyList<PartView> Parts,
    IReadOnlyDictionary<string, ChannelSummary> Summary,
    IReadOnlyList<Finding> Findings,
    long Garbage)
{
    public bool Healthy => Findings.All(finding => !finding.IsProblem);
}

public enum NodeCondition
{
    /// <summary>Running, with a reading on at least one channel.</summary>
    Online,

    /// <summary>Running with no reading: it passes the average on and adds nothing to it.</summary>
    Relay,

    /// <summary>Connected to a broker, but running no configuration.</summary>
    Unconfigured,

    /// <summary>Never said goodbye, but has missed its heartbeats or been given up by all of its neighbours.</summary>
    Stale,

    /// <summary>Stopped, or its last will was published.</summary>
    Offline,

    /// <summary>Planned or provisioned, but the broker holds nothing from it.</summary>
    Missing,
}

/// <summary>A link that is planned, or that a running node is configured with. <paramref name="A"/> is the lower name.</summary>
/// <param name="Up">Both ends are running, and both say that it is up.</param>
public sealed record LinkView(string A, string B, bool Up, bool Planned);

/// <summary>Nodes that can reach each other, and so share one average.</summary>
public sealed record PartView(IReadOnlyList<string> Nodes, IReadOnlyDictionary<string, ChannelSummary> Summary);

/// <summary>One channel over a group of running nodes. A figure is null where no node has a value for it.</summary>
/// <param name="Average">The mean of the nodes' current estimates: the mesh's own answer.</param>
/// <param name="MeanReading">
/// The mean of the last reported readings. Nodes report on events, so this can lag the true mean.
/// </param>
/// <param name="Disagreement">The highest current estimate less the lowest, in the part where that is widest.</param>
/// <param name="Readings">How many nodes have a reading.</param>
public sealed record ChannelSummary(double? Average, double? MeanReading, double? Disagreement, int Readings);

/// <summary>Something that an operator should know, in words.</summary>
/// <param name="IsProblem">A problem makes the mesh unhealthy; a notice does not.</param>
public sealed record Finding(bool IsProblem, string Text);
