using ConsensusNode.Hosting;

namespace ConsensusNode.Provisioning.Flashing;

/// <summary>Takes one board through nanoff's steps, each of which may depend on what the earlier ones found.</summary>
internal sealed class BoardWriter(
    Nanoff nanoff, FlashOptions options, BoardSettings settings, WifiNetwork wifi, TextWriter progress)
{
    private const int RuntimeSteps = 2;
    private const int ProgramSteps = 4;

    private int _stepsBegun;

    public BoardFacts Facts { get; private set; } = new();

    /// <summary>The steps for a dry run, with placeholders for what only the board can say.</summary>
    public static IEnumerable<NanoffStep> Preview(FlashOptions options, BoardFiles files, string image)
    {
        if (!options.KeepRuntime)
        {
            yield return NanoffStep.Identify(options);
            if (options.Target is null)
            {
                yield return NanoffStep.FindPsram(options) with { Title = "On a classic ESP32, look for PSRAM" };
            }

            yield return NanoffStep.Runtime(options, options.Target ?? "<target>", options.RuntimeVersion ?? "<fitting-build>");
        }

        yield return NanoffStep.CheckRuntime(options.SerialPort);
        yield return NanoffStep.Wifi(options.SerialPort, files.Network);
        yield return NanoffStep.Settings(options.SerialPort, files.Deployment);
        yield return NanoffStep.Image(options.SerialPort, image);
    }

    /// <summary>Changes nothing on the board.</summary>
    public Task IdentifyAsync(CancellationToken cancel) => StepAsync(NanoffStep.Identify(options), cancel);

    public async Task InstallRuntimeAsync(RuntimeChooser runtimes, CancellationToken cancel)
    {
        if (options.Target is null && Facts.MayHidePsram)
        {
            await RunAsync(NanoffStep.FindPsram(options), cancel);
        }

        string? target = options.Target ?? Facts.Target;
        string? version = options.RuntimeVersion ?? (target is null ? null
            : options.RuntimeArchive is { } archive ? RuntimeChooser.FromArchive(target, archive)
            : await runtimes.ChooseAsync(target, Warn, cancel));
        if (version is null)
        {
            Warn("no build of the runtime could be chosen, so nanoff's own is tried, and checked once it is installed");
        }
        else
        {
            Note($"{Facts.Chip ?? "The board"} gets the runtime {target} {version}");
        }

        await StepAsync(NanoffStep.Runtime(options, target, version), cancel);
    }

    /// <summary>The image goes last, because installing it restarts the board, which then finds its settings.</summary>
    /// <param name="restarting">Called just before that.</param>
    public async Task InstallProgramAsync(string image, Action restarting, CancellationToken cancel)
    {
        string details = await StepAsync(NanoffStep.CheckRuntime(options.SerialPort), cancel);
        if (NanoffStep.NativeAssemblies(details) is not { Count: > 0 } assemblies)
        {
            Warn("nanoff did not say which runtime the board has");
        }
        else if (settings.NeedsOneWire && assemblies.All(assembly => assembly.Name != "nanoFramework.Device.OneWire"))
        {
            Warn("this runtime has no OneWire, so the node will refuse its ds18b20: use a classic ESP32 or an S3");
        }

        DirectoryInfo folder = Directory.CreateTempSubdirectory("consensus-flash-");
        try
        {
            var files = new BoardFiles(folder.FullName);
            foreach ((string path, byte[] content) in files.Contents(wifi, settings.Write(Facts.Chip)))
            {
                PrivateFile.Replace(path, content);
            }

            await StepAsync(NanoffStep.Wifi(options.SerialPort, files.Network), cancel);
            await StepAsync(NanoffStep.Settings(options.SerialPort, files.Deployment), cancel);
        }
        finally
        {
            folder.Delete(recursive: true);
        }

        restarting();
        await StepAsync(NanoffStep.Image(options.SerialPort, image), cancel);
    }

    private Task<string> StepAsync(NanoffStep step, CancellationToken cancel)
    {
        progress.WriteLine($"[{++_stepsBegun}/{ProgramSteps + (options.KeepRuntime ? 0 : RuntimeSteps)}] {step.Title}");
        return RunAsync(step, cancel);
    }

    private async Task<string> RunAsync(NanoffStep step, CancellationToken cancel)
    {
        IEnumerable<string> secrets = settings.SecretTexts.Append(wifi.Password).OfType<string>().Where(text => text.Length > 0);
        string output = await nanoff.RunAsync(step, secrets, cancel);
        Facts = Facts.With(output);
        return output;
    }

    private void Warn(string warning) => Note($"warning: {warning}");

    private void Note(string text) => progress.WriteLine($"      {text}");
}
