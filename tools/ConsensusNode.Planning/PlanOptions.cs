using ConsensusNode.Common;
using ConsensusNode.Common.Plans;
using ConsensusNode.Core.Configuration;

namespace ConsensusNode.Planning;

/// <summary>How to plan a mesh that has no file. What is left null keeps the node's default.</summary>
public sealed record PlanOptions
{
    /// <summary>Links per node on the automatic and nearest topologies.</summary>
    public const int DefaultDegree = 3;

    internal static readonly double DefaultTolerance = FixedPoint.ToDouble(new ChannelConfig().Tolerance);

    public IReadOnlyList<ChannelPlan> Channels { get; init; } = [new("value", DefaultTolerance)];

    public IReadOnlyList<BrokerPlan> Brokers { get; init; } = [];

    public Law Law { get; init; }

    public TimeSpan? Tick { get; init; }

    public TimeSpan? Delay { get; init; }

    public TimeSpan? Heartbeat { get; init; }

    public TimeSpan? Hold { get; init; }

    public bool Direct { get; init; }

    public int Degree { get; init; } = DefaultDegree;

    /// <summary>These links in place of the automatic topology.</summary>
    public IReadOnlyList<(string A, string B)>? Links { get; init; }
}

/// <summary>Settings that replace a mesh file's own. What is left null stays as the file has it.</summary>
public sealed record PlanOverrides
{
    public Law? Law { get; init; }

    /// <summary>For every channel.</summary>
    public double? Tolerance { get; init; }

    public TimeSpan? Tick { get; init; }

    public TimeSpan? Delay { get; init; }

    public TimeSpan? Heartbeat { get; init; }

    /// <summary>For every channel.</summary>
    public double? Outlier { get; init; }

    public TimeSpan? Hold { get; init; }

    public bool? Direct { get; init; }

    /// <summary>All but the tolerance, which belongs to the plan's channels.</summary>
    internal void ApplyTo(NodeConfig config)
    {
        config.Law = Law ?? config.Law;
        config.TickMs = Milliseconds(Tick) ?? config.TickMs;
        config.DelayMs = Milliseconds(Delay) ?? config.DelayMs;
        config.HeartbeatMs = Milliseconds(Heartbeat) ?? config.HeartbeatMs;
        config.HoldMs = Milliseconds(Hold) ?? config.HoldMs;
        config.Direct = Direct ?? config.Direct;
        foreach (ChannelConfig channel in config.Channels)
        {
            channel.Outlier = Outlier is { } outlier ? FixedPoint.From(outlier) : channel.Outlier;
        }
    }

    // The cast saturates, so a duration too long for the field is refused by the node's rules instead of wrapping.
    private static int? Milliseconds(TimeSpan? duration) => (int?)duration?.TotalMilliseconds;
}
