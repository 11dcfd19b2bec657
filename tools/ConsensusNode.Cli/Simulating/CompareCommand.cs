using System.CommandLine;
using ConsensusNode.Common;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Simulation;
using ConsensusNode.Simulation.Comparison;

namespace ConsensusNode.Cli.Simulating;

internal sealed class CompareCommand
{
    private static readonly TimeSpan LongestDefaultSkip = TimeSpan.FromMinutes(5);

    private readonly RunArguments _run = new();
    private readonly Option<double?> _tolerance =
        new("--tolerance") { Description = "The tolerance that you have in mind. [0.1]", HelpName = "Q" };
    private readonly Option<double?> _error = new("--error")
    {
        Description = "Compare at this RMS error. [the field law's, at the tolerance]",
        HelpName = "E",
    };

    private readonly Option<string?> _methods =
        new("--methods") { Description = $"Besides the field law, only these: {MethodNames}.", HelpName = "A,B,…" };
    private readonly Option<string?> _report =
        new("--report") { Description = "Write the plot and every run as one page.", HelpName = "FILE.html" };
    private readonly Option<string?> _plot = new("--plot") { Description = "Write the plot by itself.", HelpName = "FILE.svg" };
    private readonly Option<bool> _json = Options.Json();

    private static string MethodNames => string.Join(", ", Enum.GetValues<MethodId>().Skip(1).Select(NameOf));

    public static Command Create()
    {
        var self = new CompareCommand();
        var command = new Command(
            "compare", "Run eight ways to track an average, a hub among them, on the same signals, and see what each costs.");
        self._run.AddTo(command);
        Array.ForEach<Option>([self._tolerance, self._error, self._methods, self._report, self._plot, self._json],
            command.Options.Add);
        command.SetAction(self.CompareAsync);
        return command;
    }

    private static string NameOf(MethodId method) => System.Text.Json.JsonNamingPolicy.CamelCase.ConvertName(method.ToString());

    private static MethodId[] ParseMethods(string? list) => list is null ? Enum.GetValues<MethodId>() :
    [
        .. list.Split(',', StringSplitOptions.TrimEntries).Select(name => Enum.GetValues<MethodId>().Cast<MethodId?>()
            .FirstOrDefault(method => $"{method}".Equals(name.Replace("-", ""), StringComparison.OrdinalIgnoreCase))
            ?? throw new BadInputException($"--methods names '{name}'. The methods are {MethodNames}.")),
    ];

    private async Task<int> CompareAsync(ParseResult parsed, CancellationToken cancel)
    {
        OutputFile? report = OutputFile.At(parsed.GetValue(_report), _report.Name, ".html", ".htm");
        OutputFile? plot = OutputFile.At(parsed.GetValue(_plot), _plot.Name, ".svg");
        MethodId[] methods = ParseMethods(parsed.GetValue(_methods));
        Func<Law?, double?, Run> runFor = _run.Read(parsed);
        Run field = runFor(Law.Field, parsed.GetValue(_tolerance));

        // A mesh starts once and runs for months, so its first moments must not decide the ranking.
        if (parsed.GetValue<TimeSpan?>("--skip") is null)
        {
            double skipMs = Math.Min(LongestDefaultSkip.TotalMilliseconds, field.Duration.TotalMilliseconds / 5);
            field = field with { Skip = TimeSpan.FromMilliseconds((long)skipMs) };
        }

        ComparisonResult result;
        using (var progress = new ProgressLine("comparing"))
        {
            var options = new ComparisonOptions(field, runFor(Law.Paper, parsed.GetValue(_tolerance)).Plan)
            {
                TargetError = parsed.GetValue(_error),
                Methods = methods,
                Progress = progress.Report,
            };
            result = await Comparer.RunAsync(options, cancel);
        }

        // With --json, a file that cannot be written must fail before the one document is printed.
        if (!parsed.GetValue(_json))
        {
            ComparisonSummary.Write(Console.Out, result);
        }

        report?.Write(ComparisonPage.Html(result, _run.Title(parsed)));
        plot?.Write(ComparisonPlot.Svg(result, _run.Title(parsed)));
        if (parsed.GetValue(_json))
        {
            JsonOutput.Write(result);
        }

        return ExitCode.Success;
    }
}
