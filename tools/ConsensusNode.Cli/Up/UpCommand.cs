using System.CommandLine;
using ConsensusNode.Cli.Hosting;
using ConsensusNode.Cli.Monitoring;
using ConsensusNode.Cli.Provisioning;
using ConsensusNode.Common.Plans;
using ConsensusNode.Dashboard;
using ConsensusNode.Hosting;
using ConsensusNode.Provisioning.HomeAssistant;

namespace ConsensusNode.Cli.Up;

internal sealed class UpCommand : Command
{
    private readonly Argument<string> _mesh = Cli.Options.Mesh();
    private readonly Argument<string[]> _names =
        new("NAME") { Description = "The nodes to run here. Default: all that a computer can run, and that nobody else does." };
    private readonly Option<bool> _noBroker =
        new("--no-broker") { Description = "Wait for the mesh's broker, and never run one." };
    private readonly DashboardArguments _dashboard = new();
    private readonly BrokerArguments _broker = new();
    private readonly DiscoveryArguments _discovery = new();

    public UpCommand()
        : base("up", "Run this computer's share of a mesh: its broker, its nodes, provisioning and the dashboard.")
    {
        Add(_mesh);
        Add(_names);
        _dashboard.AddTo(this);
        Add(_noBroker);
        _broker.AddTo(this);
        _discovery.AddTo(this);
        SetAction((parsed, interrupted) => Lifetime.RunAsync(() => RunAsync(parsed, interrupted), interrupted));
    }

    private async Task RunAsync(ParseResult parsed, CancellationToken interrupted)
    {
        string path = parsed.GetRequiredValue(_mesh);
        var file = new MeshFileWatcher(path);
        MeshPlan plan = file.Load();
        Func<MeshPlan, DiscoverySync> discovery = _discovery.Read(parsed);
        EmbeddedBrokerOptions? broker =
            parsed.GetValue(_noBroker) ? null : _broker.Read(parsed, path) with { LogsConnections = false };

        await using LocalServices local =
            await LocalServices.StartAsync(path, plan, parsed.GetValue(_names) ?? [], broker, interrupted);
        await using DashboardServer dashboard = await _dashboard.StartAsync(parsed, path, plan, local.Secrets, interrupted);
        Console.WriteLine($"Each change that you save to {path} is applied.");
        var keeper = new MeshKeeper(path, local, discovery, dashboard.Replan);
        await Lifetime.RunAllAsync(
            null,
            interrupted,
            local.Completion.WaitAsync,
            dashboard.Completion.WaitAsync,
            keeper.RunAsync,
            stop => file.FollowAsync(keeper.Want, Lifetime.Log, stop));
    }
}
