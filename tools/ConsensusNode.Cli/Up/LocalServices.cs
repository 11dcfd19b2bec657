using System.Net;
using ConsensusNode.Cli.Hosting;
using ConsensusNode.Cli.Provisioning;
using ConsensusNode.Common;
using ConsensusNode.Common.Observation;
using ConsensusNode.Common.Plans;
using ConsensusNode.Hosting;
using ConsensusNode.Provisioning.Mosquitto;

namespace ConsensusNode.Cli.Up;

/// <summary>The broker and the nodes that run on this computer, and the secrets that they need.</summary>
internal sealed class LocalServices : IAsyncDisposable
{
    private readonly string _meshPath;
    private readonly EmbeddedBroker? _broker;
    private readonly NodeChoice _choice;
    private readonly HostedMesh _nodes;
    private List<string> _names = [];

    private LocalServices(string meshPath, MeshPlan plan, Secrets secrets, EmbeddedBroker? broker, NodeChoice choice)
    {
        (_meshPath, Plan, Secrets, _broker, _choice) = (meshPath, plan, secrets, broker, choice);
        _nodes = HostedMesh.Start(plan, new HostingOptions
        {
            Names = [],
            Secrets = secrets,
            StateFolder = StateFolderOf(meshPath),
            Log = (node, line) => Lifetime.Log($"{node}: {line}"),
        });
    }

    /// <summary>The plan that they run.</summary>
    public MeshPlan Plan { get; private set; }

    public Secrets Secrets { get; private set; }

    /// <summary>Ends with the error that stopped the nodes.</summary>
    public Task Completion => _nodes.Completion;

    /// <summary>Starts the broker, if it is wanted. The nodes start with <see cref="RunAsync"/>.</summary>
    /// <param name="broker">How a broker would run, but for its address and accounts; null for none.</param>
    public static async Task<LocalServices> StartAsync(
        string meshPath, MeshPlan plan, IReadOnlyList<string> names, EmbeddedBrokerOptions? broker, CancellationToken cancel)
    {
        var choice = new NodeChoice(names, StateFolderOf(meshPath), Lifetime.Log);
        choice.Check(plan);
        Secrets secrets = MeshSecrets.Find(meshPath);
        if (broker is null || await LocalBroker.FindWantedAsync(plan, cancel) is not { } local)
        {
            return new LocalServices(meshPath, plan, secrets, null, choice);
        }

        int port = BrokerCommand.PortOf(local.Plan, tls: broker.CertificateFile is not null);
        bool needsAccounts = secrets.IsEmpty && !IPAddress.IsLoopback(local.Address) && !broker.AllowAnonymous;
        secrets = needsAccounts || secrets.Nodes.Count > 0 ? WithAccounts(meshPath, plan) : secrets;
        broker = broker with { Address = local.Address, Port = port, Secrets = secrets, Plan = plan };
        EmbeddedBroker running = await EmbeddedBroker.StartAsync(broker);
        Console.WriteLine($"The broker is at {BrokerUrl.Format(local.Plan.Url)}, {BrokerCommand.Terms(broker)}.");
        return new LocalServices(meshPath, plan, secrets, running, choice);
    }

    /// <summary>Runs this plan's nodes in place of the last one's. If it cannot, the nodes are left as they were.</summary>
    /// <param name="mesh">What the brokers show; null while none answers.</param>
    public async Task RunAsync(MeshPlan plan, MeshSnapshot? mesh)
    {
        if (MeshSecrets.EnsureDirectKey(_meshPath, plan) is { } made)
        {
            Lifetime.Log(made);
        }

        // Another broker's accounts are that broker's to give.
        Secrets secrets =
            _broker is not null && Secrets.Nodes.Count > 0 ? WithAccounts(_meshPath, plan) : Secrets.Find(_meshPath);
        List<string> names = _choice.Choose(plan, mesh);
        _broker?.Readmit(secrets, plan);
        try
        {
            await _nodes.UpdateAsync(plan, names, secrets);
        }
        catch (Exception error) when (error is BadInputException or JobFailedException)
        {
            _broker?.Readmit(Secrets, Plan);
            throw;
        }

        if (!names.SequenceEqual(_names))
        {
            Lifetime.Log($"this computer runs {(names.Count > 0 ? Wording.List(names) : "no node")}");
        }

        (Plan, Secrets, _names) = (plan, secrets, names);
    }

    /// <summary>Stops any node whose name a board has turned up with.</summary>
    public Task YieldToBoardsAsync(MeshSnapshot mesh) => _choice.YieldToBoards(mesh) ? RunAsync(Plan, mesh) : Task.CompletedTask;

    /// <summary>The node has run on this computer, and no process runs it here now.</summary>
    public bool HasStopped(string node) => _choice.HasRunHere(node) && !_choice.IsHeld(node);

    public async ValueTask DisposeAsync()
    {
        // The nodes go first, so that the broker hears and keeps their goodbyes.
        await _nodes.DisposeAsync();
        if (_broker is not null)
        {
            await _broker.DisposeAsync();
        }
    }

    private static string StateFolderOf(string meshPath) => Path.ChangeExtension(meshPath, ".state");

    private static Secrets WithAccounts(string meshPath, MeshPlan plan)
    {
        string path = Secrets.PathFor(meshPath);
        if (MeshAccounts.Complete(plan, path).Created > 0)
        {
            Lifetime.Log($"new accounts are in {path}: keep it private");
        }

        return Secrets.Find(meshPath);
    }
}
