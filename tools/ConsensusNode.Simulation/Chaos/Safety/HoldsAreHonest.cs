using ConsensusNode.Common;
using ConsensusNode.Core.Mesh;
using ConsensusNode.Simulation.Engine;

namespace ConsensusNode.Simulation.Chaos.Safety;

/// <summary>
/// A node with no neighbour never says that it is settled. One that is not settled keeps its estimate still, and does so for
/// no longer than its hold. It falls back to its own reading no sooner.
/// </summary>
internal sealed class HoldsAreHonest : Invariant
{
    // A hold is timed by the node's own clock, and ends at the node's next look at it, which may be a slow round away.
    private const double ClockError = 0.03;
    private const int LongestRoundMs = 30_000;

    private Watch[]? _watches;

    public override long Sample(long timeMs, IReadOnlyList<SimulatedNode> nodes)
    {
        _watches ??= [.. nodes.Select(node => new Watch(node))];
        foreach (Watch watch in _watches)
        {
            if (watch.Node.Node is not { } running)
            {
                continue;
            }

            if (!running.IsSettled)
            {
                JudgeHold(timeMs, watch, running);
                continue;
            }

            watch.Holder = null;
            if (running.LiveLinks == 0 && running.Config.Links.Length > 0)
            {
                Fail(timeMs, watch.Node, "says that it is settled, and has no neighbour");
            }
        }

        return timeMs;
    }

    // A node can settle, publish, and be jolted again, all within one step.
    public override void Published(long timeMs, SimulatedNode node, byte[] message)
    {
        if (_watches is not null && node.Node is { IsSettled: true })
        {
            _watches[node.Index].Holder = null;
        }
    }

    private void JudgeHold(long timeMs, Watch watch, MeshNode running)
    {
        SimulatedNode node = watch.Node;
        bool begins = watch.Holder != running;
        (watch.Holder, watch.SinceMs) = (running, begins ? timeMs : watch.SinceMs);
        int holdMs = running.Config.HoldMs;
        if (running.IsAlone)
        {
            if (timeMs - watch.SinceMs < (holdMs * (1 - ClockError)) - running.Config.TickMs)
            {
                Fail(timeMs, node, "fell back to its own reading before its hold was over");
            }

            return;
        }

        if (timeMs - Math.Max(watch.SinceMs, node.FrozenUntilMs) > (holdMs * (1 + ClockError)) + LongestRoundMs)
        {
            Fail(timeMs, node, $"is still holding, and its hold is {Durations.Format(TimeSpan.FromMilliseconds(holdMs))}");
        }

        for (int channel = 0; channel < watch.Held.Length; channel++)
        {
            long estimate = running.Estimate(channel);
            if (!begins && estimate != watch.Held[channel] && !double.IsNaN(node.Estimate(channel)))
            {
                Fail(timeMs, node, $"moved its estimate to {node.Estimate(channel)} while it was not settled");
            }

            watch.Held[channel] = estimate;
        }
    }

    private sealed class Watch(SimulatedNode node)
    {
        public SimulatedNode Node => node;

        /// <summary>The boot that is holding; null while the node is settled.</summary>
        public MeshNode? Holder { get; set; }

        public long SinceMs { get; set; }

        public long[] Held { get; } = new long[node.Config.Channels.Length];
    }
}
