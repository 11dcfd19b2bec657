using System.Diagnostics;
using ConsensusNode.Common;

namespace ConsensusNode.Provisioning.Flashing;

/// <summary>Finds and runs nanoFramework's flasher, and puts its failures into words.</summary>
internal sealed class Nanoff(string path)
{
    /// <summary>The release whose source the flags, JSON keys, messages and exit codes were read from.</summary>
    public const string CheckedVersion = "2.5.162";

    public const string Missing =
        "nanoff, nanoFramework's flasher, is missing. Install it with: "
        + $"dotnet tool install --global nanoff --version {CheckedVersion}";

    private static readonly TimeSpan LongestStep = TimeSpan.FromMinutes(10);
    private static readonly TimeSpan BootTime = TimeSpan.FromSeconds(2);

    private static readonly (int[] Codes, string Advice)[] Failures =
    [
        ([2000, 2001], "the runtime on the board does not answer: press the board's reset button and try again"),
        ([2002, 2003], "the board did not take it: press the board's reset button and try again"),
        ([4000], "the chip's bootloader does not answer: hold the BOOT button while this step starts, or try --baud 115200"),
        ([4001], "the runtime has no layout for this board's flash size"),
        ([4002, 4003, 4004], "the board's flash could not be erased, written or read: try another cable, or --baud 115200"),
        ([4005, 6000], "the port cannot be opened: close any serial monitor; on Linux, join the group dialout"),
        ([6002], "another nanoFramework program is using the port"),
        ([9000], $"this nanoff does not take these arguments; they suit version {CheckedVersion}"),
        ([9005], $"that build is not published for this target: see {RuntimeChooser.WebPage}, "
            + "then give --target or --runtime-version"),
        ([9006, 9007], "the runtime could not be downloaded: check the network, or give --runtime-archive"),
        ([9015], "the archive does not hold that runtime for this target"),
    ];

    /// <summary>Looks on the PATH and then among the user's .NET tools, which a new shell has yet to put on it.</summary>
    public static Nanoff? Find()
    {
        string name = OperatingSystem.IsWindows() ? "nanoff.exe" : "nanoff";
        string tools = Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".dotnet", "tools");
        string? found = (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
            .Append(tools)
            .Select(folder => Path.Combine(folder, name))
            .FirstOrDefault(File.Exists);
        return found is null ? null : new Nanoff(found);
    }

    /// <param name="secrets">Masked wherever nanoff's output is quoted.</param>
    /// <returns>What nanoff printed.</returns>
    public async Task<string> RunAsync(NanoffStep step, IEnumerable<string> secrets, CancellationToken cancel)
    {
        var start = new ProcessStartInfo(path, step.Arguments);

        // nanoff is built for .NET 8, which a computer with only this tool's .NET lacks.
        start.Environment.TryAdd("DOTNET_ROLL_FORWARD", "Major");
        for (int attempt = 1; ; attempt++)
        {
            ProgramResult result = await ChildProgram.RunAsync(start, LongestStep, cancel);
            string? failure = result.ExitCode == 0 ? step.HiddenFailure(result.Output) : Explain(result.ExitCode);
            if (failure is null)
            {
                return result.Output;
            }

            if (result.ExitCode == 0 || attempt == step.Attempts)
            {
                string said = secrets.Aggregate(result.LastLines(8), (text, secret) => text.Replace(secret, BoardFiles.Mask));
                throw new JobFailedException($"'{step.Title}' failed: {failure}.\n{step.CommandLine}\n{said}");
            }

            await Task.Delay(BootTime, cancel);
        }
    }

    // Unix keeps only the low byte of an exit code.
    private static string Explain(int exitCode) =>
        Failures.FirstOrDefault(failure => failure.Codes.Any(code => code == exitCode || code % 256 == exitCode)).Advice
        ?? $"nanoff exited with status {exitCode}";
}
