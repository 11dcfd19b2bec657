using ConsensusNode.Common.Observation;
using ConsensusNode.Common.Plans;
using ConsensusNode.Dashboard.History;
using ConsensusNode.Dashboard.Live;
using ConsensusNode.Dashboard.Web;
using ConsensusNode.Hosting;
using Microsoft.AspNetCore.Builder;

namespace ConsensusNode.Dashboard;

/// <summary>Watches a mesh on its brokers, keeps its history and serves the page. It publishes nothing.</summary>
public sealed class DashboardServer : IAsyncDisposable
{
    private readonly HistoryDatabase _history;
    private readonly MeshWatcher _watcher;
    private readonly Sampler _sampler;
    private WebApplication? _web;

    private DashboardServer(MeshPlan plan, DashboardOptions options, IDemoControls? controls)
    {
        _history = HistoryDatabase.Open(options.HistoryFile, plan.Name, options.Retention);
        _watcher = new MeshWatcher(plan, options, DemoRoutes.BrokerOf(controls));
        _sampler = new Sampler(_watcher, _history, options.Clock, options.Log);
    }

    /// <summary>Where a browser on this computer finds the page.</summary>
    public Uri Url { get; private set; } = null!;

    /// <summary>Ends when the dashboard is disposed, or with the error that stopped it from updating.</summary>
    public Task Completion => _sampler.Running;

    /// <summary>Returns once the page is served. A broker that is away is retried for ever, and the page says so.</summary>
    /// <param name="controls">The demo's controls. Without them the page and its routes can change nothing.</param>
    public static async Task<DashboardServer> StartAsync(
        MeshPlan plan, DashboardOptions options, IDemoControls? controls = null, CancellationToken cancel = default)
    {
        options.Check();
        var server = new DashboardServer(plan, options, controls);
        try
        {
            (server._web, server.Url) = await WebServer.StartAsync(
                options,
                app =>
                {
                    new AccessGuard(options.Token, hasControls: controls is not null).Protect(app);
                    Assets.Map(app);
                    new MeshRoutes(server._sampler, controls, app.Lifetime.ApplicationStopping).Map(app);
                    new HistoryRoutes(new HistoryReader(server._history), server._sampler).Map(app);
                    DemoRoutes.Map(app, controls);
                },
                cancel);
            return server;
        }
        catch
        {
            await server.DisposeAsync();
            throw;
        }
    }

    /// <summary>The mesh as the page shows it, at most a second old.</summary>
    public MeshSnapshot Snapshot() => _sampler.Latest.Mesh;

    /// <summary>Shows the mesh against a new plan, which must have the same name and brokers.</summary>
    public void Replan(MeshPlan plan) => _watcher.Replan(plan);

    public async ValueTask DisposeAsync()
    {
        if (Interlocked.Exchange(ref _web, null) is { } web)
        {
            await web.StopAsync();
            await web.DisposeAsync();
        }

        await _sampler.DisposeAsync();
        await _watcher.DisposeAsync();
        _history.Dispose();
    }
}
