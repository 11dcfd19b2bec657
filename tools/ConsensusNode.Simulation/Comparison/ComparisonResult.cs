using System.Text.Json.Serialization;
using ConsensusNode.Simulation.Reports;

namespace ConsensusNode.Simulation.Comparison;

public enum MethodId
{
    Field,
    Paper,
    Continuous,
    Periodic,
    Static,
    FlowUpdating,
    Everyone,
    Hub,
}

/// <summary>One run of one method. A run that diverged was stopped there, and has no figures.</summary>
/// <param name="Setting">The knob and anything else that was set, in words.</param>
/// <param name="Knob">The knob's value: an amount in the channel's unit, a period in seconds, or what β is divided by.</param>
public sealed record Trial(string Setting, double Knob, TrialFigures? Figures, double? DivergedAfterSeconds = null);

public sealed record TrialFigures(
    double RmsError, double P99Error, double SendFraction, double SentPerNodeHour, double ReceivedPerNodeHour)
{
    /// <summary>What a node's radio handles: sent plus received.</summary>
    public double MessagesPerNodeHour => SentPerNodeHour + ReceivedPerNodeHour;

    /// <summary>MQTT packets both ways, with echoes and keep-alives, but without TCP/IP or TLS.</summary>
    public double BytesPerNodeHour { get; init; }

    /// <summary>The node or hub that handles the most messages. The broker is not among them.</summary>
    public BusiestMachine? Busiest { get; init; }

    /// <summary>The share of the time for which a node had no estimate, and was charged the error of its reading.</summary>
    public double NoEstimateFraction { get; init; }
}

/// <param name="MessagesPerHour">Sent plus received.</param>
public sealed record BusiestMachine(string Name, double MessagesPerHour, double BytesPerHour);

/// <summary>A method's best setting, while a machine is dead. An error is null if that run diverged.</summary>
/// <param name="Machine">The hub or node that matters most.</param>
/// <param name="MachineDead">While that machine is dead, and the broker lives on elsewhere.</param>
/// <param name="BrokerDead">While the broker is dead, with no direct links.</param>
/// <param name="BrokerDeadWithDirect">The same with direct links. Only the field law is run so.</param>
public sealed record OutageFigures(
    string Machine, OutageError? MachineDead, OutageError? BrokerDead, OutageError? BrokerDeadWithDirect);

/// <summary>Of the nodes that still run, from the mean of all their readings.</summary>
public sealed record OutageError(double RmsError, double MaxError);

/// <param name="Best">The run with the fewest messages among those within the target error; null if none is.</param>
public sealed record MethodResult(MethodId Id, string Name, Trial? Best, IReadOnlyList<Trial> Trials)
{
    public bool Diverged => Trials.All(trial => trial.Figures is null);

    /// <summary>Null if it has no best run, or the run is too short for an outage.</summary>
    public OutageFigures? Outage { get; init; }

    /// <summary>The runs that no other beats on both error and messages, the most exact first.</summary>
    [JsonIgnore]
    public IEnumerable<Trial> Frontier
    {
        get
        {
            double fewest = double.PositiveInfinity;
            foreach (Trial trial in Trials.Where(t => t.Figures is not null)
                .OrderBy(t => (t.Figures!.RmsError, t.Figures.MessagesPerNodeHour)))
            {
                if (trial.Figures!.MessagesPerNodeHour < fewest)
                {
                    fewest = trial.Figures.MessagesPerNodeHour;
                    yield return trial;
                }
            }
        }
    }
}

/// <summary>What `compare --json` prints.</summary>
/// <param name="Channel">The channel whose error is measured.</param>
/// <param name="Tolerance">That channel's tolerance in the plan.</param>
/// <param name="TargetError">The RMS error at which the methods are compared.</param>
public sealed record ComparisonResult(
    int Nodes,
    string Channel,
    string? Unit,
    double Tolerance,
    double DurationSeconds,
    double SkipSeconds,
    double HeartbeatSeconds,
    double TargetError,
    IReadOnlyList<MethodResult> Methods)
{
    [JsonPropertyOrder(-1)]
    public int Version { get; } = 1;

    /// <summary>How many times a machine dies in each run that measures an outage.</summary>
    public int Outages { get; init; }

    /// <summary>How long it stays dead each time.</summary>
    public double OutageSeconds { get; init; }

    public IReadOnlyList<string> Verdict => [.. Comparison.Verdict.Of(this)];

    internal MethodResult? Find(MethodId id) => Methods.FirstOrDefault(method => method.Id == id);

    internal string Amount(double value) => Unit is null ? Words.Number(value) : $"{Words.Number(value)} {Unit}";
}
