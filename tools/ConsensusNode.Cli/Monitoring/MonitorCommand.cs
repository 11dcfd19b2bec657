using System.CommandLine;
using ConsensusNode.Cli.Hosting;
using ConsensusNode.Cli.Provisioning;
using ConsensusNode.Common.Plans;
using ConsensusNode.Dashboard;

namespace ConsensusNode.Cli.Monitoring;

internal static class MonitorCommand
{
    public static Command Create()
    {
        Argument<string> mesh = Options.Mesh();
        var dashboard = new DashboardArguments();
        var command =
            new Command("monitor", "Serve a live dashboard of a mesh, with its history and Prometheus metrics.") { mesh };
        dashboard.AddTo(command);
        command.SetAction((parsed, interrupted) => Lifetime.RunAsync(
            async () =>
            {
                string path = parsed.GetRequiredValue(mesh);
                var file = new MeshFileWatcher(path);
                MeshPlan plan = file.Load();
                await using DashboardServer server =
                    await dashboard.StartAsync(parsed, path, plan, MeshSecrets.Find(path), interrupted);
                await Lifetime.RunAllAsync(
                    null, interrupted, server.Completion.WaitAsync, stop => file.FollowAsync(server.Replan, Lifetime.Log, stop));
            },
            interrupted));
        return command;
    }
}
