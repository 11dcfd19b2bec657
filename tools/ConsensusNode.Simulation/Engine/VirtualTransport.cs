using System.Text;
using ConsensusNode.Core.Network;

namespace ConsensusNode.Simulation.Engine;

/// <summary>A whole node's MQTT client. With one broker, a node never has two connections at once.</summary>
internal sealed class VirtualTransport(World world, SimulatedNode board, WholeProgram program) : IMqttTransport, IMqttConnection
{
    private MqttSession? _session;
    private Phase _phase;
    private long _answerMs;
    private List<Topic> _topics = [];

    private enum Phase
    {
        Closed,
        Connecting,
        Connected,

        /// <summary>The broker has given the connection up, and the node has not been told.</summary>
        HalfOpen,
    }

    public IMqttConnection Open(MqttSession session)
    {
        (_session, _phase, _topics) = (session, Phase.Connecting, []);

        // One round trip for TCP, and one for MQTT.
        _answerMs = program.TimeMs + (long)(2 * world.Weather.DelayMs);
        return this;
    }

    /// <summary>Tells the session what has happened since the last poll.</summary>
    public void Pump()
    {
        if (_phase == Phase.Connecting && program.TimeMs >= _answerMs && board.BrokerCuts == 0)
        {
            Answer();
        }

        while (board.Inbox.TryPeek(out Delivery delivery) && delivery.ArrivalMs < program.TimeMs)
        {
            board.Inbox.Dequeue();
            world.Traffic.CountReceived(isEcho: delivery.Topic.Node == board);
            long heardMs = program.Uptime(Math.Max(delivery.ArrivalMs, board.FrozenUntilMs));
            _session!.Deliver(world.Broker.NameOf(delivery.Topic), delivery.Payload, heardMs);
        }
    }

    /// <returns>The last will, if the broker held one.</returns>
    public byte[]? Break(bool silently)
    {
        if (_phase != Phase.Connected)
        {
            return null;
        }

        _phase = Phase.HalfOpen;
        world.Broker.Drop(board);
        if (!silently)
        {
            Reset();
        }

        return _session!.Will is { } will ? Encoding.ASCII.GetBytes(will) : null;
    }

    /// <summary>A broker that is back within reach resets a connection that it no longer knows.</summary>
    public void Reset()
    {
        if (_phase == Phase.HalfOpen && board.BrokerCuts == 0)
        {
            _session!.Ended("connection reset", false);
        }
    }

    public void Subscribe(string[] topics) => Follow(_topics.Union(Known(topics)));

    public void Unsubscribe(string[] topics) => Follow(_topics.Except(Known(topics)));

    public void Publish(string topic, byte[] payload)
    {
        if (_phase != Phase.Connected || world.Broker.Find(topic) is not { } known)
        {
            return;
        }

        if (known.IsStatus)
        {
            world.Broker.Publish(known, payload, program.TimeMs);
        }
        else
        {
            world.PublishState(board, payload, program.TimeMs);
        }
    }

    public void Close(bool clean)
    {
        if (Break(silently: true) is { } will && !clean)
        {
            world.Broker.Publish(board.StatusTopic, will, program.TimeMs);
        }

        _phase = Phase.Closed;
    }

    private void Answer()
    {
        if (world.HasBroker(board))
        {
            _phase = Phase.Connected;
            _session!.Accepted();
        }
        else
        {
            _phase = Phase.Closed;
            _session!.Ended("connection refused", false);
        }
    }

    // Configurations are handed to a node directly, and nobody reads its acknowledgements.
    private IEnumerable<Topic> Known(string[] topics) => topics.Select(world.Broker.Find).OfType<Topic>();

    private void Follow(IEnumerable<Topic> topics)
    {
        _topics = [.. topics];
        if (_phase == Phase.Connected)
        {
            world.Broker.Subscribe(board, _topics, program.TimeMs);
        }
    }
}
