namespace ConsensusNode.Simulation;

/// <summary>
/// What a run measured, from its skip time on. An error is the estimate that a node shows its users less the mean of the current
/// readings in its connected part, or in the whole mesh while the node is cut off. It is taken on every tick, for every node that
/// has an estimate. Readings that are set aside are left out of the mean. Errors are null where there was nothing to estimate.
/// </summary>
/// <param name="SendFraction">The share of a node's ticks on which it publishes.</param>
/// <param name="ReceivedPerNodeHour">From other nodes.</param>
/// <param name="EchoesPerNodeHour">A node's own messages, which it hears back to measure the delay.</param>
/// <param name="RecoverySeconds">
/// From the end of the last fault until every node came within two tolerances of its part's mean, and stayed there for
/// three heartbeats and a minute, or to the end of the run. Null if there were no faults, or it never did.
/// </param>
/// <param name="StayedRecovered">The run went on for all of that time, and every hold came to an end.</param>
public sealed record RunResult(
    int Nodes,
    int Links,
    double DurationSeconds,
    double SendFraction,
    double SentPerNodeHour,
    double ReceivedPerNodeHour,
    double EchoesPerNodeHour,
    double BytesPerMessage,
    double? RecoverySeconds,
    bool StayedRecovered,
    IReadOnlyList<ChannelResult> Channels,
    IReadOnlyList<NodeResult> PerNode)
{
    /// <summary>Of the first channel that has readings, as are the other two.</summary>
    public double? RmsError => Headline?.RmsError;

    public double? P99Error => Headline?.P99Error;

    public double? MaxError => Headline?.MaxError;

    /// <summary>The largest of the channels'.</summary>
    public double? NoEstimateFraction => Channels.Max(channel => channel.NoEstimateFraction);

    /// <summary>The largest of the channels', in tolerances.</summary>
    public double WorstExcursionTolerances => Channels.Max(channel => channel.WorstExcursion?.Tolerances) ?? 0;

    /// <summary>The share of their running time for which nodes said that they were not settled.</summary>
    public double UnsettledFraction { get; init; }

    /// <summary>The share of their running time for which nodes had fallen back to their own readings.</summary>
    public double AloneFraction { get; init; }

    /// <summary>Sent over direct links. They are not among the messages.</summary>
    public double DatagramsPerNodeHour { get; init; }

    public IReadOnlyList<OutputResult> Outputs { get; init; } = [];

    /// <summary>How often a reading was set aside, in the whole run.</summary>
    public int TimesSetAside { get; init; }

    /// <summary>The first thousand of those times.</summary>
    public IReadOnlyList<AsideSpell> SetAside { get; init; } = [];

    private ChannelResult? Headline => Channels.FirstOrDefault(channel => channel.RmsError is not null);
}

public sealed record ChannelResult(
    string Name, string? Unit, double Tolerance, double? RmsError, double? P99Error, double? MaxError)
{
    /// <summary>The share of the time for which there was a mean to estimate, and a running node had no estimate.</summary>
    public double? NoEstimateFraction { get; init; }

    /// <summary>
    /// The estimate furthest outside the span of the means that its node has lately been owed; null if none was outside.
    /// A node that says that it is alone is left out.
    /// </summary>
    public Excursion? WorstExcursion { get; init; }

    /// <summary>The estimate furthest outside the range of the mesh's recent readings; null if none was outside.</summary>
    public Excursion? WorstOvershoot { get; init; }
}

/// <param name="Tolerances">How far outside the estimate was.</param>
public sealed record Excursion(double Tolerances, double Estimate, string Node, double AtSeconds);

/// <summary>What an output did, beside what the same rule would have done on the true mean.</summary>
/// <param name="DifferingSeconds">For how long one of the two was on and the other off.</param>
public sealed record OutputResult(
    string Node, string Name, int Switches, double OnSeconds, int IdealSwitches, double IdealOnSeconds, double DifferingSeconds);

/// <summary>A time for which a node set its reading aside as an outlier.</summary>
/// <param name="Reading">When it was set aside.</param>
/// <param name="UntilSeconds">Null if it still was at the end of the run.</param>
public sealed record AsideSpell(string Node, string Channel, double? Reading, double FromSeconds, double? UntilSeconds);

/// <param name="RmsError">Of the run's first channel that has readings, as are the last two.</param>
/// <param name="Estimate">At the end of the run.</param>
/// <param name="Mean">Of the readings in the node's part, at the end of the run.</param>
/// <param name="Slow">The node ended the run reporting a slow network.</param>
public sealed record NodeResult(
    string Name, long Sent, double SendFraction, double? RmsError, double? Estimate, double? Mean, bool Slow);
