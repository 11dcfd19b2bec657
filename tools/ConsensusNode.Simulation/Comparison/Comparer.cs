using ConsensusNode.Common;
using ConsensusNode.Common.Plans;

namespace ConsensusNode.Simulation.Comparison;

/// <param name="Field">The user's run, under the field law.</param>
/// <param name="Paper">The same mesh as it is planned for the paper's law.</param>
public sealed record ComparisonOptions(Run Field, MeshPlan Paper)
{
    /// <summary>The RMS error at which to compare. Null takes the field law's at the plan's tolerance.</summary>
    public double? TargetError { get; init; }

    /// <summary>The field law runs whether or not it is among them.</summary>
    public IReadOnlyList<MethodId> Methods { get; init; } = Enum.GetValues<MethodId>();

    /// <summary>Told how much is done, from 0 to 1, on any thread.</summary>
    public Action<double>? Progress { get; init; }
}

/// <summary>Runs each method's sweep, a run on each core. The result does not depend on how many cores there are.</summary>
public sealed class Comparer
{
    /// <summary>A method that needs this many times the field law's messages has lost, and is not pushed further.</summary>
    private const double MessageBudget = 10;

    /// <summary>How many runs usually follow a ladder. It matters only to the estimate of progress.</summary>
    private const int UsualExtraRuns = 2;

    /// <summary>A method's best setting runs once without its chief machine, and once without the broker.</summary>
    private const int OutageRuns = 2;

    private readonly ComparisonOptions _options;
    private readonly Outages? _outages;
    private readonly CancellationToken _cancel;
    private readonly TaskScheduler _cores =
        new ConcurrentExclusiveSchedulerPair(TaskScheduler.Default, Environment.ProcessorCount).ConcurrentScheduler;
    private readonly Lock _gate = new();
    private double _runsDone;
    private double _runsExpected;

    private Comparer(ComparisonOptions options, CancellationToken cancel) =>
        (_options, _outages, _cancel) = (options, Outages.Within(options.Field), cancel);

    /// <exception cref="BadInputException">There is nothing to compare.</exception>
    /// <exception cref="JobFailedException">The field law itself diverged.</exception>
    public static Task<ComparisonResult> RunAsync(ComparisonOptions options, CancellationToken cancel = default) =>
        options.Field.Plan.Nodes.Count < 2
            ? throw new BadInputException("a comparison needs at least two nodes, and this has one.")
        : options.Field.Slowdown > 1
            ? throw new BadInputException("a comparison needs a tick of whole milliseconds.")
        : options.TargetError is not (null or (> 0 and <= 1e6))
            ? throw new BadInputException("--error must be above 0 and at most 1000000.")
        : new Comparer(options, cancel).CompareAsync();

    private async Task<ComparisonResult> CompareAsync()
    {
        // Those that are likely to diverge go first, so that the time to go soon settles.
        MethodId[] methods = [.. _options.Methods.Append(MethodId.Field).Distinct()
            .OrderBy(id => (id is not (MethodId.Paper or MethodId.Continuous), id))];
        Run field = _options.Field;
        double firstGuess = 5 * methods.Length;
        Count(expected: firstGuess + (_outages is null ? 0 : (OutageRuns * methods.Length) + 1));
        RunResult reference = await OnACoreAsync(() => Referee.Judge(field, [], Advance, _cancel).Result)
            ?? throw new JobFailedException(
                "the field law diverged on this run, so nothing can be compared with it. See it with simulate --report.");
        (int index, ChannelResult channel) = reference.Channels.Index().FirstOrDefault(each => each.Item.RmsError is not null);
        if (channel is null)
        {
            throw new BadInputException("no node has an estimate after --skip, so there is no error to compare.");
        }

        var own = new Entry(MethodId.Field, field, field.Plan.Nodes.Count, index);
        Count(expected: 1);
        TrialFigures figures = (await OnACoreAsync(() => own.Measure(Advance, _cancel))).Figures!;

        // Constant readings can be met exactly, which no search for a knob could aim at.
        double target = _options.TargetError ?? Math.Max(figures.RmsError, channel.Tolerance / 100);

        // The ladders centre on where the target is likely to be met. The error is usually some part of the tolerance.
        double ratio = _options.TargetError is null ? 1
            : target / Math.Clamp(figures.RmsError, channel.Tolerance / 5, channel.Tolerance);
        double scale = channel.Tolerance * Math.Pow(2, Math.Round(Math.Log2(ratio)));
        double gapSeconds = 3600 / Math.Max(figures.SentPerNodeHour, 1) * Math.Sqrt(ratio);
        var setup = new Contenders(field, _options.Paper, channel.Tolerance);
        Contender[] contenders = [.. methods.SelectMany(method => setup.Of(method, scale, gapSeconds))];
        Count(expected: contenders.Sum(contender => contender.Knob.Ladder.Length + UsualExtraRuns) - firstGuess);

        List<Trial>[] sweeps = await Task.WhenAll(contenders.Select(async contender =>
        {
            Task<Trial> Try(double knob) => contender.Method == MethodId.Field && knob == channel.Tolerance
                ? Task.FromResult(new Trial(contender.Describe(knob), knob, figures))
                : TryAsync(own, contender, knob);

            double budget = MessageBudget * figures.MessagesPerNodeHour / ratio;
            List<Trial> trials = await Sweep.RunAsync(contender.Knob, target, budget, Try);
            Count(expected: trials.Count - contender.Knob.Ladder.Length - UsualExtraRuns);
            return trials;
        }));

        ILookup<MethodId, (Contender Contender, Trial Trial)> runs = contenders.Zip(sweeps)
            .SelectMany(pair => pair.Second.Select(trial => (pair.First, trial))).ToLookup(run => run.First.Method);
        MethodResult[] results =
            await Task.WhenAll(methods.Order().Select(method => ConcludeAsync(own, method, [.. runs[method]], target)));
        return new ComparisonResult(
            reference.Nodes, channel.Name, channel.Unit, channel.Tolerance, reference.DurationSeconds, field.Skip.TotalSeconds,
            field.Plan.Nodes[0].Config.HeartbeatMs / 1000.0, target, results)
        {
            Outages = _outages?.Count ?? 0,
            OutageSeconds = _outages?.Length.TotalSeconds ?? 0,
        };
    }

    private async Task<Trial> TryAsync(Entry own, Contender contender, double knob)
    {
        Entry entry = contender.Enter(own, knob);
        (TrialFigures? figures, TimeSpan reached) = await OnACoreAsync(() => entry.Measure(Advance, _cancel));
        Count(expected: (reached / _options.Field.Duration) - 1);
        return new Trial(contender.Describe(knob), knob, figures, figures is null ? reached.TotalSeconds : null);
    }

    /// <summary>Picks a method's best run, and puts that setting through the outages.</summary>
    private async Task<MethodResult> ConcludeAsync(
        Entry own, MethodId method, (Contender Contender, Trial Trial)[] runs, double target)
    {
        Trial[] trials = [.. runs.Select(run => run.Trial)];
        var result = new MethodResult(method, Contenders.NameOf(method), Sweep.Best(trials, target), trials);
        if (_outages is null || result.Best is not { Figures.Busiest: { } busiest } best)
        {
            Count(expected: _outages is null ? 0 : -OutageRuns);
            return result;
        }

        Entry entry = runs[Array.IndexOf(trials, best)].Contender.Enter(own, best.Knob);
        string machine = Outages.MattersMost(entry, busiest.Name);
        Task<OutageError?> Measure(Entry stricken) => OnACoreAsync(() => _outages.Measure(stricken, Advance, _cancel));
        OutageError?[] errors = await Task.WhenAll(
            Measure(_outages.WithoutMachine(entry, machine)),
            Measure(_outages.WithoutBroker(entry, direct: false)),
            method == MethodId.Field && !entry.Run.RunsARival
                ? Measure(_outages.WithoutBroker(entry, direct: true))
                : Task.FromResult<OutageError?>(null));
        return result with { Outage = new OutageFigures(machine, errors[0], errors[1], errors[2]) };
    }

    private Task<T> OnACoreAsync<T>(Func<T> work) =>
        Task.Factory.StartNew(work, _cancel, TaskCreationOptions.RunContinuationsAsynchronously, _cores);

    private void Advance(double runs) => Count(done: runs);

    private void Count(double done = 0, double expected = 0)
    {
        lock (_gate)
        {
            (_runsDone, _runsExpected) = (_runsDone + done, _runsExpected + expected);
            _options.Progress?.Invoke(Math.Min(0.99, _runsDone / _runsExpected));
        }
    }
}
