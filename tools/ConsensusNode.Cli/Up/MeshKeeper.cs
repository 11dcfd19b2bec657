using System.Diagnostics;
using ConsensusNode.Cli.Hosting;
using ConsensusNode.Common;
using ConsensusNode.Common.Observation;
using ConsensusNode.Common.Plans;
using ConsensusNode.Hosting;
using ConsensusNode.Provisioning.HomeAssistant;
using ConsensusNode.Provisioning.Operating;

namespace ConsensusNode.Cli.Up;

/// <summary>
/// Keeps a mesh in line with its file: at the start, after each edit, and whenever a broker comes back, since it may have
/// lost what it retained.
/// </summary>
/// <param name="applied">Told each plan that has been taken up.</param>
internal sealed class MeshKeeper(
    string meshPath, LocalServices local, Func<MeshPlan, DiscoverySync> discovery, Action<MeshPlan> applied)
{
    private static readonly TimeSpan LookInterval = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan RetryDelay = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan RefusalInterval = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan AbsentBrokerInterval = TimeSpan.FromSeconds(30);

    // A node tries its broker again within half a minute.
    private static readonly TimeSpan ReturnTime = TimeSpan.FromSeconds(45);

    private readonly Stopwatch _sinceBrokerCame = Stopwatch.StartNew();
    private MeshPlan _wanted = local.Plan;
    private bool _hasStarted;
    private string? _complaint;

    // Why the first plan could not start. Every other failure is told and outlived.
    private Exception? _fatal;

    /// <summary>Takes the file's new plan, from any thread.</summary>
    /// <exception cref="BadInputException">It cannot be taken up while the command runs.</exception>
    public void Want(MeshPlan plan)
    {
        if (plan.Name != local.Plan.Name || !plan.Brokers.SequenceEqual(local.Plan.Brokers))
        {
            throw new BadInputException("The mesh's name or brokers have changed: restart this command to follow them.");
        }

        Volatile.Write(ref _wanted, plan);
    }

    /// <summary>Runs until it is cancelled. It fails only if the first plan's nodes cannot start.</summary>
    public async Task RunAsync(CancellationToken stop)
    {
        while (true)
        {
            MeshPlan plan = Volatile.Read(ref _wanted);
            try
            {
                await using MeshConnection mesh = await MeshConnection.OpenAsync(plan, local.Secrets.Operator, stop);
                await KeepAsync(plan, mesh, stop);
                if (HasLostBroker(mesh))
                {
                    _sinceBrokerCame.Restart();
                }
            }
            catch (JobFailedException error) when (error != _fatal)
            {
                _sinceBrokerCame.Restart();
                Complain(error.Message.ReplaceLineEndings(" "));

                // Nodes have their configurations stored, and may have direct links and outputs to look after meanwhile.
                await StartAnywayAsync(plan, null);
                await Task.Delay(RetryDelay, stop);
            }
        }
    }

    private static bool HasLostBroker(MeshConnection mesh) => mesh.Brokers.Any(broker => broker.Client.Closed.IsCompleted);

    private async Task KeepAsync(MeshPlan plan, MeshConnection mesh, CancellationToken stop)
    {
        var provisioner = new Provisioner(plan, mesh, discovery(plan));
        ProvisionReport changes = await provisioner.CompareAsync(stop);
        MeshSnapshot before = mesh.Snapshot();
        if (Leaving(before, changes) is { Count: > 0 } leaving)
        {
            Complain($"nothing was changed, since {meshPath} would remove {leaving.Count} running nodes: "
                + $"{Wording.List(leaving)}. If you mean that, run `consensus provision {meshPath}`");
            await StartAnywayAsync(plan, before);
            await WatchAsync(plan, mesh, RefusalInterval, stop);
        }
        else if (await TryRunAsync(plan, before))
        {
            applied(plan);
            Report(await provisioner.PublishAsync(changes, stop));
            bool someAreAway = mesh.Brokers.Count < plan.Brokers.Count;
            await WatchAsync(plan, mesh, someAreAway ? AbsentBrokerInterval : TimeSpan.MaxValue, stop);
        }
        else
        {
            await WatchAsync(plan, mesh, RefusalInterval, stop);
        }
    }

    // A broker that came back empty knows nothing of the nodes that have yet to reconnect, but the last plan does.
    private IReadOnlyList<string> Leaving(MeshSnapshot mesh, ProvisionReport changes)
    {
        List<string> unheard = [.. local.Plan.Nodes.Select(node => node.Name).Except(mesh.Nodes.Select(node => node.Name))];
        return Removal.Sweeping(mesh, MayBeReturning) is { Count: > 0 } running ? running
            : unheard.Count > 1 && changes.Changed > 0 ? unheard
            : [];
    }

    // Mosquitto publishes every will as it stops, so after a restart it shows running nodes as offline.
    private bool MayBeReturning(NodeView node) =>
        node.Condition == NodeCondition.Offline && _sinceBrokerCame.Elapsed < ReturnTime && !local.HasStopped(node.Name);

    private Task<bool> StartAnywayAsync(MeshPlan plan, MeshSnapshot? mesh) =>
        _hasStarted ? Task.FromResult(true) : TryRunAsync(plan, mesh);

    private async Task<bool> TryRunAsync(MeshPlan plan, MeshSnapshot? mesh)
    {
        try
        {
            await local.RunAsync(plan, mesh);
            _hasStarted = true;
            return true;
        }
        catch (Exception error) when (error is BadInputException or JobFailedException)
        {
            if (ReferenceEquals(plan, local.Plan) && !_hasStarted)
            {
                _fatal = error;
                throw;
            }

            Complain($"ignored a change to the mesh file: {error.Message}");
            Interlocked.CompareExchange(ref _wanted, local.Plan, plan);
            return false;
        }
    }

    // Returns when the file has changed, a broker has been lost, or the time is up.
    private async Task WatchAsync(MeshPlan plan, MeshConnection mesh, TimeSpan limit, CancellationToken stop)
    {
        var clock = Stopwatch.StartNew();
        while (ReferenceEquals(plan, Volatile.Read(ref _wanted)) && !HasLostBroker(mesh) && clock.Elapsed < limit)
        {
            await local.YieldToBoardsAsync(mesh.Snapshot());
            await Task.Delay(LookInterval, stop);
        }
    }

    private void Report(ProvisionReport report)
    {
        foreach (IGrouping<ChangeKind, string> nodes in report.Nodes.GroupBy(node => node.Change, node => node.Name))
        {
            if (nodes.Key != ChangeKind.None)
            {
                Lifetime.Log($"{(nodes.Key == ChangeKind.Remove ? "removed" : "provisioned")} {Wording.List([.. nodes])}");
            }
        }

        Complain(report.Warnings.Count > 0 ? string.Join(' ', report.Warnings) : null);
    }

    // What goes on being wrong is told once.
    private void Complain(string? complaint)
    {
        if (complaint is not null && complaint != _complaint)
        {
            Lifetime.Log(LogText.Printable(complaint));
        }

        _complaint = complaint;
    }
}
