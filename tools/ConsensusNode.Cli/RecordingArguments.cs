using System.CommandLine;
using System.Runtime.InteropServices;
using ConsensusNode.Common;
using ConsensusNode.Recordings;

namespace ConsensusNode.Cli;

/// <summary>--data and the flags that say how to read it, for every command that plays a recording.</summary>
internal sealed class RecordingArguments
{
    private readonly Option<string?> columns = Text(
        "--columns", "A,B,…", "The columns to use: nodes in a wide file; values, nodes or channels in a long one.");

    private readonly Option<TimeSpan?> interval =
        Options.Duration("--interval", "The time between rows, for a file without times.");
    private readonly Option<TimeSpan?> maxGap = Options.Duration("--max-gap", "A node relays once its last row is this old.");
    private readonly Option<bool> holdBlanks = new("--hold-blanks") { Description = "A blank cell keeps the last reading." };
    private readonly Option<string?> timeColumn = Text("--time-column", "NAME", "The column that holds the time.");
    private readonly Option<TimeSpan?> timeUnit =
        Options.Duration("--time-unit", "What 1 means in the time column, such as 1ms.");
    private readonly Option<string?> nodeColumn = Text("--node-column", "NAME", "The column that names each row's node.");
    private readonly Option<string?> dateOrder = Text("--date-order", "dmy|mdy|ymd", "How to read 01/02/03.")
        .AcceptOnlyFromAmong("dmy", "mdy", "ymd");
    private readonly Option<DecimalMark?> decimalMark =
        new("--decimal") { Description = "The decimal mark.", HelpName = "point|comma" };
    private readonly Option<string?> encoding = Text("--encoding", "NAME", "The file's code page, such as windows-1251.");
    private readonly Option<StrayRows?> strayRows =
        new("--stray-rows") { Description = "What to do with rows dated over a year from the rest.", HelpName = "drop|keep" };
    private readonly Option<bool> keepErrorCodes =
        new("--keep-error-codes") { Description = "Take 85, -127, -9999 and their like for readings." };

    public Option<string?> Data { get; } =
        Text("--data", "FILE", "A recording: CSV with a column for each sensor, or a row for each reading.");

    private Option[] Details =>
    [
        columns, interval, maxGap, holdBlanks, timeColumn, timeUnit, nodeColumn, dateOrder, decimalMark, encoding, strayRows,
        keepErrorCodes,
    ];

    public void AddTo(Command command)
    {
        command.Options.Add(Data);
        foreach (Option option in Details)
        {
            command.Options.Add(option);
        }
    }

    /// <summary>Reads the recording and prints its notes to standard error. Null without --data.</summary>
    public Recording? Read(ParseResult parsed)
    {
        if (parsed.GetValue(Data) is not { } path)
        {
            Option? stray = Details.FirstOrDefault(option => parsed.GetResult(option) is { Implicit: false });
            return stray is null ? null
                : throw new BadInputException($"{stray.Name} says how to read a recording: add --data FILE.");
        }

        Recording recording = ReadUnlessStopped(path, new RecordingOptions
        {
            Columns = parsed.GetValue(columns)?.Split(
                ',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries),
            Interval = parsed.GetValue(interval),
            MaxGap = parsed.GetValue(maxGap),
            HoldBlanks = parsed.GetValue(holdBlanks),
            TimeColumn = parsed.GetValue(timeColumn),
            TimeUnit = parsed.GetValue(timeUnit),
            NodeColumn = parsed.GetValue(nodeColumn),
            DateOrder = parsed.GetValue(dateOrder) switch
            {
                "dmy" => DateOrder.DayFirst,
                "mdy" => DateOrder.MonthFirst,
                "ymd" => DateOrder.YearFirst,
                _ => null,
            },
            DecimalMark = parsed.GetValue(decimalMark),
            Encoding = parsed.GetValue(encoding),
            StrayRows = parsed.GetValue(strayRows),
            KeepErrorCodes = parsed.GetValue(keepErrorCodes),
        });
        foreach (string note in recording.Notes)
        {
            Console.Error.WriteLine($"note: {note}");
        }

        return recording;
    }

    /// <summary>A large file takes a while, and reading leaves nothing to tidy up, so a signal simply abandons it.</summary>
    private static Recording ReadUnlessStopped(string path, RecordingOptions options)
    {
        var stopped = new TaskCompletionSource<Recording>();
        void Stop(PosixSignalContext signal)
        {
            signal.Cancel = true;
            stopped.TrySetCanceled();
        }

        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
        return Task.WhenAny(Task.Run(() => RecordingReader.Read(path, options)), stopped.Task).Unwrap().GetAwaiter().GetResult();
    }

    private static Option<string?> Text(string name, string helpName, string description) =>
        new(name) { Description = description, HelpName = helpName };
}
