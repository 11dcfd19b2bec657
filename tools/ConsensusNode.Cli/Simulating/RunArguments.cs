using System.CommandLine;
using ConsensusNode.Common;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Planning;
using ConsensusNode.Recordings;
using ConsensusNode.Simulation;
using ConsensusNode.Simulation.Signals;

namespace ConsensusNode.Cli.Simulating;

/// <summary>The mesh, its signals and its network: what every command that simulates is told.</summary>
internal sealed class RunArguments
{
    private readonly Argument<string?> _mesh = new("MESH") { Description = "A mesh file.", Arity = ArgumentArity.ZeroOrOne };
    private readonly RecordingArguments _recording = new();
    private readonly Option<string?> _scenario =
        Options.Value<string?>("--scenario", "paper", "The paper's signals and parameters, on its graph or a mesh file's.")
            .AcceptOnlyFromAmong("paper");

    private readonly Option<int?> _degree =
        new("--degree") { Description = "Links per node, for a recording without a mesh file. [3]", HelpName = "N" };
    private readonly Option<TimeSpan?> _tick = FineDuration.Option("--tick", "The sample period. [250ms]");
    private readonly Option<TimeSpan?> _delay = Options.Duration("--delay", "Each message takes 0.5 to 1.5 times this. [200ms]");
    private readonly Option<TimeSpan?> _assumeDelay =
        Options.Duration("--assume-delay", "Plan the nodes for this delay, not the true one.");
    private readonly Option<double> _loss = new("--loss") { Description = "The share of messages lost, 0 to 1.", HelpName = "P" };
    private readonly Option<TimeSpan?> _heartbeat = Options.Duration("--heartbeat", "A healthy node's longest silence. [60s]");
    private readonly Option<TimeSpan?> _duration =
        Options.Duration("--duration", "How long to simulate. [the recording's length, or 1h]");
    private readonly Option<TimeSpan?> _skip = Options.Duration("--skip", "Leave this much of the start out of the figures.");
    private readonly Option<double?> _outlier =
        Options.Value<double?>("--outlier", "X", "Set a reading aside while it is this far from the others; 0 sets none aside.");
    private readonly Option<TimeSpan?> _hold =
        Options.Duration("--hold", "How long a node that is cut off keeps its last estimate. [10m]");
    private readonly Option<bool> _direct =
        new("--direct") { Description = "Link directly, in datagrams, wherever there is no broker." };

    public Option<int?> Seed { get; } = new("--seed") { Description = "The same seed gives the same run. [1]", HelpName = "N" };

    private Option[] Details =>
        [_scenario, _degree, _tick, _delay, _assumeDelay, _loss, _heartbeat, _outlier, _hold, _direct, _duration, _skip];

    public void AddTo(Command command)
    {
        command.Arguments.Add(_mesh);
        _recording.AddTo(command);
        Array.ForEach([.. Details, Seed], command.Options.Add);
    }

    /// <summary>Whether the user has said what to simulate.</summary>
    public bool NamesAMesh(ParseResult parsed) =>
        parsed.GetValue(_mesh) is not null || parsed.GetValue(_recording.Data) is not null
        || parsed.GetValue(_scenario) is not null;

    /// <summary>What is simulated, for the heading of a page.</summary>
    public string Title(ParseResult parsed) =>
        Path.GetFileName(parsed.GetValue(_recording.Data) ?? parsed.GetValue(_mesh)) ?? "the paper's scenario";

    /// <summary>The mesh file and the recording, where they are given.</summary>
    public string?[] Files(ParseResult parsed) => [parsed.GetValue(_mesh), parsed.GetValue(_recording.Data)];

    /// <summary>The first flag given that shapes a run, if any.</summary>
    public string? FirstDetail(ParseResult parsed) =>
        Details.FirstOrDefault(option => parsed.GetResult(option) is { Implicit: false })?.Name;

    /// <summary>
    /// Reads the user's files, and returns what makes the run for a law and a tolerance (null: the mesh's own).
    /// </summary>
    public Func<Law?, double?, Run> Read(ParseResult parsed)
    {
        string? mesh = parsed.GetValue(_mesh);
        bool paper = parsed.GetValue(_scenario) is not null;
        if (!NamesAMesh(parsed) || (paper && parsed.GetValue(_recording.Data) is not null))
        {
            throw new BadInputException(paper
                ? "--scenario paper brings its own mesh and signals: leave out --data."
                : "say what to simulate: a mesh file, --data FILE, or --scenario paper.");
        }

        if (parsed.GetValue(_degree) is not null && (paper || mesh is not null))
        {
            throw new BadInputException("--degree is for a recording by itself: a mesh file or a scenario has its own links.");
        }

        if (!paper && parsed.GetValue(_tick) < TimeSpan.FromMilliseconds(1))
        {
            throw new BadInputException("the tick must be from 1ms to 10s. Only --scenario paper takes a finer one.");
        }

        if (parsed.GetValue(_outlier) is { } outlier && outlier is not (>= 0 and <= 1e9))
        {
            throw new BadInputException("--outlier is a distance in the channel's unit, from 0 to 1e9.");
        }

        Recording? recording = _recording.Read(parsed);
        HashSet<string> noted = [];
        return (law, tolerance) =>
        {
            var settings = new PlanOverrides
            {
                Law = law,
                Tolerance = tolerance is null or (>= 0.00001 and <= 1e6)
                    ? tolerance
                    : throw new BadInputException("--tolerance must be from 0.00001 to 1000000."),
                Tick = parsed.GetValue(_tick) is { } tick && !paper
                    ? TimeSpan.FromMilliseconds(Math.Round(tick.TotalMilliseconds))
                    : parsed.GetValue(_tick),
                Delay = parsed.GetValue(_assumeDelay) ?? parsed.GetValue(_delay),
                Heartbeat = parsed.GetValue(_heartbeat),
                Outlier = parsed.GetValue(_outlier),
                Hold = parsed.GetValue(_hold),
                Direct = parsed.GetResult(_direct) is { Implicit: false } ? parsed.GetValue(_direct) : null,
            };
            Run run = paper ? (mesh is null ? PaperScenario.Of(settings) : PaperScenario.Of(settings, MeshPlanner.Load(mesh)))
                : mesh is null ? RecordedRun.Of(recording!, settings, parsed.GetValue(_degree) ?? PlanOptions.DefaultDegree)
                : recording is null ? PlannedRun.Of(MeshPlanner.Load(mesh, settings))
                : RecordedRun.Of(recording, MeshPlanner.Load(mesh, settings), Note);
            return run with
            {
                Delay = parsed.GetValue(_delay) ?? (parsed.GetValue(_assumeDelay) is null ? run.Delay : UsualDelay(mesh, paper)),
                Loss = parsed.GetValue(_loss),
                Duration = parsed.GetValue(_duration) ?? run.Duration,
                Skip = parsed.GetValue(_skip) ?? TimeSpan.Zero,
                Seed = parsed.GetValue(Seed) ?? run.Seed,
            };
        };

        void Note(string note)
        {
            lock (noted)
            {
                Console.Error.Write(noted.Add(note) ? $"note: {note}{Environment.NewLine}" : "");
            }
        }
    }

    private static TimeSpan UsualDelay(string? mesh, bool paper) =>
        TimeSpan.FromMilliseconds(paper ? 0 : (mesh is null ? new NodeConfig() : MeshPlanner.Load(mesh).Nodes[0].Config).DelayMs);
}
