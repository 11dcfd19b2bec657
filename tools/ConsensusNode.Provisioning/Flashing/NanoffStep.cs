using System.Text.RegularExpressions;
using ConsensusNode.Common.Observation;

namespace ConsensusNode.Provisioning.Flashing;

/// <summary>One run of nanoff. Its flags and messages are those of <see cref="Nanoff.CheckedVersion"/>.</summary>
/// <param name="HiddenFailure">
/// Given the output of a run that exited 0, what went wrong all the same; null if nothing did.
/// </param>
/// <param name="Attempts">More than one where the board may still be starting.</param>
internal sealed partial record NanoffStep(
    string Title, IReadOnlyList<string> Arguments, Func<string, string?> HiddenFailure, int Attempts)
{
    public string CommandLine => string.Join(' ', Arguments.Select(a => a.Contains(' ') ? $"\"{a}\"" : a).Prepend("nanoff"));

    /// <summary>Asks the chip's bootloader what it is. nanoff names the chip only from normal verbosity up.</summary>
    public static NanoffStep Identify(FlashOptions options) =>
        On(options.SerialPort, "Identify the board", ["--platform", "esp32", "--identifyfirmware", .. Baud(options)], _ => null);

    /// <summary>The same, but nanoff first writes a test program over the board's own.</summary>
    public static NanoffStep FindPsram(FlashOptions options) => On(
        options.SerialPort,
        "Look for PSRAM",
        ["--platform", "esp32", "--identifyfirmware", "--checkpsram", .. Baud(options)],
        _ => null);

    /// <param name="target">Null leaves it to nanoff.</param>
    /// <param name="version">Null takes the latest.</param>
    public static NanoffStep Runtime(FlashOptions options, string? target, string? version)
    {
        List<string> arguments = ["--update", .. target is null ? ["--platform", "esp32"] : new[] { "--target", target }];
        arguments.AddRange(version is null ? ["--masserase"] : ["--fwversion", version, "--masserase"]);
        arguments.AddRange(Baud(options));
        arguments.AddRange(options.RuntimeArchive is string archive ? ["--fromarchive", "--archivepath", archive] : []);

        // At normal verbosity nanoff moves the console's cursor after writing, which fails when its output is captured.
        arguments.AddRange(["--verbosity", "minimal"]);
        return On(options.SerialPort, "Erase the board and install the runtime", arguments, NothingDone);
    }

    /// <summary>
    /// A flash can report success and leave the old runtime, and a wrong runtime ignores the image without a word.
    /// </summary>
    public static NanoffStep CheckRuntime(string port) =>
        On(port, "Check that the runtime fits the program", ["--nanodevice", "--devicedetails"], Misfit, attempts: 3);

    /// <summary>
    /// Given only this job, nanoff prints "No operation was performed" and then does it, so that is no failure here.
    /// </summary>
    public static NanoffStep Wifi(string port, string file) =>
        On(port, "Store the Wi-Fi network", ["--networkdeployment", file], _ => null);

    public static NanoffStep Settings(string port, string file) =>
        On(port, "Store the node's settings", ["--filedeployment", file], output =>
            FailedCopy().IsMatch(output) ? "the file was not copied to the board" : NothingDone(output));

    /// <summary>
    /// With --nanodevice the board says where the image goes; --target assumes an address that is wrong for some chips.
    /// Below normal verbosity, nanoff exits 0 when this write fails.
    /// </summary>
    public static NanoffStep Image(string port, string image) =>
        On(port, "Install the program and restart", ["--nanodevice", "--deploy", "--image", image], NothingDone);

    /// <summary>Those that the output of <see cref="CheckRuntime"/> lists.</summary>
    public static List<(string Name, string Checksum)> NativeAssemblies(string details) =>
        [.. NativeAssembly().Matches(details).Select(found => (found.Groups[1].Value, found.Groups[2].Value))];

    private static string[] Baud(FlashOptions options) => options.Baud is int baud ? ["--baud", $"{baud}"] : [];

    private static NanoffStep On(
        string port, string title, IEnumerable<string> arguments, Func<string, string?> hiddenFailure, int attempts = 1) =>
        new(title, [.. arguments, "--serialport", port, "--suppressnanoffversioncheck"], hiddenFailure, attempts);

    private static string? NothingDone(string output) =>
        output.Contains("No operation was performed", StringComparison.Ordinal) ? "nanoff did nothing" : null;

    private static string? Misfit(string details)
    {
        List<(string Name, string Checksum)> present = NativeAssemblies(details);
        List<string> lacking =
            [.. RuntimeNeeds.Checksums.Keys.Except(present.Select(has => has.Name)), .. RuntimeNeeds.Conflicts(present)];
        return present.Count == 0 || lacking.Count == 0 ? null
            : $"the board's runtime, {ClrVersion().Match(details).Groups[1].Value}, lacks the program's version of "
                + $"{Wording.List(lacking)}. Without --keep-runtime and --runtime-version, flash looks for one that fits. "
                + RuntimeNeeds.Remedy;
    }

    [GeneratedRegex(@"(\S+) v[\d.]+, checksum (0x[0-9A-F]{8})")]
    private static partial Regex NativeAssembly();

    [GeneratedRegex(@"CLR Version:\s*(\d+(?:\.\d+)+)")]
    private static partial Regex ClrVersion();

    [GeneratedRegex("(Error|Exception) deploying")]
    private static partial Regex FailedCopy();
}
