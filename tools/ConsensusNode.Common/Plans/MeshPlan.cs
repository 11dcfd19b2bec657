using System.Collections.ObjectModel;
using ConsensusNode.Core.Configuration;

namespace ConsensusNode.Common.Plans;

/// <summary>A mesh with everything decided: what the planner makes, and every other command works from.</summary>
/// <param name="Brokers">In order of preference.</param>
public sealed record MeshPlan(
    string Name,
    IReadOnlyList<BrokerPlan> Brokers,
    IReadOnlyList<ChannelPlan> Channels,
    IReadOnlyList<NodePlan> Nodes)
{
    /// <summary>Each planned link once, the lower name first.</summary>
    public IEnumerable<(string A, string B)> Links =>
        from node in Nodes
        from link in node.Config.Links
        where string.CompareOrdinal(node.Name, link.Neighbour) < 0
        select (node.Name, link.Neighbour);
}

/// <param name="Url">mqtt://host:port or mqtts://host:port, never with a password.</param>
/// <param name="CaFile">The full path of the certificate that signed the broker's; null trusts the system's roots.</param>
/// <param name="Name">What nodes of a mesh that spans bridged brokers call this one.</param>
public sealed record BrokerPlan(Uri Url, string? CaFile = null, string? Name = null);

/// <param name="DeviceClass">Home Assistant's device class, where the mesh file gives one.</param>
public sealed record ChannelPlan(string Name, double Tolerance, string? Unit = null, string? DeviceClass = null)
{
    /// <summary>How the readings are expected to behave, where the mesh file says.</summary>
    public SignalBounds? Bounds { get; init; }

    /// <summary>Where the readings are expected to lie, where the mesh file says.</summary>
    public (double Low, double High)? Range { get; init; }

    /// <summary>A reading this far from the others is set aside; null where none is.</summary>
    public double? Outlier { get; init; }
}

/// <summary>The bounds of the paper's Assumption 2.</summary>
/// <param name="Spread">φ: the largest difference between two neighbours' readings.</param>
/// <param name="RatePerSecond">How fast that difference can change.</param>
public sealed record SignalBounds(double Spread, double RatePerSecond);

/// <param name="Sources">For a node with an external sensor: where each channel's values come from, by channel name.</param>
/// <param name="Brokers">The brokers that this node uses, in order; null for all of the mesh's.</param>
public sealed record NodePlan(
    NodeConfig Config,
    Position? Position = null,
    IReadOnlyDictionary<string, ExternalSource>? Sources = null,
    IReadOnlyList<BrokerPlan>? Brokers = null)
{
    public string Name => Config.Name;

    /// <summary>For each output without a pin, by its name: where a computer puts its state.</summary>
    public IReadOnlyDictionary<string, OutputSink> Sinks { get; init; } = ReadOnlyDictionary<string, OutputSink>.Empty;
}

public readonly record struct Position(double X, double Y);
