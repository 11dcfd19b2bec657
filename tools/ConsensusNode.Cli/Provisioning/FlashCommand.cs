using System.CommandLine;
using ConsensusNode.Common;
using ConsensusNode.Common.Plans;
using ConsensusNode.Core.Network;
using ConsensusNode.Hosting;
using ConsensusNode.Planning;
using ConsensusNode.Provisioning.Flashing;

namespace ConsensusNode.Cli.Provisioning;

internal sealed class FlashCommand : Command
{
    private readonly Argument<string?> _mesh = new("MESH") { Description = "The mesh file.", Arity = ArgumentArity.ZeroOrOne };
    private readonly Argument<string[]> _names =
        new("NAME") { Description = "The node that this board becomes. With several, it asks for each board in turn." };
    private readonly Option<bool> _all = new("--all") { Description = "Every node that can be a board, asking for each." };
    private readonly Option<string> _serial = Flag<string>("--serial", "PORT", "The board's serial port.");
    private readonly Option<bool> _listPorts = new("--list-ports") { Description = "List this computer's serial ports." };
    private readonly Option<bool> _dryRun = new("--dry-run") { Description = "Only print the steps, with secrets masked." };
    private readonly Option<string> _wifi = Flag<string>("--wifi", "NAME", "The Wi-Fi network. Asks for its password.");
    private readonly Option<string[]> _brokers = Flag<string[]>("--broker", "URL", "The broker's address as the board sees it.");
    private readonly Option<string> _target = Flag<string>("--target", "NAME", "Such as ESP32_S3_QUAD. Default: by the chip.");
    private readonly Option<string> _version =
        Flag<string>("--runtime-version", "V", "The runtime's build. Default: one that fits the program.");
    private readonly Option<string> _archive =
        Flag<string>("--runtime-archive", "DIR", "Take the runtime from nanoff's archive.");
    private readonly Option<bool> _keepRuntime = new("--keep-runtime") { Description = "Do not erase, or install the runtime." };
    private readonly Option<string> _image = Flag<string>("--image", "FILE", "A built image, in place of the tool's own.");
    private readonly Option<int?> _baud = Flag<int?>("--baud", "N", "A slower rate for installing the runtime, such as 115200.");
    private readonly Option<string> _led = Flag<string>("--led", "GPIO", "The status LED's GPIO, or none.");
    private readonly Option<TimeSpan?> _wait =
        Cli.Options.Duration("--wait", "How long the node may take to appear; 0 needs no broker. Default: 90s.");

    public FlashCommand()
        : base("flash", "Install the runtime, the program and a node's settings on an ESP32 over USB.")
    {
        Add(_mesh);
        Add(_names);
        Option[] options =
        [
            _serial, _all, _listPorts, _dryRun, _wifi, _brokers, _target, _version, _archive, _keepRuntime, _image, _baud, _led,
            _wait,
        ];
        Array.ForEach(options, Add);
        SetAction(RunAsync);
    }

    private static Option<T> Flag<T>(string name, string helpName, string description) =>
        new(name) { Description = description, HelpName = helpName };

    private static string[] Boards(MeshPlan plan) => plan.Nodes.Any(BoardSettings.CanBeBoard)
        ? [.. plan.Nodes.Where(BoardSettings.CanBeBoard).Select(node => node.Name)]
        : throw new BadInputException("No node of this mesh can be a board: each uses a file, a topic or a recording.");

    private static async Task FlashAsync(
        Flasher flasher, string meshPath, string[] names, bool box, WifiPrompt prompt, CancellationToken cancel)
    {
        WifiNetwork wifi = prompt.Find();
        async Task FlashOneAsync(string name)
        {
            bool seen = await flasher.RunAsync(name, wifi, Console.Out, cancel);
            if (seen)
            {
                prompt.KeepIfNew(Secrets.PathFor(meshPath));
            }

            Console.WriteLine($"{name} is {(seen ? "on the broker" : "flashed")}.");
        }

        if (!box)
        {
            await FlashOneAsync(names[0]);
        }
        else if (await new BoardBox(Console.In, Console.Out, Console.Error).FlashAsync(names, FlashOneAsync, cancel)
            is { Count: > 0 } left)
        {
            throw new JobFailedException(
                $"{left.Count} of {names.Length} boards were not flashed. To go on, give these names: {string.Join(' ', left)}");
        }

        Console.WriteLine($"When every board is flashed, run: consensus provision {meshPath}");
    }

    private async Task<int> RunAsync(ParseResult parsed, CancellationToken cancel)
    {
        if (parsed.GetValue(_listPorts))
        {
            Console.WriteLine(SerialPorts.Describe());
            return ExitCode.Success;
        }

        string[] names = [.. (parsed.GetValue(_names) ?? []).Distinct()];
        bool all = parsed.GetValue(_all);
        if ((parsed.GetValue(_mesh), parsed.GetValue(_serial)) is not (string path, { Length: > 0 } port)
            || all != (names.Length == 0))
        {
            throw new BadInputException(
                $"Write: consensus flash MESH NAME --serial PORT, with one or more names or --all. {SerialPorts.Describe()}");
        }

        MeshPlan plan = MeshPlanner.Load(path);
        names = all ? Boards(plan) : names;
        bool box = all || names.Length > 1;
        Secrets secrets = Secrets.Find(path);
        if (Secrets.ExposureWarning(path) is { } exposure)
        {
            Console.Error.WriteLine($"warning: {exposure}");
        }

        // A dry run shows a key that it does not save.
        bool needsKey = secrets.DirectKey is null && plan.Nodes.Any(node => node.Config.Direct);
        FlashOptions options = ReadOptions(parsed, port);
        Flasher NewFlasher(byte[]? key) =>
            new(plan, secrets with { DirectKey = key }, options, Nanoff.Find(), RuntimeChooser.FromEnvironment());
        Flasher flasher = NewFlasher(needsKey ? Secrets.NewDirectKey() : secrets.DirectKey);
        var prompt = new WifiPrompt(parsed.GetValue(_wifi), secrets.Wifi);
        if (parsed.GetValue(_dryRun))
        {
            Array.ForEach(names, name => flasher.Describe(name, prompt.Known, Console.Out));
            foreach (string obstacle in flasher.Obstacles(names, pluggedIn: !box))
            {
                Console.Error.WriteLine($"warning: a real run would stop. {obstacle}");
            }

            return ExitCode.Success;
        }

        flasher.Check(names, pluggedIn: !box);
        if (needsKey)
        {
            flasher = NewFlasher(Secrets.GetOrCreateDirectKey(Secrets.PathFor(path)).Key);
            Console.WriteLine($"The mesh's key for direct links is now in {Secrets.PathFor(path)}.");
        }

        await FlashAsync(flasher, path, names, box, prompt, cancel);
        return ExitCode.Success;
    }

    private FlashOptions ReadOptions(ParseResult parsed, string port)
    {
        var defaults = new FlashOptions(port);
        return defaults with
        {
            Target = parsed.GetValue(_target),
            RuntimeVersion = parsed.GetValue(_version) is not { } version ? null
                : Version.TryParse(version, out Version? number) && number.Revision >= 0 ? number.ToString()
                : throw new BadInputException($"--runtime-version has four numbers, as in {RuntimeNeeds.Release}.N."),
            RuntimeArchive = parsed.GetValue(_archive),
            KeepRuntime = parsed.GetValue(_keepRuntime),
            Image = parsed.GetValue(_image),
            Baud = parsed.GetValue(_baud) is not <= 0 and var baud
                ? baud
                : throw new BadInputException("--baud must be above 0."),
            BrokerUrls = [.. (parsed.GetValue(_brokers) ?? []).Select(BrokerUrl.Parse)],
            LedPin = parsed.GetValue(_led) switch
            {
                null => defaults.LedPin,
                "none" => NetworkSettings.NoLed,
                string text => byte.TryParse(text, out byte pin)
                    ? pin
                    : throw new BadInputException("--led is a GPIO's number, or none."),
            },
            Wait = parsed.GetValue(_wait) ?? defaults.Wait,
        };
    }
}
