using ConsensusNode.Common.Plans;
using ConsensusNode.Core.Messages;
using ConsensusNode.Core.Network;

namespace ConsensusNode.Hosting.Nodes;

/// <summary>A hosted node's way to its brokers, and the place where a link can be cut.</summary>
/// <param name="hearsConfig">False keeps whatever is on the node's configuration topic from it.</param>
internal sealed class NodeTransport(
    NetworkSettings settings, IReadOnlyList<BrokerPlan> brokers, bool hearsConfig, Func<long> clock)
    : IMqttTransport
{
    private readonly Lock _gate = new();
    private readonly List<(MqttSession Session, MqttNodeConnection Connection)> _open = [];
    private readonly PacketGuard[] _guards = [.. brokers.Select(_ => new PacketGuard())];
    private readonly HashSet<string> _unheard = hearsConfig ? [] : [Topics.Of(settings.Mesh, settings.Node, Topics.Config)];

    /// <summary>Completes when every connection so far has closed its socket.</summary>
    public Task Finished
    {
        get
        {
            lock (_gate)
            {
                return Task.WhenAll(_open.Select(open => open.Connection.Finished));
            }
        }
    }

    public BrokerPlan PlanOf(BrokerAddress broker) => brokers[Array.IndexOf(settings.Brokers, broker)];

    public IMqttConnection Open(MqttSession session)
    {
        lock (_gate)
        {
            _open.RemoveAll(open => open.Connection.Finished.IsCompleted);
            Task earlier = Task.WhenAll(_open.Where(open => open.Connection.IsClosing).Select(open => open.Connection.Finished));
            int broker = Array.IndexOf(settings.Brokers, session.Broker);
            var connection = new MqttNodeConnection(
                session, brokers[broker], _guards[broker], (topic, payload) => Deliver(session, topic, payload), earlier);
            _open.Add((session, connection));
            return connection;
        }
    }

    /// <summary>
    /// Stops hearing a neighbour, and tells the node at once, in place of minutes of missed heartbeats. Or hears it again:
    /// subscribing anew brings its retained messages.
    /// </summary>
    public void SetHeard(string neighbour, bool heard)
    {
        lock (_gate)
        {
            if (heard)
            {
                _unheard.ExceptWith(TopicsOf(neighbour));
                _open.ForEach(open => open.Connection.Subscribe(TopicsOf(neighbour)));
            }
            else
            {
                _unheard.UnionWith(TopicsOf(neighbour));
                _open.ForEach(open => open.Session.Deliver(Topics.Of(settings.Mesh, neighbour, Topics.Status), [], clock()));
            }
        }
    }

    private string[] TopicsOf(string neighbour) =>
        [Topics.Of(settings.Mesh, neighbour, Topics.Status), Topics.Of(settings.Mesh, neighbour, Topics.State)];

    private void Deliver(MqttSession session, string topic, byte[] payload)
    {
        lock (_gate)
        {
            if (!_unheard.Contains(topic))
            {
                session.Deliver(topic, payload, clock());
            }
        }
    }
}
