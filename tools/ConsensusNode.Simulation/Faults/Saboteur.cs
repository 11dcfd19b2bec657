using ConsensusNode.Simulation.Engine;

namespace ConsensusNode.Simulation.Faults;

/// <summary>Makes faults happen, and undoes them. They may overlap.</summary>
internal sealed class Saboteur(World world)
{
    private const int RestartMs = 5000;
    private const int ReconnectWithinMs = 5000;

    // MQTT's one and a half keep-alive periods.
    private const int WillMs = 90_000;

    private readonly Replanner _replanner = new(world);
    private readonly WeatherFaults _weather = new(world.Weather, world.Nodes);
    private readonly int[] _powerCuts = new int[world.Nodes.Length];
    private readonly List<SimulatedNode> _keyless = [];

    /// <returns>When the last fault is over; -1 if there are none.</returns>
    public long Schedule(IReadOnlyList<Fault> faults)
    {
        long lastMs = -1;
        foreach (Fault fault in faults)
        {
            long startMs = Ms(fault.At);
            long? endMs = startMs + (fault.For is { } length ? Ms(length) : FaultRules.IsBrief(fault.Kind) ? RestartMs : null);

            // A node that joins is absent until then.
            (startMs, endMs) = fault.Kind == FaultKind.Join ? (0, startMs) : (startMs, endMs);
            world.At(startMs, () =>
            {
                Action undo = Start(fault, Victims(fault), endMs ?? long.MaxValue);
                world.At(endMs ?? long.MaxValue, undo);
            });
            bool rolls = fault.Kind is FaultKind.Join or FaultKind.Leave or FaultKind.Unlink or FaultKind.Reconfigure
                || (fault.Kind == FaultKind.ClimbingSensor && endMs is null);
            lastMs = Math.Max(lastMs, (endMs ?? startMs) + (rolls ? Ms(fault.Delay) : 0));
        }

        return lastMs;
    }

    private static long Ms(TimeSpan? time) => (long)(time?.TotalMilliseconds ?? 0);

    private static Action Each(SimulatedNode[] nodes, Func<SimulatedNode, Action> start)
    {
        Action[] undos = [.. nodes.Select(start)];
        return () => Array.ForEach(undos, undo => undo());
    }

    // A fault that may name nodes, and names none, strikes them all.
    private SimulatedNode[] Victims(Fault fault) =>
        fault.Nodes.Count == 0 && FaultRules.Settings(fault.Kind).Optional.Contains("nodes")
            ? world.Nodes
            : [.. fault.Nodes.Select(name => world[name])];

    // A broker publishes the old connection's will when the new one takes its place, if not before.
    private long WillDueMs(long returnMs) => Math.Min(returnMs, world.TimeMs + WillMs);

    // Returns what undoes it.
    private Action Start(Fault fault, SimulatedNode[] nodes, long endMs) => fault.Kind switch
    {
        FaultKind.Delay or FaultKind.Loss or FaultKind.Duplicates or FaultKind.JunkDatagrams => _weather.Start(fault),
        FaultKind.Cut => Block((from, to) => nodes.Contains(from) && nodes.Contains(to)),
        FaultKind.OneWay => Block((from, to) => from == nodes[0] && to == nodes[1]),
        FaultKind.Partition => Block((from, to) => nodes.Contains(from) != nodes.Contains(to)),
        FaultKind.BrokerRestart or FaultKind.BrokerWipe => StopBroker(wipe: fault.Kind == FaultKind.BrokerWipe),
        FaultKind.NoBroker => Each(nodes, node => CutFromBroker(node, WillDueMs(endMs))),
        FaultKind.Reboot => Each(nodes, node => CutPower(node, WillDueMs(endMs))),
        FaultKind.PowerCut => Each(nodes, node => Readdress(node) + CutPower(node, WillDueMs(endMs))),
        FaultKind.NewAddress => Each(nodes, Readdress),
        FaultKind.NoKey => Each(nodes, TakeKey),
        FaultKind.PowerLoss =>
            Each(nodes, node => CutPower(node, world.TimeMs + (fault.Delay is null ? WillMs : Ms(fault.Delay)))),
        FaultKind.Freeze => Each(nodes, node => Freeze(node, endMs)),
        FaultKind.Drift => Each(nodes, node => Drift(node, fault.Amount ?? 0)),
        FaultKind.Join or FaultKind.Leave => Each(nodes, node => CutPower(node, long.MaxValue) + _replanner.Remove(node, fault)),
        FaultKind.Unlink => _replanner.Unlink(nodes, fault),
        FaultKind.Reconfigure => _replanner.Reconfigure(nodes, fault),
        _ => Each(nodes, node => SensorFaults.Break(world, node, fault)),
    };

    private Action Block(Func<SimulatedNode, SimulatedNode, bool> block) => world.Weather.Blocks.AddForNow(block);

    private Action StopBroker(bool wipe)
    {
        world.Outages++;
        Array.ForEach(world.Nodes, node => node.Program?.LoseBroker(silently: false));
        if (wipe)
        {
            world.Broker.ForgetRetained();
        }

        return () =>
        {
            world.Outages--;
            Array.ForEach(world.Nodes, Reconnect);
        };
    }

    private Action CutFromBroker(SimulatedNode node, long willMs)
    {
        node.BrokerCuts++;
        world.LoseBroker(node, willMs);
        return () =>
        {
            node.BrokerCuts--;
            Reconnect(node);
        };
    }

    private void Reconnect(SimulatedNode node) =>
        world.At(world.TimeMs + world.Random.Next(ReconnectWithinMs), () => node.Program?.FindBroker());

    private Action Readdress(SimulatedNode node)
    {
        world.Lan.Readdress(node);
        return () => { };
    }

    // The key is in the settings, which a node reads when it boots.
    private Action TakeKey(SimulatedNode node) => _keyless.AddForNow(node, () =>
    {
        Action restorePower = CutPower(node, world.TimeMs);
        node.HasKey = !_keyless.Contains(node);
        world.At(world.TimeMs, restorePower);
    });

    private Action CutPower(SimulatedNode node, long willMs)
    {
        _powerCuts[node.Index]++;
        world.PowerOff(node, willMs);
        return () =>
        {
            if (--_powerCuts[node.Index] == 0)
            {
                world.PowerOn(node);
            }
        };
    }

    private static Action Freeze(SimulatedNode node, long endMs)
    {
        node.FrozenUntilMs = Math.Max(node.FrozenUntilMs, endMs);
        return () => { };
    }

    private Action Drift(SimulatedNode node, double drift)
    {
        node.SetDrift(world.TimeMs, drift);
        return () => node.SetDrift(world.TimeMs, 0);
    }
}
