using ConsensusNode.Common;
using ConsensusNode.Common.Observation;
using ConsensusNode.Common.Plans;
using ConsensusNode.Core.Storage;
using ConsensusNode.Hosting.Direct;
using ConsensusNode.Hosting.Nodes;
using ConsensusNode.Hosting.Sources;

namespace ConsensusNode.Hosting;

/// <summary>Nodes of one mesh, running in this process: the firmware's own runtime, with one MQTT connection each.</summary>
public sealed class HostedMesh : IAsyncDisposable
{
    private static readonly TimeSpan FolderCheckPeriod = TimeSpan.FromSeconds(2);

    private readonly NodeHost _host;
    private readonly NodeLoop _loop;
    private readonly Timer _folderCheck;
    private volatile Roster _roster = new([]);
    private RecordingLibrary? _recordings;

    private HostedMesh(MeshPlan plan, HostingOptions options)
    {
        _host = new NodeHost(options, () => HostClock.NowMs * options.ClockRate, new DirectCommons(), HostClock.NowMs);
        Seat(plan, Prepare(plan, options.Names, options.Secrets), options.Secrets.DirectKey);
        _loop = new NodeLoop(() => _roster.Nodes, _host.Clock, options.ClockRate);
        _folderCheck = new Timer(
            _ => _roster.Nodes.Select(node => node.Files).OfType<FolderStore>().ToList().ForEach(folder => folder.Restore()),
            null,
            FolderCheckPeriod,
            FolderCheckPeriod);
    }

    public IReadOnlyList<HostedNode> Nodes => _roster.Nodes;

    /// <summary>Ends when the mesh is disposed, or with the error that stopped it.</summary>
    public Task Completion => _loop.Running;

    public HostedNode this[string name] => _roster.ByName[name];

    /// <summary>Returns at once. The nodes keep trying to reach their brokers for as long as they run.</summary>
    public static HostedMesh Start(MeshPlan plan, HostingOptions? options = null) => new(plan, options ?? new HostingOptions());

    /// <summary>Stops every node. Each says that it is going offline, and leaves its outputs off.</summary>
    public async ValueTask DisposeAsync()
    {
        // The loop stops first, or the last nodes would publish what they make of the others' going.
        _loop.Stop();
        await _loop.Running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await _folderCheck.DisposeAsync();
        await Task.WhenAll(Nodes.Select(node => node.ShutDownAsync()));
        Release(Nodes.Select(node => node.Files));
    }

    /// <summary>The nodes with these names, in the plan's order; all of them for null.</summary>
    internal static IReadOnlyList<NodePlan> Choose(MeshPlan plan, IReadOnlyList<string>? names)
    {
        List<string> known = [.. plan.Nodes.Select(node => node.Name)];
        if (names?.Except(known).FirstOrDefault() is { } stranger)
        {
            throw new BadInputException($"The mesh {plan.Name} has no node called '{stranger}'. It has {Wording.List(known)}.");
        }

        return names is null ? plan.Nodes : [.. plan.Nodes.IntersectBy(names, node => node.Name)];
    }

    /// <summary>
    /// Runs these nodes of a newer plan from now on. New ones start, those left out stop, and one whose brokers or account have
    /// changed restarts. The rest take their new sources, sinks and key without a break. Call it once at a time.
    /// </summary>
    /// <exception cref="BadInputException">A name, an account or a recording is wrong. Nothing has changed.</exception>
    /// <exception cref="JobFailedException">A new node's folder cannot be had. Nothing has changed.</exception>
    internal async Task UpdateAsync(MeshPlan plan, IReadOnlyList<string> names, Secrets secrets)
    {
        List<Place> places = Prepare(plan, names, secrets);
        HashSet<NodeAccess> wanted = [.. places.Select(place => place.Access)];
        List<HostedNode> leaving = [.. Nodes.Where(node => !wanted.Contains(node.Access))];
        await Task.WhenAll(leaving.Select(node => node.ShutDownAsync()));
        Seat(plan, places, secrets.DirectKey);
        Release(leaving.Select(node => node.Files).Except(places.Select(place => place.Files)));
    }

    /// <summary>
    /// Takes the running nodes' sources and sinks from a newer plan, and starts and stops none. If a recording is unusable,
    /// nothing changes.
    /// </summary>
    internal void Rebind(MeshPlan plan)
    {
        List<NodePlan> running = [.. plan.Nodes.Where(node => _roster.ByName.ContainsKey(node.Name))];
        _recordings = new RecordingLibrary(running, _recordings);
        running.ForEach(node => this[node.Name].Follow(plan, node, _recordings));
    }

    private static void Release(IEnumerable<IFileStore> stores) =>
        stores.OfType<FolderStore>().ToList().ForEach(store => store.Dispose());

    // Does all that can fail, and touches no running node.
    private List<Place> Prepare(MeshPlan plan, IReadOnlyList<string>? names, Secrets secrets)
    {
        IReadOnlyList<NodePlan> chosen = Choose(plan, names);
        List<Place> places = [];
        try
        {
            foreach (NodePlan node in chosen)
            {
                var access = NodeAccess.Of(plan, node, secrets);
                IFileStore files = _roster.ByName.GetValueOrDefault(node.Name)?.Files
                    ?? (_host.Options.StateFolder is { } folder ? new FolderStore(folder, node.Name) : new MemoryStore());
                places.Add(new Place(node, access, files));
            }

            _recordings = new RecordingLibrary(chosen, _recordings);
            return places;
        }
        catch
        {
            Release(places.Select(place => place.Files).Except(Nodes.Select(node => node.Files)));
            throw;
        }
    }

    private void Seat(MeshPlan plan, List<Place> places, byte[]? key)
    {
        List<HostedNode> seated = [];
        foreach ((NodePlan planned, NodeAccess access, IFileStore files) in places)
        {
            HostedNode? running = _roster.ByName.GetValueOrDefault(planned.Name);
            seated.Add(running?.Access == access ? running : new HostedNode(access, files, _host));
            seated[^1].SetDirectKey(key);
            seated[^1].Follow(plan, planned, _recordings!);
        }

        _roster = new Roster([.. seated]);
    }

    private sealed record Place(NodePlan Node, NodeAccess Access, IFileStore Files);

    private sealed record Roster(HostedNode[] Nodes)
    {
        public Dictionary<string, HostedNode> ByName { get; } = Nodes.ToDictionary(node => node.Name);
    }
}
