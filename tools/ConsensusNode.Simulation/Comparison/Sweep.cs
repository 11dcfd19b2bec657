namespace ConsensusNode.Simulation.Comparison;

/// <summary>A knob, of which a larger value gives fewer messages and more error.</summary>
/// <param name="Ladder">The values that are always tried, which draw the curve.</param>
/// <param name="Snap">The nearest value that can be set.</param>
internal sealed record Knob(double[] Ladder, Func<double, double> Snap);

/// <summary>
/// Turns a knob until a run lands just within the target error, so that methods are compared on runs, not on curves.
/// </summary>
internal static class Sweep
{
    /// <summary>The runs that may follow the ladder.</summary>
    public const int MaxExtraRuns = 4;

    /// <summary>A run this close to the target error, or to the messages of the next run, ends the search.</summary>
    private const double CloseEnough = 0.98;

    /// <param name="messageBudget">A method that needs more messages per node-hour than this is not pushed further.</param>
    public static async Task<List<Trial>> RunAsync(
        Knob knob, double targetError, double messageBudget, Func<double, Task<Trial>> run)
    {
        List<Trial> trials = [.. await Task.WhenAll(knob.Ladder.Select(knob.Snap).Distinct().Select(run))];
        for (int extra = 0; extra < MaxExtraRuns && Next(trials, targetError, messageBudget) is { } wanted; extra++)
        {
            double value = knob.Snap(wanted);
            if (trials.Any(trial => trial.Knob == value))
            {
                break;
            }

            trials.Add(await run(value));
        }

        return [.. trials.OrderBy(trial => trial.Knob)];
    }

    public static Trial? Best(IEnumerable<Trial> trials, double targetError) =>
        trials.Where(trial => trial.Figures?.RmsError <= targetError)
            .MinBy(trial => (trial.Figures!.MessagesPerNodeHour, trial.Figures.RmsError));

    private static double? Next(List<Trial> trials, double target, double messageBudget)
    {
        (double Knob, double Error, double Messages)[] runs =
        [
            .. from trial in trials where trial.Figures is not null
               orderby trial.Knob
               select (trial.Knob, trial.Figures!.RmsError, trial.Figures.MessagesPerNodeHour),
        ];
        double aim = target * (1 + CloseEnough) / 2;
        int within = Array.FindLastIndex(runs, run => run.Error <= target);
        if (within < 0)
        {
            // Go finer only while that still helps: below some value, every method's error is set by the delay.
            bool helps = runs is [var finest, ..] && finest.Messages < messageBudget
                && (runs.Length == 1 || finest.Error < 0.95 * runs[1].Error);
            return helps ? runs[0].Knob * Math.Clamp(aim / runs[0].Error, 0.25, 0.7) : null;
        }

        (double knob, double error, double messages) = runs[within];
        bool nothingToGain = within < runs.Length - 1
            ? runs[within + 1].Messages >= CloseEnough * messages
            : within > 0 && messages >= CloseEnough * runs[within - 1].Messages;
        if (error >= CloseEnough * target || nothingToGain)
        {
            return null;
        }

        if (within == runs.Length - 1)
        {
            return knob * Math.Clamp(aim / error, 1.2, 4);
        }

        // Error follows a power of the knob closely enough, so the step is taken on logarithmic scales.
        (double coarseKnob, double coarseError, _) = runs[within + 1];
        double share = error > 0 ? Math.Log(aim / error) / Math.Log(coarseError / error) : 0.5;
        return knob * Math.Pow(coarseKnob / knob, Math.Clamp(share, 0.1, 0.9));
    }
}
