using ConsensusNode.Core.Messages;

namespace ConsensusNode.Simulation.Engine;

/// <summary>A node's state or status topic, as the broker holds it.</summary>
internal sealed class Topic(SimulatedNode node, bool isStatus)
{
    public SimulatedNode Node => node;

    public bool IsStatus => isStatus;

    public List<SimulatedNode> Subscribers { get; } = [];

    public byte[]? Retained { get; set; }
}

internal readonly record struct Delivery(long ArrivalMs, Topic Topic, byte[] Payload);

/// <summary>An MQTT broker: subscriptions, retained messages, and each subscriber's delays in order.</summary>
internal sealed class VirtualBroker
{
    private readonly Weather _weather;
    private readonly List<Topic>[] _subscriptions;
    private readonly long[] _lastArrivalMs;
    private readonly Dictionary<Topic, string> _names;
    private readonly Dictionary<string, Topic> _byName;

    public VirtualBroker(string mesh, SimulatedNode[] nodes, Weather weather)
    {
        _weather = weather;
        _subscriptions = [.. nodes.Select(_ => new List<Topic>())];
        _lastArrivalMs = new long[nodes.Length];
        _names = nodes.SelectMany(node => (Topic[])[node.StateTopic, node.StatusTopic]).ToDictionary(
            topic => topic, topic => Topics.Of(mesh, topic.Node.Name, topic.IsStatus ? Topics.Status : Topics.State));
        _byName = _names.ToDictionary(entry => entry.Value, entry => entry.Key);
    }

    public string NameOf(Topic topic) => _names[topic];

    public Topic? Find(string name) => _byName.GetValueOrDefault(name);

    /// <summary>Replaces a node's subscriptions. Each new one brings what is retained.</summary>
    public void Subscribe(SimulatedNode node, List<Topic> topics, long timeMs)
    {
        List<Topic> before = _subscriptions[node.Index];
        foreach (Topic topic in before.Except(topics))
        {
            topic.Subscribers.Remove(node);
        }

        foreach (Topic topic in topics.Except(before))
        {
            topic.Subscribers.Add(node);
            if (topic.Retained is { } retained)
            {
                Deliver(topic, node, retained, timeMs);
            }
        }

        _subscriptions[node.Index] = topics;
    }

    /// <summary>Ends a node's connection, and loses what was on its way to it.</summary>
    public void Drop(SimulatedNode node)
    {
        Subscribe(node, [], 0);
        node.Inbox.Clear();
        _lastArrivalMs[node.Index] = 0;
    }

    public void Publish(Topic topic, byte[] payload, long timeMs)
    {
        topic.Retained = payload.Length == 0 ? null : payload;
        foreach (SimulatedNode subscriber in topic.Subscribers)
        {
            if (!_weather.Happens(_weather.Loss))
            {
                Deliver(topic, subscriber, payload, timeMs);
                if (_weather.Happens(_weather.Duplicates))
                {
                    Deliver(topic, subscriber, payload, timeMs);
                }
            }
        }
    }

    public void ForgetRetained()
    {
        foreach (Topic topic in _names.Keys)
        {
            topic.Retained = null;
        }
    }

    private void Deliver(Topic topic, SimulatedNode receiver, byte[] payload, long timeMs)
    {
        if (!_weather.IsBlocked(topic.Node, receiver))
        {
            long arrivalMs = Math.Max(timeMs + _weather.DrawDelayMs(receiver), _lastArrivalMs[receiver.Index]);
            _lastArrivalMs[receiver.Index] = arrivalMs;
            receiver.Inbox.Enqueue(new Delivery(arrivalMs, topic, payload));
        }
    }
}
