using ConsensusNode.Common;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Mesh;
using ConsensusNode.Simulation.Engine;

namespace ConsensusNode.Simulation.Chaos.Safety;

/// <summary>
/// An output switches only on a settled estimate that is past its threshold, or to its fallback once it has gone without one.
/// It keeps its least times, and ends as the true mean would have it.
/// </summary>
internal sealed class OutputsObeyTheirRules : Invariant
{
    // The least times are on the node's clock, which may run fast.
    private const double FastestClock = 1.03;
    private const int LeastWaitForFallbackMs = 20_000;

    // An output waits to see that a settled estimate stays so.
    private const int LongestConfirmationMs = 15_000;
    private const double UndecidedTolerances = 2;

    private readonly Dictionary<(NodeProgram?, string Output), long> _switchedMs = [];
    private Watch[]? _watches;

    public override long Sample(long timeMs, IReadOnlyList<SimulatedNode> nodes)
    {
        _watches ??= [.. nodes.Where(node => node.Config.Outputs is not null && node.Program is not BareProgram).Select(Start)];
        foreach (Watch watch in _watches)
        {
            watch.UnsettledMs = watch.Node.Node is { IsSettled: true } ? watch.UnsettledMs : timeMs;
            bool confirmed = timeMs - watch.UnsettledMs > LongestConfirmationMs;
            for (int channel = 0; channel < watch.InformedMs.Length; channel++)
            {
                if (!watch.Node.IsOn || (confirmed && IsInformed(watch.Node, channel)))
                {
                    watch.InformedMs[channel] = timeMs;
                }
            }
        }

        return _watches.Length == 0 ? long.MaxValue : timeMs;
    }

    public override void Finished(long timeMs, IReadOnlyList<SimulatedNode> nodes)
    {
        foreach (Watch watch in (_watches ?? []).Where(watch => watch.Node.IsOn && timeMs > watch.Node.FrozenUntilMs))
        {
            SimulatedNode node = watch.Node;
            foreach (OutputConfig output in node.Config.Outputs.Where(output => watch.InformedMs[output.Channel] == timeMs))
            {
                bool on = node.Hardware.IsOn(output);
                double mean = node.Mean(output.Channel);
                if (Past(output, !on, mean) > UndecidedTolerances * Tolerance(node, output.Channel)
                    && HasLasted(node, output, on, timeMs, clock: 1 / FastestClock))
                {
                    Fail(timeMs, node, $"still has {output.Name} {Word(on)}, and the mean is {mean}");
                }
            }
        }
    }

    private static bool IsInformed(SimulatedNode node, int channel) =>
        node.Node is { IsSettled: true, IsAlone: false } && !double.IsNaN(node.Estimate(channel));

    // How far a value is past the threshold at which the output goes to a state.
    private static double Past(OutputConfig output, bool on, double value)
    {
        double above = value - FixedPoint.ToDouble(on ? output.OnAt : output.OffAt);
        return (output.OnAt > output.OffAt) == on ? above : -above;
    }

    private static string Word(bool on) => on ? "on" : "off";

    private static bool IsItsFallback(SimulatedNode node, OutputConfig output, bool on) => output.Fallback switch
    {
        OutputFallback.Hold => false,

        // Without a reading to follow, it goes off.
        OutputFallback.Reading => !on || Past(output, on, node.Reading(output.Channel)) > 0,
        _ => on == (output.Fallback == OutputFallback.On),
    };

    private Watch Start(SimulatedNode node)
    {
        var watch = new Watch(node);
        node.Hardware.Switched += (output, on) => Judge(watch, output, on);
        return watch;
    }

    private void Judge(Watch watch, OutputConfig output, bool on)
    {
        SimulatedNode node = watch.Node;
        long timeMs = ((WholeProgram)node.Program!).TimeMs;
        MeshNode running = node.Node!;
        double estimate = node.Estimate(output.Channel);
        bool mayFallBack = running.IsAlone || timeMs - watch.InformedMs[output.Channel] >= LeastWaitForFallbackMs;
        string? problem =
            !HasLasted(node, output, !on, timeMs, FastestClock) ? "before its least time was over"
            : mayFallBack && IsItsFallback(node, output, on) ? null
            : IsInformed(node, output.Channel) ? (Past(output, on, estimate) > 0 ? null : $"at an estimate of {estimate}")
            : $"without a settled estimate, and its fallback is {output.Fallback}";
        if (problem is not null)
        {
            Fail(timeMs, node, $"switched {output.Name} {Word(on)} {problem}");
        }

        _switchedMs[(node.Program, output.Name)] = timeMs;
    }

    private bool HasLasted(SimulatedNode node, OutputConfig output, bool on, long timeMs, double clock) =>
        !_switchedMs.TryGetValue((node.Program, output.Name), out long sinceMs)
        || (timeMs - sinceMs) * clock >= (on ? output.MinOnMs : output.MinOffMs);

    private sealed class Watch(SimulatedNode node)
    {
        public SimulatedNode Node => node;

        /// <summary>When the node was last not settled.</summary>
        public long UnsettledMs { get; set; }

        /// <summary>By channel: when the node last had an estimate to act on, or no power.</summary>
        public long[] InformedMs { get; } = new long[node.Config.Channels.Length];
    }
}
