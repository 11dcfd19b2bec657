using ConsensusNode.Common.Plans;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Mesh;
using ConsensusNode.Simulation.Engine;
using ConsensusNode.Simulation.Faults;

namespace ConsensusNode.Simulation;

/// <summary>Fills in one node's readings, by channel, in fixed point. Times never go back.</summary>
/// <returns>The time until which they hold.</returns>
public delegate long Signal(long timeMs, long[] readings);

/// <summary>Everything that decides a simulation: the same run always gives the same result. Threads may share one.</summary>
/// <param name="Signals">Starts a node's signal from the beginning.</param>
public sealed record Run(MeshPlan Plan, Func<NodeConfig, Signal> Signals, TimeSpan Duration)
{
    private static readonly Func<NodeConfig, int, long, IMethod> Ours =
        (config, boot, nowMs) => new OurMethod(new MeshNode(config, boot, nowMs));

    /// <summary>The true delay: each message takes 0.5 to 1.5 times it, in order. The plan says what the nodes expect.</summary>
    public TimeSpan Delay { get; init; } = TimeSpan.FromMilliseconds(Plan.Nodes[0].Config.DelayMs);

    /// <summary>The chance that a message does not reach one of its subscribers.</summary>
    public double Loss { get; init; }

    /// <summary>Errors and messages count from this time on.</summary>
    public TimeSpan Skip { get; init; }

    public int Seed { get; init; } = 1;

    public IReadOnlyList<Fault> Faults { get; init; } = [];

    /// <summary>Ends the run early, once the faults are over and the mesh has recovered.</summary>
    public bool StopsWhenRecovered { get; init; }

    /// <summary>Boots a node from its configuration, boot number and clock. Replace it to run a rival method.</summary>
    public Func<NodeConfig, int, long, IMethod> Method { get; init; } = Ours;

    /// <summary>Every node subscribes to every other, whatever the plan's links.</summary>
    public bool EveryoneHears { get; init; }

    /// <summary>Whether one node subscribes to another, in place of the plan's links. It must hold both ways.</summary>
    internal Func<SimulatedNode, SimulatedNode, bool>? Hears { get; init; }

    /// <summary>
    /// Runs all of each node: its reconnection, stored configuration, outputs and direct links. That takes about twice as
    /// long as the method alone. Null does so if the plan has outputs or direct links. A rival method always runs alone.
    /// </summary>
    public bool? WholeNodes { get; init; }

    /// <summary>
    /// 10 if the tick is not a whole number of milliseconds, and otherwise 1. The plan's tick, and the times that signals and
    /// observers are given, count this many to the millisecond. Everything else, the result included, is in true time.
    /// </summary>
    public int Slowdown { get; internal init; } = 1;

    internal bool RunsARival => Method != Ours;

    internal bool RunsWholeNodes => !RunsARival
        && (WholeNodes ?? Plan.Nodes.Any(node => node.Config.Direct || node.Config.Outputs is { Length: > 0 }));

    /// <summary>A time that a signal or an observer was given.</summary>
    public double Seconds(long timeMs) => timeMs / (1000.0 * Slowdown);
}
