using ConsensusNode.Recordings;
using ConsensusNode.Simulation.Reports;
using static ConsensusNode.Simulation.Reports.Words;

namespace ConsensusNode.Simulation.Comparison;

/// <summary>A comparison as tables, the same in the terminal and on the page.</summary>
public static class ComparisonTables
{
    private static readonly string[] FigureTitles = ["RMS error", "99% within", "Ticks sent on", "Sent", "Sent + received"];

    public static string Conditions(ComparisonResult result) =>
        $"{result.Nodes} nodes for {Time(result.DurationSeconds)}, heartbeat {Time(result.HeartbeatSeconds)}"
        + (result.SkipSeconds > 0 ? $", the first {Time(result.SkipSeconds)} left out" : "")
        + (result.Channel == Recording.SingleChannel ? "." : $"; errors are those of {result.Channel}.");

    public static TextTable AtEqualError(ComparisonResult result) => new(
        $"Messages per node-hour for an RMS error of at most {result.Amount(result.TargetError)}",
        WordColumns: 2,
        ["Method", "Best setting", .. FigureTitles],
        [.. Ranked(result).Select(BestRow)]);

    /// <summary>The runs that diverged share one row.</summary>
    public static TextTable Runs(MethodResult method) => new(
        $"{method.Name}: every run, with messages per node-hour",
        WordColumns: 1,
        ["Setting", .. FigureTitles],
        [.. method.Trials.Where(trial => trial.Figures is not null).Select(Row), .. DivergedRow(method)]);

    /// <summary>The tables that set the methods side by side, without any that would be empty.</summary>
    internal static IEnumerable<TextTable> Overview(ComparisonResult result) =>
        new[] { AtEqualError(result), Loads(result), DuringOutages(result) }.Where(table => table.Rows.Count > 0);

    private static TextTable Loads(ComparisonResult result) => new(
        "Load at those settings, per hour",
        WordColumns: 2,
        ["Method", "Busiest machine", "Its messages", "Its kB", "kB per node"],
        [
            .. from method in Ranked(result)
               let run = method.Best?.Figures
               where run?.Busiest is not null
               select (string[])
               [
                   method.Name, run.Busiest!.Name, Number(run.Busiest.MessagesPerHour),
                   Number(run.Busiest.BytesPerHour / 1000), Number(run.BytesPerNodeHour / 1000),
               ],
        ]);

    private static TextTable DuringOutages(ComparisonResult result) => new(
        $"RMS error, and the worst, while a machine is dead for {Time(result.OutageSeconds)}"
            + (result.Outages > 1 ? $" ({result.Outages} times in the run)" : ""),
        WordColumns: 2,
        ["Method", "Matters most", "That machine dead", "Broker dead", "Broker dead, with direct"],
        [
            .. from method in Ranked(result)
               let outage = method.Outage
               where outage is not null
               select (string[])
               [
                   method.Name, outage.Machine, Cell(outage.MachineDead), Cell(outage.BrokerDead),
                   method.Id == MethodId.Field ? Cell(outage.BrokerDeadWithDirect) : "",
               ],
        ]);

    private static IEnumerable<MethodResult> Ranked(ComparisonResult result) =>
        result.Methods.OrderBy(method => (method.Best?.Figures?.MessagesPerNodeHour ?? double.MaxValue, method.Diverged));

    private static string Cell(OutageError? error) =>
        error is null ? "no figure" : $"{Number(error.RmsError)} ({Number(Round(error.MaxError, 2))})";

    private static string[] BestRow(MethodResult method) =>
        method.Best is { } best ? [method.Name, best.Setting, .. Cells(best.Figures)]
        : method.Frontier.FirstOrDefault() is { } closest
            ? [method.Name, $"missed; closest: {closest.Setting}", .. Cells(closest.Figures)]
        : [method.Name, Diverged(method.Trials.Max(trial => trial.DivergedAfterSeconds)), .. Cells(null)];

    private static string[] Row(Trial trial) => [trial.Setting, .. Cells(trial.Figures)];

    private static IEnumerable<string[]> DivergedRow(MethodResult method)
    {
        Trial[] diverged = [.. method.Trials.Where(trial => trial.Figures is null)];
        if (diverged.Length > 0)
        {
            string which = diverged is [var only] ? only.Setting : $"{diverged.Length} settings";
            yield return [$"{which}: {Diverged(diverged.Max(trial => trial.DivergedAfterSeconds))}", .. Cells(null)];
        }
    }

    private static string Diverged(double? seconds) => $"diverged within {Time(seconds ?? 0)}";

    private static string[] Cells(TrialFigures? run) => run is null ? [.. FigureTitles.Select(_ => "")] :
    [
        Number(run.RmsError), Number(run.P99Error), Percent(run.SendFraction), Number(run.SentPerNodeHour),
        Number(run.MessagesPerNodeHour),
    ];
}
