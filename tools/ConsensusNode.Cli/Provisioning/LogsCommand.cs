using System.CommandLine;
using ConsensusNode.Common;
using ConsensusNode.Provisioning.Flashing;

namespace ConsensusNode.Cli.Provisioning;

internal sealed class LogsCommand : Command
{
    private readonly Option<string> _serial = Cli.Options.Value<string>("--serial", "PORT", "The board's serial port.");
    private readonly Option<int?> _baud =
        Cli.Options.Value<int?>("--baud", "N", $"{SerialLog.PicoBaud} for an ESP32-PICO. Default: {SerialLog.UsualBaud}.");

    public LogsCommand()
        : base("logs", "Show the log of a board that is plugged in over USB.")
    {
        Add(_serial);
        Add(_baud);
        SetAction(RunAsync);
    }

    private async Task<int> RunAsync(ParseResult parsed, CancellationToken cancel)
    {
        string port = parsed.GetValue(_serial) is { Length: > 0 } given
            ? given
            : throw new BadInputException($"Write: consensus logs --serial PORT. {SerialPorts.Describe()}");
        int baud = parsed.GetValue(_baud) ?? SerialLog.UsualBaud;
        if ((baud <= 0 ? "--baud must be above 0." : SerialPorts.Problem(port)) is { } problem)
        {
            throw new BadInputException(problem);
        }

        try
        {
            var log = new SerialLog(port, baud);
            await Task.Run(() => log.FollowAsync(Console.WriteLine, Console.Error.WriteLine, cancel), cancel);
        }
        catch (OperationCanceledException) when (cancel.IsCancellationRequested)
        {
            // Ctrl-C is how this command ends.
        }

        return ExitCode.Success;
    }
}
