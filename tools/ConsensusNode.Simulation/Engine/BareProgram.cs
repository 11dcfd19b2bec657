using System.Text;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Messages;

namespace ConsensusNode.Simulation.Engine;

/// <summary>A method by itself. The simulator makes its connection, and tells it at once when that is lost.</summary>
internal sealed class BareProgram : NodeProgram
{
    private readonly World _world;
    private readonly SimulatedNode _board;
    private readonly IMethod _method;
    private readonly int _boot;
    private int _session;
    private bool _connected;

    public BareProgram(World world, SimulatedNode board)
    {
        (_world, _board, _boot) = (world, board, world.Random.Next(1, int.MaxValue));
        _method = world.Run.Method(board.Config, _boot, board.Clock(world.TimeMs + board.PhaseMs));
        Node = (_method as OurMethod)?.Node;
    }

    public override long Estimate(int channel) => Node?.Estimate(channel) ?? _method.Estimate(channel);

    public override void TakeReadings()
    {
        for (int channel = 0; channel < _board.Readings.Length; channel++)
        {
            _method.SetReading(channel, _board.Readings[channel]);
        }
    }

    public override void Step(long timeMs)
    {
        while (_board.Inbox.TryPeek(out Delivery delivery) && delivery.ArrivalMs < timeMs)
        {
            _board.Inbox.Dequeue();
            long heardMs = _board.Clock(Math.Max(delivery.ArrivalMs, _board.FrozenUntilMs));
            _world.Traffic.CountReceived(isEcho: delivery.Topic.Node == _board);
            if (delivery.Topic.IsStatus)
            {
                _method.ReceiveStatus(delivery.Topic.Node.Name, delivery.Payload, heardMs);
            }
            else
            {
                _method.ReceiveState(delivery.Topic.Node.Name, delivery.Payload, heardMs);
            }
        }

        if (_method.Tick(_board.Clock(timeMs)) is { } message && _connected)
        {
            _world.PublishState(_board, message, timeMs);
            _world.Show(_board, message, timeMs);
        }
    }

    public override void Apply(NodeConfig config)
    {
        _method.Apply(config, _board.Clock(_world.TimeMs));
        if (_connected)
        {
            Subscribe();
        }
    }

    public override byte[]? LoseBroker(bool silently)
    {
        byte[]? will = _connected ? Status(online: false) : null;
        _connected = false;
        _method.Disconnected(_board.Clock(_world.TimeMs));
        _world.Broker.Drop(_board);
        return will;
    }

    public override void FindBroker()
    {
        if (!_connected && _world.HasBroker(_board))
        {
            _connected = true;
            _method.Connected(++_session, _board.Clock(_world.TimeMs));
            Subscribe();
            _world.Broker.Publish(_board.StatusTopic, Status(online: true), _world.TimeMs);
        }
    }

    private byte[] Status(bool online) => Encoding.ASCII.GetBytes(StatusMessage.Text(online, _boot, _session));

    private void Subscribe() => _world.Broker.Subscribe(
        _board,
        [
            .. _world.Neighbours(_board).Append(_board).Distinct()
                .SelectMany(node => node == _board ? [node.StateTopic] : (Topic[])[node.StateTopic, node.StatusTopic]),
        ],
        _world.TimeMs);
}
