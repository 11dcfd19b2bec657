using ConsensusNode.Core.Numbers;

namespace ConsensusNode.Core.Configuration;

public enum Law
{
    /// <summary>The paper's method, sampled so that it survives a real network.</summary>
    Field,

    /// <summary>The paper's equations as printed, by forward Euler.</summary>
    Paper,
}

/// <summary>When a node publishes. Anything but <see cref="Dynamic"/> is a baseline for study.</summary>
public enum Trigger
{
    /// <summary>The paper's dynamic event trigger.</summary>
    Dynamic,

    /// <summary>Whenever the state is a tolerance away from what was published.</summary>
    Static,

    /// <summary>On heartbeats only. With a heartbeat of one tick this is the paper's continuous algorithm.</summary>
    Periodic,
}

/// <summary>
/// One node's share of the mesh configuration. Every <c>long</c> is in <see cref="Fixed"/> format. A node keeps the
/// object that it is given, so make a new one to change anything.
/// </summary>
public sealed class NodeConfig
{
    public const int MaxChannels = 4;
    public const int MaxLinks = 8;
    public const int MaxOutputs = 4;
    public const int DefaultHoldMs = 600_000;

    /// <summary>Identifies this content, so that a node can say what it runs. Revisions are compared only for equality.</summary>
    public int Revision;

    public string Name;
    public Law Law;
    public Trigger Trigger;

    /// <summary>The sample period (h), 1 ms to 10 s.</summary>
    public int TickMs = 250;

    /// <summary>The expected time from one node's publish to its neighbour's receipt.</summary>
    public int DelayMs = 200;

    /// <summary>The longest silence of a healthy node.</summary>
    public int HeartbeatMs = 60_000;

    /// <summary>How long a node that is cut off keeps its last estimate, before it falls back to its own reading.</summary>
    public int HoldMs = DefaultHoldMs;

    /// <summary>A link that cannot go through a broker carries on in datagrams between its two ends.</summary>
    public bool Direct;

    /// <summary>γ, per second: how fast the estimator forgets its initial state.</summary>
    public long Gamma = Fixed.One / 10;

    /// <summary>α, per second: how fast the trigger's budget relaxes.</summary>
    public long Alpha = Fixed.One / 2;

    /// <summary>δ: how fast an unpublished error spends the trigger's budget.</summary>
    public long Delta = Fixed.One;

    /// <summary>θ, between 0 and 1: how much an error weighs against the budget.</summary>
    public long Theta = Fixed.One * 9 / 10;

    /// <summary>η(0), the trigger's first budget. Zero lets the node derive it.</summary>
    public long InitialEta;

    /// <summary>
    /// c, between 0 and 1: the share of a disagreement that the field law settles in one round. Zero lets the node choose.
    /// </summary>
    public long Coupling;

    public ChannelConfig[] Channels;
    public LinkConfig[] Links;
    public SensorConfig Sensor = new();

    /// <summary>Null where the node has none.</summary>
    public OutputConfig[] Outputs;
}
