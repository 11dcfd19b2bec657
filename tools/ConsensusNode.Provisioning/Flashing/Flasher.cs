using System.Text;
using ConsensusNode.Common;
using ConsensusNode.Common.Observation;
using ConsensusNode.Common.Plans;
using ConsensusNode.Hosting;

namespace ConsensusNode.Provisioning.Flashing;

/// <summary>Turns bare boards into nodes of one mesh.</summary>
/// <param name="nanoff">Null where it is not installed.</param>
internal sealed class Flasher(MeshPlan plan, Secrets secrets, FlashOptions options, Nanoff? nanoff, RuntimeChooser runtimes)
{
    // The node that each board has become, by its MAC address.
    private readonly Dictionary<string, string> _flashed = [];

    private string Image => options.Image ?? Firmware.ImagePath;

    /// <summary>Everything that would stop a real run, so that it can all be put right at once.</summary>
    /// <param name="pluggedIn">False if the user has yet to be asked for the first board, so its port may be absent.</param>
    public IReadOnlyList<string> Obstacles(IEnumerable<string> names, bool pluggedIn) =>
    [
        .. new[] { nanoff is null ? Nanoff.Missing : null, pluggedIn ? SerialPorts.Problem(options.SerialPort) : null }
            .OfType<string>()
            .Concat(names.SelectMany(name => SettingsOf(Node(name)).Obstacles))
            .Distinct(),
    ];

    /// <summary>Throws if there is an obstacle.</summary>
    public void Check(IEnumerable<string> names, bool pluggedIn)
    {
        if (string.Join('\n', Obstacles(names, pluggedIn)) is { Length: > 0 } obstacles)
        {
            throw nanoff is null ? new JobFailedException(obstacles) : new BadInputException(obstacles);
        }
    }

    /// <summary>The steps of a real run, with secrets masked. It touches nothing and needs nothing installed.</summary>
    /// <param name="wifi">Null if it is not known yet.</param>
    public void Describe(string name, WifiNetwork? wifi, TextWriter output)
    {
        var files = new BoardFiles(Path.Combine(Path.GetTempPath(), "consensus-flash-XXXXXX"));
        var shown = new WifiNetwork(wifi?.Name ?? "<asked for>", wifi is { Password: null or "" } ? null : BoardFiles.Mask);
        byte[] settings = SettingsOf(Node(name)).WriteMasked();
        output.WriteLine("Files, which only you can read and which are deleted afterwards:");
        foreach ((string path, byte[] content) in files.Contents(shown, settings))
        {
            output.WriteLine($"  {path}\n    {Encoding.UTF8.GetString(content)}");
        }

        List<string> steps = [];
        if (options.Image is null && !File.Exists(Image))
        {
            steps.Add($"Build the image\n     {Firmware.BuildCommandLine}");
        }

        steps.AddRange(BoardWriter.Preview(options, files, Image).Select(step => $"{step.Title}\n     {step.CommandLine}"));
        if (options.Wait > TimeSpan.Zero)
        {
            steps.Add($"Wait up to {Durations.Format(options.Wait)} for {name} on the broker");
        }

        output.WriteLine("Steps:");
        foreach ((int index, string step) in steps.Index())
        {
            output.WriteLine($"  {index + 1}. {step}");
        }
    }

    /// <summary>Flashes the board that is plugged in, after <see cref="Check"/>. It checks all it can before it erases.</summary>
    /// <returns>Whether the node was seen on a broker; false only if it was not waited for.</returns>
    public async Task<bool> RunAsync(string name, WifiNetwork wifi, TextWriter progress, CancellationToken cancel)
    {
        if (nanoff is null || !SerialPorts.Exists(options.SerialPort))
        {
            throw new JobFailedException(SerialPorts.Problem(options.SerialPort) ?? Nanoff.Missing);
        }

        NodePlan node = Node(name);
        BoardFiles.Check(wifi);
        await using Arrival? arrival =
            options.Wait > TimeSpan.Zero ? await Arrival.WatchAsync(plan, node, secrets.Operator) : null;
        if (options.Image is null)
        {
            await Firmware.EnsureBuiltAsync(progress, cancel);
        }

        Firmware.Check(Image);
        var board = new BoardWriter(nanoff, options, SettingsOf(node), wifi, progress);
        if (!options.KeepRuntime)
        {
            await board.IdentifyAsync(cancel);
            if (_flashed.TryGetValue(board.Facts.MacAddress ?? "", out string? earlier) && earlier != name)
            {
                throw new JobFailedException($"This is the board that has just become {earlier}. Plug in another.");
            }

            await board.InstallRuntimeAsync(runtimes, cancel);
        }

        await board.InstallProgramAsync(Image, () => arrival?.Expect(), cancel);
        if (board.Facts.MacAddress is { } address)
        {
            _flashed[address] = name;
        }

        if (arrival is null)
        {
            return false;
        }

        progress.WriteLine($"Waiting for {name} on the broker...");
        return await arrival.WaitAsync(options.Wait, cancel) ? true : throw new JobFailedException(
            $"The board is flashed, but {name} did not appear on the broker within {Durations.Format(options.Wait)}. "
            + $"Check the password of the Wi-Fi '{wifi.Name}', that it has 2.4 GHz, and that the broker is open to the network. "
            + $"`consensus logs --serial {options.SerialPort}` shows how far the board gets. After a correction, flash again "
            + "with --keep-runtime, and with --wifi to type another password.");
    }

    private NodePlan Node(string name) => plan.Nodes.FirstOrDefault(node => node.Name == name) ?? throw new BadInputException(
        $"The mesh has no node '{name}'. It has {Wording.List([.. plan.Nodes.Select(node => node.Name)])}.");

    private BoardSettings SettingsOf(NodePlan node) => new(plan, node, secrets, options);
}
