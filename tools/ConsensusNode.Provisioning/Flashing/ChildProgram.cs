using System.ComponentModel;
using System.Diagnostics;
using ConsensusNode.Common;

namespace ConsensusNode.Provisioning.Flashing;

/// <param name="Output">Standard output, then standard error.</param>
internal sealed record ProgramResult(int ExitCode, string Output)
{
    /// <summary>The end of the output, indented for quoting in an error.</summary>
    public string LastLines(int count) => string.Join('\n', Output
        .Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
        .Distinct()
        .TakeLast(count)
        .Select(line => "  | " + line));
}

internal static class ChildProgram
{
    /// <summary>Runs a program to its end, or ends it when the time is up or the user interrupts.</summary>
    public static async Task<ProgramResult> RunAsync(ProcessStartInfo start, TimeSpan limit, CancellationToken cancel)
    {
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        using Process process = Start(start);
        process.StandardInput.Close();
        try
        {
            Task<string[]> reading =
                Task.WhenAll(process.StandardOutput.ReadToEndAsync(cancel), process.StandardError.ReadToEndAsync(cancel));
            await Task.WhenAll(reading, process.WaitForExitAsync(cancel)).WaitAsync(limit, cancel);
            return new ProgramResult(process.ExitCode, string.Join('\n', await reading));
        }
        catch (TimeoutException error)
        {
            throw new JobFailedException(
                $"{start.FileName} had not finished after {Durations.Format(limit)}, and was stopped.", error);
        }
        finally
        {
            if (!process.HasExited)
            {
                process.Kill(entireProcessTree: true);
            }
        }
    }

    private static Process Start(ProcessStartInfo start)
    {
        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception error)
        {
            throw new JobFailedException($"{start.FileName} cannot be started: {error.Message}", error);
        }
    }
}
