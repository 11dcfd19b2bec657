namespace ConsensusNode.Simulation.Engine;

/// <summary>The nodes of a run, their network and broker, and whatever is due to happen to them.</summary>
internal sealed class World
{
    private readonly Observer[] _observers;
    private readonly SimulatedNode[] _byPhase;
    private readonly Dictionary<string, SimulatedNode> _byName;
    private readonly PriorityQueue<Action, (long TimeMs, int Order)> _agenda = new();
    private readonly bool _wholeNodes;
    private int _scheduled;
    private bool _rewired;

    public World(Run run, Observer[] observers)
    {
        (Run, _observers, Random, _wholeNodes) = (run, observers, new Random(run.Seed), run.RunsWholeNodes);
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
        Traffic = new Traffic(Nodes.Length);
        Weather = new Weather(Nodes.Length, Random) { DelayMs = run.Delay.TotalMilliseconds, Loss = run.Loss };
        Broker = new VirtualBroker(run.Plan.Name, Nodes, Weather);
        Lan = new VirtualLan(Nodes, Weather, Traffic, Random);
        Array.ForEach(Nodes, node => At(0, () => PowerOn(node)));
    }

    public Run Run { get; }

    public SimulatedNode[] Nodes { get; }

    public Weather Weather { get; }

    public VirtualBroker Broker { get; }

    public VirtualLan Lan { get; }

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
            if (timeMs >= node.FrozenUntilMs)
            {
                node.Program?.Step(timeMs + node.PhaseMs);
            }
        }
    }

    public bool HasBroker(SimulatedNode node) => Outages == 0 && node.BrokerCuts == 0;

    public IEnumerable<SimulatedNode> Neighbours(SimulatedNode node) =>
        Run.Hears is { } hears ? Nodes.Where(other => hears(node, other))
        : Run.EveryoneHears ? Nodes
        : node.Config.Links.Select(link => _byName[link.Neighbour]);

    public void PowerOn(SimulatedNode node)
    {
        node.FrozenUntilMs = 0;
        node.Program = _wholeNodes ? new WholeProgram(this, node) : new BareProgram(this, node);
        node.ReadAgain();
        node.Program.FindBroker();
    }

    /// <param name="willMs">When the broker notices, and publishes the node's last will.</param>
    public void PowerOff(SimulatedNode node, long willMs)
    {
        LoseBroker(node, willMs);
        node.Program = null;
        node.Hardware.LosePower();
        Lan.Detach(node);
    }

    /// <summary>Breaks a node's connection, without a word to either end.</summary>
    /// <inheritdoc cref="PowerOff"/>
    public void LoseBroker(SimulatedNode node, long willMs)
    {
        if (node.Program?.LoseBroker(silently: true) is { } will)
        {
            At(willMs, () =>
            {
                if (Outages == 0)
                {
                    Broker.Publish(node.StatusTopic, will, TimeMs);
                }
            });
        }
    }

    public void PublishState(SimulatedNode node, byte[] message, long timeMs)
    {
        Traffic.CountSent(node, message);
        Broker.Publish(node.StateTopic, message, timeMs);
    }

    /// <summary>Tells the observers of a state message, which may go to the broker, in datagrams, or both.</summary>
    public void Show(SimulatedNode node, byte[] message, long timeMs)
    {
        foreach (Observer observer in _observers)
        {
            observer.Published(timeMs, node, message);
        }
    }

    private IEnumerable<SimulatedNode> Reachable(SimulatedNode node) =>
        Neighbours(node).Where(other => other.IsOn
            && ((HasBroker(node) && HasBroker(other)) || (LinksDirectly(node) && LinksDirectly(other)))
            && !Weather.IsBlocked(node, other) && !Weather.IsBlocked(other, node)
            && (Run.EveryoneHears || Run.Hears is not null
                || (Neighbours(other).Contains(node) && Configs.CanLink(node.Config, other.Config))));

    private bool LinksDirectly(SimulatedNode node) => _wholeNodes && node.Config.Direct && node.HasKey;
}
