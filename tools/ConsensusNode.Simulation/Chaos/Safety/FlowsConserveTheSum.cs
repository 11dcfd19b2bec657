using ConsensusNode.Common;
using ConsensusNode.Core.Mesh;
using ConsensusNode.Simulation.Engine;

namespace ConsensusNode.Simulation.Chaos.Safety;

/// <summary>
/// Flows only move value. A node's state is its reading less its flows, a relay keeps nothing, and a link that has ended carries
/// nothing. What one end of a resting link has given, the other has taken. So the states of each part sum to its readings.
/// </summary>
internal sealed class FlowsConserveTheSum : Invariant
{
    private const int MessagesPerAudit = 4;
    private const int LookEveryMs = 5000;

    // In tolerances. Totals are rounded for messages, and each end predicts the other's from one message to the next.
    private const double RoundingInANode = 0.1;
    private const double PredictionOnALink = 0.5;
    private const double PredictionPerNode = 0.25;

    private Dictionary<string, Watch>? _watches;
    private long _messages;

    // A node has just made up all its totals.
    public override void Published(long timeMs, SimulatedNode node, byte[] message)
    {
        if (_messages++ % MessagesPerAudit == 0 && node.Node is { } running)
        {
            for (int channel = 0; channel < running.Config.Channels.Length; channel++)
            {
                AuditNode(timeMs, node, running, channel);
            }
        }
    }

    public override long Sample(long timeMs, IReadOnlyList<SimulatedNode> nodes)
    {
        _watches ??= nodes.ToDictionary(node => node.Name, node => new Watch(node));
        foreach (Watch watch in _watches.Values)
        {
            watch.Look(timeMs);
        }

        foreach (Watch watch in _watches.Values.Where(watch => watch.IsQuiet))
        {
            for (int link = 0; link < watch.Node.Config.Links.Length; link++)
            {
                Watch other = _watches[watch.Node.Config.Links[link].Neighbour];
                long restingMs = Math.Max(watch.StirredMs, other.StirredMs) + LookEveryMs;
                if (other.Node.Index > watch.Node.Index && other.IsQuiet && Math.Min(watch.SpokeMs, other.SpokeMs) > restingMs)
                {
                    AuditLink(timeMs, watch.Node, link, other.Node);
                }
            }
        }

        return timeMs + LookEveryMs;
    }

    public override void Finished(long timeMs, IReadOnlyList<SimulatedNode> nodes)
    {
        foreach (Part part in nodes.Where(node => node.Node is { IsSettled: true }).Select(node => node.Part).Distinct())
        {
            SimulatedNode first = part.Members[0];
            for (int channel = 0; channel < first.Config.Channels.Length; channel++)
            {
                double lost = part.Members.Sum(node => Passed(node.Node!, channel));
                if (Math.Abs(lost) > PredictionPerNode * part.Members.Count * Tolerance(first, channel))
                {
                    Fail(timeMs, first, $"is in a part whose states sum to {-lost} more than its readings{Suspended(part)}");
                }
            }
        }
    }

    private static string Suspended(Part part) => string.Concat(
        from node in part.Members
        from link in node.Config.Links.Index()
        where node.Node!.IsSuspended(link.Index)
        select $"; {node.Name} has suspended its link to {link.Item.Neighbour}");

    private static double Flow(MeshNode node, int link, int channel) => FixedPoint.ToDouble(node.Flow(link, channel));

    private static double Passed(MeshNode node, int channel) =>
        Enumerable.Range(0, node.Links.Length).Sum(link => Flow(node, link, channel));

    private static bool IsUpToDate(MeshNode node, int link, MeshNode other) =>
        node.IsUp(link) && node.Links[link].Boot == other.Boot && node.Links[link].Sequence == other.Sequence;

    private void AuditNode(long timeMs, SimulatedNode node, MeshNode running, int channel)
    {
        double tolerance = Tolerance(node, channel);
        double reading = running.CountedReading(channel);
        double passed = 0;
        for (int link = 0; link < running.Links.Length; link++)
        {
            double flow = Flow(running, link, channel);
            passed += flow;
            if (flow != 0 && !running.IsUp(link) && !running.IsSuspended(link))
            {
                Fail(timeMs, node, $"keeps a flow of {flow} to {running.Config.Links[link].Neighbour}, and the link has ended");
            }
        }

        double offset = Math.Abs(FixedPoint.ToDouble(running.Config.Channels[channel].InitialZ));
        double state = running.State(channel);
        if (running.IsSaturated(channel))
        {
            return;
        }

        if (Math.Abs(state + passed - reading) > (RoundingInANode * tolerance) + offset)
        {
            Fail(timeMs, node, $"has a state of {state}, from a reading of {reading} and flows of {passed}");
        }
        else if (double.IsNaN(reading) && !double.IsNaN(running.Level(channel)) && Math.Abs(passed) > RoundingInANode * tolerance)
        {
            Fail(timeMs, node, $"has no reading, and keeps {-passed} of what it was given");
        }
    }

    private void AuditLink(long timeMs, SimulatedNode node, int link, SimulatedNode other)
    {
        (MeshNode here, MeshNode there) = (node.Node!, other.Node!);
        int back = Array.FindIndex(there.Config.Links, each => each.Neighbour == node.Name);
        if (back < 0 || !IsUpToDate(here, link, there) || !IsUpToDate(there, back, here))
        {
            return;
        }

        for (int channel = 0; channel < here.Config.Channels.Length; channel++)
        {
            (double given, double taken) = (Flow(here, link, channel), -Flow(there, back, channel));
            if (here.Level(channel) == there.Level(channel)
                && Math.Abs(given - taken) > PredictionOnALink * Tolerance(node, channel))
            {
                Fail(timeMs, node, $"has passed {given} to {other.Name}, which has taken {taken}, and their link is at rest");
            }
        }
    }

    // While levels move, the two ends' books differ by what is in flight. Each end's next message after that makes them agree.
    private sealed class Watch(SimulatedNode node)
    {
        private long _sequence;
        private long _levels;

        public SimulatedNode Node => node;

        /// <summary>When a look last found its levels moved, or found it busy, unsettled or frozen.</summary>
        public long StirredMs { get; private set; }

        /// <summary>When a look last found that it had published.</summary>
        public long SpokeMs { get; private set; }

        public bool IsQuiet { get; private set; }

        public void Look(long timeMs)
        {
            long sequence = node.Node?.Sequence ?? 0;
            long levels = node.Node?.Channels.Sum(channel => channel.Level) ?? 0;
            bool stirred = node.Node is not { IsSettled: true } || levels != _levels || sequence > _sequence + 1
                || timeMs <= node.FrozenUntilMs + LookEveryMs;
            StirredMs = stirred ? timeMs : StirredMs;
            SpokeMs = sequence == _sequence ? SpokeMs : timeMs;
            IsQuiet = !stirred && sequence == _sequence;
            (_sequence, _levels) = (sequence, levels);
        }
    }
}
