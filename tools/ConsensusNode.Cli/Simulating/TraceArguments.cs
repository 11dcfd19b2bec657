using System.CommandLine;
using ConsensusNode.Common;
using ConsensusNode.Simulation;
using ConsensusNode.Simulation.Measures;

namespace ConsensusNode.Cli.Simulating;

/// <summary>Where a run's trace goes, and what it holds.</summary>
internal sealed class TraceArguments
{
    private static readonly Dictionary<string, TraceColumns> ColumnsByName = Enum.GetValues<TraceColumns>()
        .Where(column => column != TraceColumns.None).ToDictionary(column => column.ToString().ToLowerInvariant());

    private readonly Option<string?> _path = Options.Value<string?>("--trace", "FILE", "Write readings and estimates as CSV.");
    private readonly Option<TimeSpan?> _every =
        FineDuration.Option("--trace-every", "The time between the trace's rows. [some 3,000 a node]");
    private readonly Option<string?> _with =
        Options.Value<string?>("--trace-with", "LIST", $"More columns for the trace: {string.Join(", ", ColumnsByName.Keys)}.");

    public Option[] All => [_path, _every, _with];

    public bool IsWanted(ParseResult parsed) => parsed.GetValue(_path) is not null;

    public void Check(ParseResult parsed)
    {
        if (!IsWanted(parsed) && Array.Find(All, option => parsed.GetResult(option) is { Implicit: false }) is { } stray)
        {
            throw new BadInputException($"{stray.Name} needs --trace FILE.");
        }

        Columns(parsed);
    }

    /// <param name="inputs">The files that the run reads.</param>
    /// <returns>Null if no trace is wanted.</returns>
    public StreamWriter? Open(ParseResult parsed, IEnumerable<string?> inputs)
    {
        if (parsed.GetValue(_path) is not { } path)
        {
            return null;
        }

        if (path.Length == 0 || inputs.OfType<string>().Select(Path.GetFullPath).Contains(Path.GetFullPath(path)))
        {
            throw new BadInputException(path.Length == 0
                ? "--trace needs the name of a file."
                : $"--trace would overwrite {path}, which this run reads.");
        }

        try
        {
            return new StreamWriter(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new BadInputException($"--trace {path} cannot be written: {error.Message}", error);
        }
    }

    public TraceWriter Writer(ParseResult parsed, TextWriter output, Run run) =>
        new(output, parsed.GetValue(_every) ?? TraceWriter.IntervalFor(run.Duration))
        {
            Columns = Columns(parsed),
            Slowdown = run.Slowdown,
        };

    private TraceColumns Columns(ParseResult parsed) =>
        (parsed.GetValue(_with) ?? "").Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            .Aggregate(TraceColumns.None, (columns, name) => columns | Column(name.ToLowerInvariant()));

    // "levels" and "gain" are taken too.
    private static TraceColumns Column(string name) =>
        ColumnsByName.Keys.FirstOrDefault(known => known.TrimEnd('s') == name.TrimEnd('s')) is { } found
            ? ColumnsByName[found]
            : throw new BadInputException($"--trace-with has no '{name}'. It takes {string.Join(", ", ColumnsByName.Keys)}.");
}
