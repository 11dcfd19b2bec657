using System.CommandLine;
using ConsensusNode.Cli.Provisioning;
using ConsensusNode.Common;
using ConsensusNode.Common.Observation;
using ConsensusNode.Common.Plans;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Hosting;
using ConsensusNode.Hosting.Nodes;

namespace ConsensusNode.Cli.Hosting;

internal static class NodeCommand
{
    private static readonly TimeSpan KeyCheckPeriod = TimeSpan.FromMilliseconds(250);

    public static Command Create()
    {
        Argument<string> mesh = Options.Mesh();
        var names = new Argument<string[]>("NAME") { Description = "The nodes to run. Default: all of them." };
        var state = new Option<string?>("--state")
        {
            Description = "Where the nodes store their configuration. Default: house.state, beside house.yaml.",
            HelpName = "FOLDER",
        };
        var wait = new Option<bool>("--wait") { Description = "Start even if no broker lets the nodes in yet, and keep trying." };
        Option<TimeSpan?> duration = Options.Duration("--duration", "Stop after this long.");
        var command = new Command("node", "Run nodes of a mesh on this computer. They are provisioned as boards are.")
        {
            mesh, names, state, wait, duration,
        };
        command.SetAction((parsed, interrupted) => Lifetime.RunAsync(
            async () =>
            {
                string path = parsed.GetRequiredValue(mesh);
                var file = new MeshFileWatcher(path);
                MeshPlan plan = file.Load();
                IReadOnlyList<NodePlan> nodes = Choose(plan, parsed.GetValue(names) ?? []);
                var options = new HostingOptions
                {
                    Names = [.. nodes.Select(node => node.Name)],
                    Secrets = MeshSecrets.Find(path),
                    StateFolder =
                        parsed.GetValue(state) is { Length: > 0 } folder ? folder : Path.ChangeExtension(path, ".state"),
                    Log = (node, line) => Lifetime.Log($"{node}: {line}"),
                };
                if (!parsed.GetValue(wait))
                {
                    await CheckBrokersAsync(plan, nodes, options, interrupted);
                }

                NotePins(nodes);
                await RunAsync(path, file, plan, options, parsed.GetValue(duration), interrupted);
            },
            interrupted));
        return command;
    }

    private static async Task RunAsync(
        string path, MeshFileWatcher file, MeshPlan plan, HostingOptions options, TimeSpan? duration,
        CancellationToken interrupted)
    {
        await using HostedMesh mesh = HostedMesh.Start(plan, options);
        Console.WriteLine($"Running {Wording.List(options.Names!)} of the mesh {plan.Name}. Press Ctrl-C to stop.");
        MeshPlan latest = plan;
        await Lifetime.RunAllAsync(
            duration,
            interrupted,
            mesh.Completion.WaitAsync,
            stop => new NodeReport(mesh).RunAsync(stop),
            stop => FollowKeyAsync(path, mesh, stop),
            stop => file.FollowAsync(Follow, Lifetime.Log, stop));

        void Follow(MeshPlan changed)
        {
            mesh.Rebind(changed);
            IEnumerable<string> known = latest.Nodes.Select(node => node.Name).Concat(options.Names!);
            List<string> added = [.. changed.Nodes.Where(CanReadHere).Select(node => node.Name).Except(known)];
            latest = changed;
            Lifetime.Log("the mesh file has changed" + (
                changed.Name != plan.Name || !changed.Brokers.SequenceEqual(plan.Brokers)
                    ? ": restart this command for its new name or brokers"
                : added.Count > 0 ? $": start another `consensus node` for {Wording.List(added)}, or restart this one"
                : ""));
        }
    }

    // Nodes that have stored a configuration with direct links have work to do without a broker.
    private static async Task CheckBrokersAsync(
        MeshPlan plan, IReadOnlyList<NodePlan> nodes, HostingOptions options, CancellationToken cancel)
    {
        try
        {
            await BrokerCheck.RunAsync(plan, nodes, options.Secrets, cancel);
        }
        catch (JobFailedException error) when (options.Secrets.DirectKey is not null
            && nodes.Any(node => node.Config.Direct && FolderStore.HasConfiguration(options.StateFolder!, node.Name)))
        {
            Console.Error.WriteLine($"warning: {error.Message} Meanwhile the nodes use direct links.");
        }
    }

    // `provision` makes the key, and is usually run after the nodes have started.
    private static async Task FollowKeyAsync(string path, HostedMesh mesh, CancellationToken stop)
    {
        DateTime seen = default;
        while (true)
        {
            DateTime stamp = File.GetLastWriteTimeUtc(Secrets.PathFor(path));
            try
            {
                if (stamp != seen && Secrets.Find(path).DirectKey is { } key)
                {
                    mesh.Nodes.ToList().ForEach(node => node.SetDirectKey(key));
                }
            }
            catch (BadInputException error)
            {
                Lifetime.Log($"ignored a change to the secrets file: {error.Message}");
            }

            seen = stamp;
            await Task.Delay(KeyCheckPeriod, stop);
        }
    }

    private static void NotePins(IEnumerable<NodePlan> nodes)
    {
        List<string> wired =
        [
            .. from node in nodes
               where node.Config.Outputs?.Any(output => output.Pin != OutputConfig.NoPin) == true
               select node.Name,
        ];
        if (wired.Count > 0)
        {
            Console.Error.WriteLine(
                $"note: {Wording.Sentence(wired, "has an output on a pin", "have outputs on pins")}, which only a board can "
                + "drive. Here the rule runs, and switches nothing.");
        }
    }

    private static IReadOnlyList<NodePlan> Choose(MeshPlan plan, string[] names)
    {
        IReadOnlyList<NodePlan> wanted = HostedMesh.Choose(plan, names.Length == 0 ? null : names);
        List<string> boards = [.. wanted.Where(node => !CanReadHere(node)).Select(node => node.Name)];
        if (boards.Count == 0)
        {
            return wanted;
        }

        string cause =
            Wording.Sentence(boards, "has a sensor that only a board can read", "have sensors that only a board can read");
        if (names.Length > 0)
        {
            throw new BadInputException(
                $"{cause}. Use `consensus flash`, or change the sensor to generated, a file, a recording or a topic.");
        }

        Console.Error.WriteLine(
            $"note: {cause}, so {(boards.Count == 1 ? "it relays" : "they relay")} here. "
            + "A real board of the same name would be pushed off the broker: if you have one, name the nodes to run.");
        return wanted;
    }

    private static bool CanReadHere(NodePlan node) =>
        node.Config.Sensor.Kind is SensorKind.None or SensorKind.Generated or SensorKind.External;
}
