using ConsensusNode.Common.Observation;
using static ConsensusNode.Simulation.Reports.Words;

namespace ConsensusNode.Simulation.Comparison;

/// <summary>What a comparison means for someone who is about to build the mesh.</summary>
internal static class Verdict
{
    /// <summary>Runs land a few percent apart in error, so a smaller difference in messages shows nothing.</summary>
    private const double ClearMargin = 1.1;

    public static IEnumerable<string> Of(ComparisonResult result) =>
        new[]
        {
            Winner(result), BesideTheHub(result), NeedForConsensus(result), Tolerance(result), NoEstimate(result),
            Heartbeats(result), Divergence(result),
        }.OfType<string>();

    private static string Winner(ComparisonResult result)
    {
        MethodResult[] ranked = [.. result.Methods.Where(method => method.Best is not null).OrderBy(Messages)];
        string target = $"an RMS error of {result.Amount(result.TargetError)}";
        if (ranked.Length == 0)
        {
            double? least = result.Methods.SelectMany(method => method.Trials).Min(trial => trial.Figures?.RmsError);
            return $"No method reached {target}."
                + (least is { } error
                    ? $" The least was {result.Amount(error)}: give a larger --error, or --skip the start." : "");
        }

        string winner = $"For {target}, \"{ranked[0].Name}\" needs the fewest messages: {Number(Messages(ranked[0]))} sent and "
            + "received per node-hour.";
        MethodResult? other = ranked.Skip(1).FirstOrDefault(method => method.Id == MethodId.Field)
            ?? ranked.ElementAtOrDefault(1);
        return other is null ? winner : $"{winner} \"{other.Name}\" needs {Ratio(Messages(other), Messages(ranked[0]))}.";
    }

    private static string? BesideTheHub(ComparisonResult result)
    {
        if (result.Find(MethodId.Field) is not { Best.Figures: { Busiest: { } ourBusiest } ours } field
            || result.Find(MethodId.Hub) is not { Best.Figures: { Busiest: { } itsBusiest } its } hub)
        {
            return null;
        }

        string load = $"With a hub, a node handles {Number(its.MessagesPerNodeHour)} messages and "
            + $"{Kilobytes(its)} an hour, against the field law's {Number(ours.MessagesPerNodeHour)} and {Kilobytes(ours)}. "
            + $"The busiest machine handles {Number(itsBusiest.MessagesPerHour)} messages, "
            + $"against {Number(ourBusiest.MessagesPerHour)}.";
        return hub.Outage?.MachineDead is { } noHub
            && field.Outage is { MachineDead: { } noNode, BrokerDead: { } noBroker, BrokerDeadWithDirect: { } direct }
            ? $"{load} While the hub is dead, its nodes' RMS error is {result.Amount(noHub.RmsError)}. The field law's is "
                + $"{Number(noNode.RmsError)} without the node that matters most. Without the broker it is "
                + $"{Number(noBroker.RmsError)}, or {Number(direct.RmsError)} with direct links."
            : load;
    }

    private static string? NoEstimate(ComparisonResult result) =>
        result.Methods.Where(method => method.Best?.Figures?.NoEstimateFraction > 0).ToArray() is [_, ..] silent
        ? $"Nodes had no estimate for up to {Percent(silent.Max(method => method.Best!.Figures!.NoEstimateFraction))} of the "
            + $"time under {Names(silent)}. For that time each was charged the error of its own reading."
        : null;

    private static string Kilobytes(TrialFigures run) => $"{Number(run.BytesPerNodeHour / 1000)} kB";

    private static string Names(MethodResult[] methods) => Wording.List([.. methods.Select(method => $"\"{method.Name}\"")]);

    private static string? NeedForConsensus(ComparisonResult result)
    {
        if (result.Find(MethodId.Field) is not { } field
            || result.Find(MethodId.Everyone) is not { Best.Figures: { } figures } everyone)
        {
            return null;
        }

        const string Simple = "letting every node publish its reading on change and hear all the others";
        if (field.Best is null)
        {
            return $"The field law did not reach that error here, and {Simple} does.";
        }

        if (Messages(everyone) > ClearMargin * Messages(field))
        {
            return $"Consensus pays on these {result.Nodes} nodes if there is to be no hub: {Simple} takes "
                + $"{Ratio(Messages(everyone), Messages(field))} messages, and its load grows with every node added.";
        }

        double evenAt = Round(Math.Floor(result.Nodes * Messages(field) / figures.MessagesPerNodeHour), 2);
        string outlook = evenAt > result.Nodes
            ? $" Its load grows with the mesh: at the same rate of sending, it stays ahead up to about {Number(evenAt)} nodes."
            : "";
        return $"This mesh of {result.Nodes} does not need consensus: {Simple} is as exact with {Number(Messages(everyone))} "
            + $"messages per node-hour, against the field law's {Number(Messages(field))}.{outlook}";
    }

    private static string? Tolerance(ComparisonResult result)
    {
        if (result.Find(MethodId.Field) is not { Best: { Figures: { } figures } best } field)
        {
            return null;
        }

        string Option(string word, Trial? trial) => trial?.Figures is not { } other ? ""
            : $" A {word} {Number(trial.Knob)} gives an RMS error "
                + $"of {Number(other.RmsError)} for {Number(other.SentPerNodeHour)} sent.";

        return $"Set the tolerance to {result.Amount(best.Knob)}: "
            + $"a node then sends {Number(figures.SentPerNodeHour)} messages an hour, "
            + $"and 99% of estimates are within {result.Amount(figures.P99Error)} of the mean."
            + Option("finer", field.Frontier.LastOrDefault(trial => trial.Knob <= best.Knob / 1.3))
            + Option("coarser", field.Frontier.FirstOrDefault(trial => trial.Knob >= best.Knob * 1.3));
    }

    private static string? Heartbeats(ComparisonResult result)
    {
        double heartbeatsPerHour = 3600 / result.HeartbeatSeconds;
        return result.Find(MethodId.Field)?.Best?.Figures?.SentPerNodeHour < 2 * heartbeatsPerHour
            ? $"The {Time(result.HeartbeatSeconds)} heartbeat alone makes a node send {Number(heartbeatsPerHour)} messages an "
                + "hour, so a longer --heartbeat saves more than a coarser tolerance, and may change the ranking. "
                + "A lost message is then put right later."
            : null;
    }

    private static string? Divergence(ComparisonResult result) =>
        result.Methods.Where(method => method.Diverged).ToArray() is [_, ..] diverged
        ? $"{Names(diverged)} diverged at every setting tried, "
            + $"within {Time(diverged.SelectMany(method => method.Trials).Max(trial => trial.DivergedAfterSeconds ?? 0))}."
        : null;

    private static double Messages(MethodResult method) => method.Best!.Figures!.MessagesPerNodeHour;

    private static string Ratio(double more, double fewer) =>
        more <= ClearMargin * fewer ? "about as many" : $"{Number(Round(more / fewer, 2))} times as many";
}
