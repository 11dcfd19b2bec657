using ConsensusNode.Common;
using ConsensusNode.Common.Plans;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Planning;
using ConsensusNode.Simulation.Faults;

namespace ConsensusNode.Simulation.Signals;

/// <summary>
/// The simulation in George, Yi and Yang's paper (arXiv 1809.06910): ten sinusoids on a graph that is cut in two at 2.5 s.
/// <see cref="PaperParameters"/> changes its parameters.
/// </summary>
public static class PaperScenario
{
    /// <summary>The paper has none. With this one the field law errs less than the paper's law does.</summary>
    public const double Tolerance = 0.05;

    private const int Nodes = 10;
    private const int FineTicksPerMs = 10;

    private static readonly (int A, int B)[] Edges =
        [(1, 2), (2, 3), (2, 4), (3, 4), (4, 5), (4, 6), (5, 6), (3, 7), (7, 8), (8, 9), (9, 10)];

    private static readonly PaperParameters Parameters =
        new() { Gamma = 1, Alpha = 3, Beta = 100, Delta = 1.5, Theta = 0.9, InitialEta = 1, InitialGain = 10 };

    /// <param name="settings">The tick may be any number of tenths of a millisecond.</param>
    /// <exception cref="BadInputException">A node could not run the settings.</exception>
    public static Run Of(PlanOverrides settings) =>
        Of(settings, [.. Enumerable.Range(1, Nodes).Select(Name)], [.. Edges.Select(edge => (Name(edge.A), Name(edge.B)))]) with
        {
            Faults = [new Fault(TimeSpan.FromSeconds(2.5), FaultKind.Unlink) { Nodes = [Name(3), Name(7)] }],
        };

    /// <summary>The paper's parameters and formula for the signals, on another mesh's nodes and links. Nothing is cut.</summary>
    /// <inheritdoc cref="Of(PlanOverrides)"/>
    public static Run Of(PlanOverrides settings, MeshPlan graph) =>
        Of(settings, [.. graph.Nodes.Select(node => node.Name)], [.. graph.Links]);

    private static Run Of(PlanOverrides settings, List<string> names, List<(string, string)> links)
    {
        TimeSpan tick = settings.Tick ?? TimeSpan.FromMilliseconds(1);
        int slowdown = tick.Ticks % TimeSpan.TicksPerMillisecond == 0 ? 1 : FineTicksPerMs;
        if (tick <= TimeSpan.Zero || tick.Ticks * slowdown % TimeSpan.TicksPerMillisecond != 0)
        {
            throw new BadInputException("the tick must be a whole number of tenths of a millisecond, from 0.1ms up.");
        }

        MeshPlan plan = MeshPlanner.Automatic("paper", names, new PlanOptions
        {
            Channels = [new ChannelPlan("value", settings.Tolerance ?? Tolerance) { Outlier = settings.Outlier }],
            Law = settings.Law ?? Law.Field,
            Tick = tick * slowdown,
            Delay = settings.Delay ?? TimeSpan.Zero,
            Heartbeat = settings.Heartbeat,
            Hold = settings.Hold,
            Direct = settings.Direct ?? false,
            Links = links,
        });
        var run = new Run(plan, node => Signal(names.IndexOf(node.Name) + 1, names.Count, slowdown), TimeSpan.FromSeconds(5));
        return Parameters.ApplyTo(run with { Slowdown = slowdown });
    }

    private static string Name(int number) => $"v{number}";

    private static Signal Signal(int i, int count, int slowdown) => (timeMs, readings) =>
    {
        double angle = ((i + 1) / 4.0 * timeMs / (1000 * slowdown)) + (2 * Math.PI * i / count) - Math.PI;
        readings[0] = FixedPoint.From((((i - 1) / 2.0) - 7) * (i <= count / 2 ? Math.Sin(angle) : Math.Cos(angle)));
        return timeMs;
    };
}
