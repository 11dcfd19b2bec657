namespace ConsensusNode.Simulation.Faults;

/// <summary>docs/faults.md says what each does, and which of a fault's settings it takes.</summary>
public enum FaultKind
{
    Delay,
    Loss,
    Duplicates,
    Cut,
    OneWay,
    Partition,
    BrokerRestart,
    BrokerWipe,
    Reboot,
    PowerLoss,
    Freeze,
    Drift,
    Join,
    Leave,
    Unlink,
    Reconfigure,
    DeadSensor,
    StuckSensor,
    NoisySensor,
    WildSensor,
    ClimbingSensor,
    NoBroker,
    PowerCut,
    NewAddress,
    NoKey,
    JunkDatagrams,
}

/// <summary>Something that goes wrong, or is changed, during a run.</summary>
public sealed record Fault(TimeSpan At, FaultKind Kind)
{
    /// <summary>How long it lasts. Null is for good, but a few seconds for a reboot, power cut or broker's restart.</summary>
    public TimeSpan? For { get; init; }

    public IReadOnlyList<string> Nodes { get; init; } = [];

    /// <summary>A chance, a jitter or a drift as a fraction; a sensor's error in tolerances, or what it climbs to.</summary>
    public double? Amount { get; init; }

    /// <summary>
    /// The new delay of the network or of the nodes, how late a will is, how long a change of configuration takes to reach
    /// every node, or how long a sensor takes to climb.
    /// </summary>
    public TimeSpan? Delay { get; init; }

    /// <summary>What a reconfiguration multiplies every tolerance by.</summary>
    public double? ToleranceFactor { get; init; }

    /// <summary>The channel of a sensor's fault. Null is every channel, or for a climb the first.</summary>
    public string? Channel { get; init; }

    public TimeSpan? Tick { get; init; }

    public TimeSpan? Heartbeat { get; init; }
}
