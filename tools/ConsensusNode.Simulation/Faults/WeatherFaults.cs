using ConsensusNode.Simulation.Engine;

namespace ConsensusNode.Simulation.Faults;

/// <summary>Faults of delay, loss, duplicates and junk. Where two of a kind overlap, the later one counts.</summary>
internal sealed class WeatherFaults(Weather weather, SimulatedNode[] nodes)
{
    private readonly List<Fault> _active = [];
    private readonly (double DelayMs, double Jitter, double Loss) _fair = (weather.DelayMs, weather.Jitter, weather.Loss);

    /// <returns>What ends it.</returns>
    public Action Start(Fault fault) => _active.AddForNow(fault, Apply);

    private double? Chance(FaultKind kind) => _active.FindLast(fault => fault.Kind == kind)?.Amount;

    private void Apply()
    {
        Fault? delay = _active.FindLast(fault => fault is { Kind: FaultKind.Delay, Nodes.Count: 0 });
        weather.DelayMs = delay?.Delay?.TotalMilliseconds ?? _fair.DelayMs;
        weather.Jitter = delay?.Amount ?? _fair.Jitter;
        weather.Loss = Chance(FaultKind.Loss) ?? _fair.Loss;
        weather.Duplicates = Chance(FaultKind.Duplicates) ?? 0;
        weather.Junk = Chance(FaultKind.JunkDatagrams) ?? 0;
        foreach (SimulatedNode node in nodes)
        {
            Fault? own = _active.FindLast(fault => fault.Kind == FaultKind.Delay && fault.Nodes.Contains(node.Name));
            weather.OwnDelays[node.Index] = own?.Delay is { } late ? (late.TotalMilliseconds, own.Amount ?? _fair.Jitter) : null;
        }
    }
}
