using System.Text;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Messages;

namespace ConsensusNode.Simulation.Engine;

/// <summary>The nodes of a run, their broker, and whatever is due to happen to them.</summary>
internal sealed class World
{
    private readonly Run _run;
    private readonly Observer[] _observers;
    private readonly SimulatedNode[] _byPhase;
    private readonly Dictionary<string, SimulatedNode> _byName;
    private readonly PriorityQueue<Action, (long TimeMs, int Order)> _agenda = new();
    private int _scheduled;
    private bool _rewired;

    public World(Run run, Observer[] observers)
    {
        (_run, _observers, Random) = (run, observers, new Random(run.Seed));
        StepMs = run.Plan.Nodes.Select(node => node.Config.TickMs)
            .Concat(run.Faults.Select(fault => (int?)fault.Tick?.TotalMilliseconds ?? int.MaxValue))
            .Min();

        // With no delay the nodes tick together, as in the paper's equations. Otherwise each has a phase of its own.
        Nodes =
        [
            .. run.Plan.Nodes.Select((node, i) =>
                new SimulatedNode(
                    i, node.Config, run.Signals(node.Config), run.Delay == TimeSpan.Zero ? 0 : Random.Next(StepMs))),
        ];
        _byPhase = [.. Nodes.OrderBy(node => node.PhaseMs)];
        _byName = Nodes.ToDictionary(node => node.Name);
        Broker = new VirtualBroker(Nodes, Random) { DelayMs = run.Delay.TotalMilliseconds, Loss = run.Loss };
        Traffic = new Traffic(Nodes.Length);
        Array.ForEach(Nodes, node => At(0, () => PowerOn(node)));
    }

    public SimulatedNode[] Nodes { get; }

    public VirtualBroker Broker { get; }

    public Traffic Traffic { get; }

    public Random Random { get; }

    /// <summary>The shortest tick of any node.</summary>
    public int StepMs { get; }

    /// <summary>The start of the present step.</summary>
    public long TimeMs { get; private set; }

    /// <summary>How many outages of the broker are under way.</summary>
    public int Outages { get; set; }

    public SimulatedNode this[string name] => _byName[name];

    /// <summary>Does something at the start of the first step at or after a time.</summary>
    public void At(long timeMs, Action action) => _agenda.Enqueue(action, (timeMs, _scheduled++));

    public void Step(long timeMs)
    {
        TimeMs = timeMs;
        while (_agenda.TryPeek(out Action? action, out (long TimeMs, int) due) && due.TimeMs <= timeMs)
        {
            _agenda.Dequeue();
            action();
            _rewired = true;
        }

        if (_rewired)
        {
            Part.Assign(Nodes, Reachable);
            _rewired = false;
        }

        foreach (SimulatedNode node in _byPhase)
        {
            node.Sense(timeMs);
            if (node.Method is { } method && timeMs >= node.FrozenUntilMs)
            {
                Tick(node, method, timeMs + node.PhaseMs);
            }
        }
    }

    public void PowerOn(SimulatedNode node)
    {
        (node.Boot, node.Session, node.FrozenUntilMs) = (Random.Next(1, int.MaxValue), 0, 0);
        node.Method = _run.Method(node.Config, node.Boot, node.Clock(TimeMs + node.PhaseMs));
        node.ReadAgain();
        Connect(node);
    }

    /// <returns>What publishes its last will, if the broker holds one.</returns>
    public Action PowerOff(SimulatedNode node)
    {
        byte[]? will = node.IsConnected ? Status(node, online: false) : null;
        Disconnect(node);
        node.Method = null;
        return () =>
        {
            if (will is not null && Outages == 0)
            {
                Broker.Publish(node, will, isStatus: true, TimeMs);
            }
        };
    }

    public void Connect(SimulatedNode node)
    {
        if (node is { Method: { } method, IsConnected: false } && Outages == 0)
        {
            node.IsConnected = true;
            method.Connected(++node.Session, node.Clock(TimeMs));
            Subscribe(node);
            Broker.Publish(node, Status(node, online: true), isStatus: true, TimeMs);
        }
    }

    public void Disconnect(SimulatedNode node)
    {
        node.IsConnected = false;
        node.Method?.Disconnected(node.Clock(TimeMs));
        Broker.Subscribe(node, [], TimeMs);
        node.Inbox.Clear();
        node.LastArrivalMs = 0;
    }

    public void Reconfigure(SimulatedNode node, Action<NodeConfig> change)
    {
        NodeConfig config = Configs.Copy(node.Config);
        change(config);
        node.Config = config;
        node.Method?.Apply(config, node.Clock(TimeMs));
        if (node.IsConnected)
        {
            Subscribe(node);
        }
    }

    private static byte[] Status(SimulatedNode node, bool online) =>
        Encoding.ASCII.GetBytes(StatusMessage.Text(online, node.Boot, node.Session));

    private void Subscribe(SimulatedNode node) => Broker.Subscribe(node, [.. Neighbours(node).Append(node).Distinct()], TimeMs);

    private IEnumerable<SimulatedNode> Neighbours(SimulatedNode node) =>
        _run.EveryoneHears ? Nodes : node.Config.Links.Select(link => _byName[link.Neighbour]);

    private IEnumerable<SimulatedNode> Reachable(SimulatedNode node) =>
        Neighbours(node).Where(other => other.IsOn && Outages == 0
            && !Broker.IsBlocked(node, other) && !Broker.IsBlocked(other, node)
            && (_run.EveryoneHears || (Neighbours(other).Contains(node) && Configs.CanLink(node.Config, other.Config))));

    private void Tick(SimulatedNode node, IMethod method, long timeMs)
    {
        while (node.Inbox.TryPeek(out Delivery delivery) && delivery.ArrivalMs < timeMs)
        {
            node.Inbox.Dequeue();
            long heardMs = node.Clock(Math.Max(delivery.ArrivalMs, node.FrozenUntilMs));
            Traffic.CountReceived(isEcho: delivery.Sender == node);
            if (delivery.IsStatus)
            {
                method.ReceiveStatus(delivery.Sender.Name, delivery.Payload, heardMs);
            }
            else
            {
                method.ReceiveState(delivery.Sender.Name, delivery.Payload, heardMs);
            }
        }

        if (method.Tick(node.Clock(timeMs)) is { } message && node.IsConnected)
        {
            Traffic.CountSent(node, message);
            Broker.Publish(node, message, isStatus: false, timeMs);
            foreach (Observer observer in _observers)
            {
                observer.Published(timeMs, node, message);
            }
        }
    }
}
