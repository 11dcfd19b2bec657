using ConsensusNode.Common.Observation;
using ConsensusNode.Common.Plans;
using ConsensusNode.Core.Messages;

namespace ConsensusNode.Provisioning.Operating;

/// <summary>Removes the nodes that the brokers know of and the plan does not.</summary>
internal sealed class Removal
{
    // A running node may have a last message on its way, and its neighbours on another broker a bridged copy of it.
    private static readonly TimeSpan QuietTime = TimeSpan.FromSeconds(1);
    private const int Rounds = 5;

    private readonly MeshConnection _mesh;
    private readonly string _meshName;
    private readonly HashSet<string> _names;

    public Removal(MeshPlan plan, MeshConnection mesh)
    {
        (_mesh, _meshName) = (mesh, plan.Name);
        _names = [.. mesh.Brokers.SelectMany(broker => broker.Topics).Select(NodeOf).OfType<string>()];
        _names.ExceptWith(plan.Nodes.Select(node => node.Name));
    }

    public IEnumerable<string> Names => _names.Order(StringComparer.Ordinal);

    /// <summary>
    /// The running nodes that would go, if they are more than one: a file that was cut short by accident looks like that.
    /// A node that never said goodbye counts as running, since it may be on its way back to a broker that has just started.
    /// </summary>
    /// <param name="mayBeRunning">Picks further nodes to count.</param>
    public static IReadOnlyList<string> Sweeping(MeshSnapshot mesh, Func<NodeView, bool>? mayBeRunning = null)
    {
        List<string> running = [.. mesh.Nodes
            .Where(node => node.Plan is null)
            .Where(node => node.IsRunning || node.Condition == NodeCondition.Stale || mayBeRunning?.Invoke(node) == true)
            .Select(node => node.Name)];
        return running.Count > 1 ? running : [];
    }

    /// <summary>Tells the nodes, then clears their topics until they stay clear. Returns those that would not stop.</summary>
    public async Task<HashSet<string>> RunAsync(CancellationToken cancel)
    {
        if (_names.Count == 0)
        {
            return [];
        }

        await _mesh.EachAsync(broker => broker.FollowAsync(_names.Select(name => Topics.Of(_meshName, name, "#")), cancel));
        HashSet<string> left = _names;
        for (int round = 0; round < Rounds && left.Count > 0; round++)
        {
            // The empty configuration goes out even where none is retained: a node that was away runs the one in its flash.
            List<(string, byte[])> orders =
                [.. left.Select(name => (Topics.Of(_meshName, name, Topics.Config), Array.Empty<byte>()))];
            await _mesh.EachAsync(broker => broker.Client.RetainAllAsync(orders, cancel));
            await _mesh.EachAsync(
                broker => broker.EnsureAsync(Leftovers(broker).Select(topic => (topic, Array.Empty<byte>())), cancel));
            await Task.Delay(QuietTime, cancel);
            left = [.. _mesh.Brokers.SelectMany(Leftovers).Select(topic => NodeOf(topic)!)];
        }

        return left;
    }

    private IEnumerable<string> Leftovers(BrokerCopy broker) =>
        broker.Topics.Where(topic => NodeOf(topic) is { } node && _names.Contains(node));

    private string? NodeOf(string topic) =>
        topic.Split('/') is [Topics.Root, string mesh, string node, ..] && mesh == _meshName ? node : null;
}
