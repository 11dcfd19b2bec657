using System.CommandLine;
using ConsensusNode.Common;
using ConsensusNode.Common.Plans;
using ConsensusNode.Dashboard;
using ConsensusNode.Hosting;
using ConsensusNode.Hosting.Demo;
using ConsensusNode.Planning;
using ConsensusNode.Recordings;

namespace ConsensusNode.Cli.Hosting;

internal sealed class DemoCommand
{
    private const string MeshName = "demo";
    private const int MaxNodes = 2000;
    private const double MaxSpeed = 1_000_000;

    private readonly RecordingArguments _recording = new();
    private readonly Option<int?> _nodes = Options.Value<int?>(
        "--nodes", "N", $"How many nodes. Default: {DemoSignals.DefaultNodes}, or one for each of the recording's sensors.");

    private readonly Option<double?> _tolerance =
        Options.Value<double?>("--tolerance", "Q", "How close to the true mean is close enough. Default: 0.1.");
    private readonly Option<double?> _speed =
        Options.Value<double?>("--speed", "X", "Play the data X times faster. The nodes keep real time.");
    private readonly Option<string?> _broker =
        Options.Value<string?>("--broker", "URL", "Use this MQTT broker in place of the embedded one.");
    private readonly Option<string?> _ca =
        Options.Value<string?>("--ca", "FILE", "The certificate that signed that broker's, for mqtts://.");
    private readonly Option<int?> _mqttPort = Options.Value<int?>(
        "--mqtt-port", "P", $"The embedded broker's port. Default: {BrokerUrl.PlainPort}, or any free one if that is taken.");

    private readonly Option<int?> _port = Options.Value<int?>(
        "--port", "P", $"The dashboard's port. Default: {DashboardOptions.DefaultPort}, or the next that is free.");

    private readonly Option<TimeSpan?> _duration = Options.Duration("--duration", "Stop after this long.");
    private readonly Option<bool> _noBrowser = new("--no-browser") { Description = "Do not open the dashboard in a browser." };

    public static Command Create()
    {
        var demo = new DemoCommand();
        var command = new Command("demo", "Watch a mesh of nodes agree, on this computer and over real MQTT.")
        {
            demo._nodes, demo._tolerance, demo._speed, demo._broker, demo._ca, demo._mqttPort,
            demo._port, demo._duration, demo._noBrowser,
        };
        demo._recording.AddTo(command);
        command.SetAction((parsed, interrupted) => Lifetime.RunAsync(() => demo.RunAsync(parsed, interrupted), interrupted));
        return command;
    }

    private static async Task<EmbeddedBroker> StartBrokerAsync(int? port)
    {
        try
        {
            return await EmbeddedBroker.StartAsync(new EmbeddedBrokerOptions { Port = port ?? BrokerUrl.PlainPort });
        }
        catch (JobFailedException) when (port is null)
        {
            Console.Error.WriteLine($"note: port {BrokerUrl.PlainPort} is taken, so the demo's broker uses another.");
            return await EmbeddedBroker.StartAsync();
        }
    }

    private async Task RunAsync(ParseResult parsed, CancellationToken interrupted)
    {
        double speed = parsed.GetValue(_speed) ?? 1;
        if (speed is not (> 0 and <= MaxSpeed))
        {
            throw new BadInputException($"--speed must be more than 0 and at most {MaxSpeed}.");
        }

        BrokerPlan? outside = OutsideBroker(parsed);
        Account? account = outside is null ? null : Secrets.Find(null).Operator;
        Recording? recording = _recording.Read(parsed);
        MeshPlan plan = Plan(parsed, recording, ownsBroker: outside is null);

        await using DemoBroker? embedded = outside is null ? new(await StartBrokerAsync(parsed.GetValue(_mqttPort))) : null;
        plan = plan with { Brokers = [outside ?? embedded!.Plan] };
        await using DemoMesh demo = await DemoMesh.StartAsync(plan, recording, speed, account, embedded, interrupted);
        var screen = new DemoScreen(demo);
        var page = new DashboardOptions { Port = parsed.GetValue(_port), Account = account, Log = screen.Log };
        await using DashboardServer dashboard = await DashboardServer.StartAsync(plan, page, demo.Controls, interrupted);
        if (!parsed.GetValue(_noBrowser))
        {
            BrowserLauncher.Open(dashboard.Url);
        }

        await Lifetime.RunAllAsync(
            parsed.GetValue(_duration),
            interrupted,
            demo.Mesh.Completion.WaitAsync,
            dashboard.Completion.WaitAsync,
            stop => screen.RunAsync(dashboard, stop));
    }

    private BrokerPlan? OutsideBroker(ParseResult parsed)
    {
        Uri? url = parsed.GetValue(_broker) is { } text ? BrokerUrl.Parse(text) : null;
        string? ca = parsed.GetValue(_ca);
        return url is not null && parsed.GetValue(_mqttPort) is not null
                ? throw new BadInputException(
                    "--mqtt-port is for the embedded broker, which --broker replaces. Give the port in the URL.")
            : ca is not null && (url is null || !MqttConnector.UsesTls(url))
                ? throw new BadInputException("--ca is for a broker with TLS: add --broker mqtts://HOST.")
            : url is null ? null : new BrokerPlan(url, ca);
    }

    private MeshPlan Plan(ParseResult parsed, Recording? recording, bool ownsBroker)
    {
        int count = parsed.GetValue(_nodes) ?? recording?.Nodes.Count ?? DemoSignals.DefaultNodes;
        if (count is < 1 or > MaxNodes)
        {
            throw new BadInputException($"The demo runs 1 to {MaxNodes} nodes, not {count}. Choose how many with --nodes.");
        }

        if (count > recording?.Nodes.Count)
        {
            throw new BadInputException($"--nodes is {count}, but the recording has readings for {recording.Nodes.Count}.");
        }

        double tolerance = parsed.GetValue(_tolerance) ?? new PlanOptions().Channels[0].Tolerance;
        IReadOnlyList<ChannelPlan> channels = recording is null
            ? [new("temperature", tolerance, "°C")]
            : [.. NodeNames.From(recording.Channels).Select(name => new ChannelPlan(name, tolerance))];
        IReadOnlyList<string> names = recording is null
            ? DemoSignals.RoomNames(count)
            : NodeNames.From([.. recording.Nodes.Take(count)]);
        return MeshPlanner.Automatic(MeshName, names, new PlanOptions { Channels = channels, Direct = ownsBroker });
    }
}
