using System.CommandLine;
using ConsensusNode.Common;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Simulation;
using ConsensusNode.Simulation.Chaos;
using ConsensusNode.Simulation.Faults;
using ConsensusNode.Simulation.Reports;

namespace ConsensusNode.Cli.Simulating;

internal sealed class SimulateCommand
{
    private const int MostSeeds = 1_000_000;

    private readonly RunArguments _run = new();
    private readonly PaperArguments _paper = new();
    private readonly TraceArguments _trace = new();
    private readonly Option<Law?> _law =
        new("--law") { Description = "The field law, or the paper's as printed. [field]", HelpName = "field|paper" };
    private readonly Option<double?> _tolerance =
        new("--tolerance") { Description = "How far a settled estimate may be off. [0.1]", HelpName = "Q" };
    private readonly Option<string?> _faults =
        new("--faults") { Description = "A scenario of faults, as YAML.", HelpName = "FILE" };
    private readonly Option<bool> _chaos =
        new("--chaos") { Description = "Random faults from --seed, on a random mesh unless you give one." };
    private readonly Option<int?> _seeds =
        new("--seeds") { Description = "With --chaos: run this many seeds, from --seed on.", HelpName = "N" };
    private readonly Option<bool> _whole =
        new("--whole-nodes") { Description = "Run each node's reconnection too, as outputs and direct links always do." };
    private readonly Option<string?> _report =
        new("--report") { Description = "Write the run's figures as one page.", HelpName = "FILE.html" };
    private readonly Option<string?> _plot =
        new("--plot") { Description = "Write the same figures as one picture.", HelpName = "FILE.svg" };
    private readonly Option<bool> _json = Options.Json();

    public static Command Create()
    {
        var self = new SimulateCommand();
        var command =
            new Command("simulate", "Run a mesh on a virtual clock and network, and measure its error and its messages.");
        self._run.AddTo(command);
        Array.ForEach<Option>(
            [
                self._law, self._tolerance, .. self._paper.All, self._faults, self._whole, self._chaos, self._seeds,
                .. self._trace.All, self._report, self._plot, self._json,
            ],
            command.Options.Add);
        command.SetAction((parsed, cancel) => Task.Run(() => self.Simulate(parsed, cancel), cancel));
        return command;
    }

    private int Simulate(ParseResult parsed, CancellationToken cancel)
    {
        _trace.Check(parsed);
        Require(parsed.GetValue(_seeds) is null || parsed.GetValue(_chaos), "--seeds needs --chaos.");
        if (!parsed.GetValue(_chaos))
        {
            return SimulateOne(parsed, Read(parsed), null, cancel);
        }

        Func<int, Run> runOf = ReadChaos(parsed);
        int seed = parsed.GetValue(_run.Seed) ?? 1;
        if (parsed.GetValue(_seeds) is not { } count)
        {
            Run run = runOf(seed);
            return SimulateOne(parsed, run, new Invariants(run), cancel);
        }

        Require(count is >= 1 and <= MostSeeds && seed <= int.MaxValue - count, $"--seeds must be from 1 to {MostSeeds}.");
        Require(
            !_trace.IsWanted(parsed) && parsed.GetValue(_report) is null && parsed.GetValue(_plot) is null,
            "--trace, --report and --plot are for one run: leave out --seeds.");
        IReadOnlyList<SeedResult> results;
        using (var progress = new ProgressLine("chaos"))
        {
            results = ChaosSweep.Run(runOf, seed, count, progress.Report, cancel);
        }

        return ChaosSummary.WriteSweep(results, parsed.GetValue(_json));
    }

    private static void Require(bool condition, string problem)
    {
        if (!condition)
        {
            throw new BadInputException(problem);
        }
    }

    private Run Read(ParseResult parsed)
    {
        Run run = _run.Read(parsed)(parsed.GetValue(_law), parsed.GetValue(_tolerance));
        run = _paper.ApplyTo(run, parsed) with { WholeNodes = parsed.GetValue(_whole) ? true : null };
        return parsed.GetValue(_faults) is { } path
            ? run with { Faults = [.. run.Faults, .. FaultFile.Read(path, run.Plan)] }
            : run;
    }

    private Func<int, Run> ReadChaos(ParseResult parsed)
    {
        if (_run.NamesAMesh(parsed))
        {
            Run own = Read(parsed);
            return seed => ChaosRun.Of(own, seed);
        }

        Option[] details = [_law, _tolerance, _faults, _whole, .. _paper.All];
        string? stray = _run.FirstDetail(parsed)
            ?? Array.Find(details, option => parsed.GetResult(option) is { Implicit: false })?.Name;
        Require(
            stray is null,
            $"--chaos by itself makes up the whole run from its seed. To set {stray}, give a mesh file or --data too.");
        return ChaosRun.Of;
    }

    private int SimulateOne(ParseResult parsed, Run run, Invariants? invariants, CancellationToken cancel)
    {
        Simulator.Check(run);
        OutputFile? report = OutputFile.At(parsed.GetValue(_report), _report.Name, ".html", ".htm");
        OutputFile? plot = OutputFile.At(parsed.GetValue(_plot), _plot.Name, ".svg");
        ReportRecorder? recorder = report is null && plot is null ? null : new ReportRecorder(run);
        RunResult result;
        using (var progress = new ProgressLine("simulating"))
        using (StreamWriter? trace = _trace.Open(parsed, [.. _run.Files(parsed), parsed.GetValue(_faults)]))
        {
            Observer?[] observers =
                [new Pacer(progress, run), trace is null ? null : _trace.Writer(parsed, trace, run), recorder, invariants];
            result = Simulator.Simulate(run, [.. observers.OfType<Observer>()], cancel);
        }

        string title = _run.NamesAMesh(parsed) ? _run.Title(parsed) : $"Chaos seed {run.Seed}";
        report?.Write(ReportPage.Html(title, run, result, recorder!));
        plot?.Write(ReportPlot.Svg(title, run, result, recorder!));
        if (invariants is not null)
        {
            return ChaosSummary.WriteOne(run, result, invariants.Verdict(result), parsed.GetValue(_json));
        }

        if (parsed.GetValue(_json))
        {
            JsonOutput.Write(result);
        }
        else
        {
            RunSummary.Write(Console.Out, run, result);
        }

        return ExitCode.Success;
    }
}
