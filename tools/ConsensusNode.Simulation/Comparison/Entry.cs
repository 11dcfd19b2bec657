using ConsensusNode.Simulation.Measures;

namespace ConsensusNode.Simulation.Comparison;

/// <summary>One method at one setting, ready to run.</summary>
/// <param name="Members">How many of the plan's first machines are nodes. Any others are hubs.</param>
/// <param name="Channel">The one whose error counts.</param>
internal sealed record Entry(MethodId Method, Run Run, int Members, int Channel)
{
    // The rivals that are not built on our node have no use for their own messages.
    private bool HearsEchoes => Method is not (MethodId.FlowUpdating or MethodId.Everyone or MethodId.Hub);

    /// <inheritdoc cref="Referee.Judge"/>
    /// <returns>The figures, or null if it diverged or had nothing to estimate; and how far it ran.</returns>
    public (TrialFigures? Figures, TimeSpan Reached) Measure(Action<double> advance, CancellationToken cancel)
    {
        double skipSeconds = (long)Run.Skip.TotalMilliseconds / 1000.0;
        var card = new Scorecard(Run, Members, seconds => seconds >= skipSeconds, node => node.Target(Channel), Channel);
        var wire = new WireMeter(Run, HearsEchoes);
        (RunResult? result, TimeSpan reached) = Referee.Judge(Run, [card, wire], advance, cancel);
        return (result is null ? null : Figures(result, card, wire), reached);
    }

    private TrialFigures? Figures(RunResult result, Scorecard card, WireMeter wire)
    {
        ErrorMeter errors = card.Errors;
        if (errors is not { Rms: { } rms, P99: { } p99 })
        {
            return null;
        }

        double Hours(int machines) => machines * wire.CountedMs / TimeSpan.MillisecondsPerHour;
        double PerNodeHour(Func<WireMeter.Load, double> count) => wire.Loads.Take(Members).Sum(count) / Hours(Members);
        (int busiest, WireMeter.Load most) = wire.Loads.Index().MaxBy(machine => machine.Item.Messages);
        double sendFraction = result.PerNode.Take(Members).Average(node => node.SendFraction);
        return new TrialFigures(rms, p99, sendFraction, PerNodeHour(load => load.Sent), PerNodeHour(load => load.Received))
        {
            BytesPerNodeHour = PerNodeHour(load => load.Bytes),
            Busiest = new BusiestMachine(Run.Plan.Nodes[busiest].Name, most.Messages / Hours(1), most.Bytes / Hours(1)),
            NoEstimateFraction = card.NoEstimateFraction,
        };
    }
}
