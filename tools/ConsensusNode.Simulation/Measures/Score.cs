using ConsensusNode.Simulation.Engine;

namespace ConsensusNode.Simulation.Measures;

/// <summary>Measures a run, tick by tick, and its recovery from faults.</summary>
/// <param name="faultsEndMs">When the last fault is over; -1 if there are none.</param>
internal sealed class Score(Run run, SimulatedNode[] nodes, long faultsEndMs)
{
    // A held estimate may be right by luck, and links that flap leave moments of calm.
    private const int SettledMs = 60_000;

    private readonly ChannelScore[] _channels = [.. run.Plan.Channels.Select((_, i) => new ChannelScore(run, nodes, i))];
    private readonly AsideLog _aside = new(run, nodes);
    private readonly OutputMeter[] _outputs =
        [.. nodes.SelectMany(node => (node.Config.Outputs ?? []).Select(output => new OutputMeter(node, output)))];

    // Long enough for every silent neighbour to have been noticed, with the jolt that this gives.
    private readonly long _stayMs = 60_000 + (3 * run.Plan.Nodes.Select(node => (long)node.Config.HeartbeatMs)
        .Concat(run.Faults.Select(fault => (long?)fault.Heartbeat?.TotalMilliseconds ?? 0)).Max());

    private long _steps;
    private long _running;
    private long _unsettled;
    private long _alone;
    private long _rightSinceMs = -1;
    private long _unsettledMs;

    public bool HasRecovered { get; private set; }

    public void Add(long timeMs, bool counting)
    {
        _aside.Add(timeMs);
        (bool linkedAreRight, bool allAreRight) = (true, true);
        foreach (ChannelScore channel in _channels)
        {
            channel.Add(timeMs, counting);
            linkedAreRight &= channel.LinkedAreRight;
            allAreRight &= channel.AllAreRight;
        }

        foreach (OutputMeter output in _outputs)
        {
            output.Add(timeMs, counting);
        }

        if (counting)
        {
            CountConditions();
        }

        if (faultsEndMs >= 0 && timeMs >= faultsEndMs && !HasRecovered)
        {
            _rightSinceMs = !linkedAreRight ? -1 : _rightSinceMs < 0 ? timeMs : _rightSinceMs;
            _unsettledMs = Array.Exists(nodes, IsLinkedButUnsettled) ? timeMs : _unsettledMs;
            HasRecovered = allAreRight && timeMs - _rightSinceMs >= _stayMs && timeMs - _unsettledMs >= SettledMs;
        }
    }

    public RunResult Result(Traffic traffic, long endMs, int stepMs)
    {
        double countedMs = Math.Max(_steps, 1) * (double)stepMs;
        double nodeHours = nodes.Length * countedMs / run.Slowdown / TimeSpan.MillisecondsPerHour;
        long sent = traffic.Sent.Sum();
        int headline = Math.Max(0, Array.FindIndex(_channels, channel => channel.Errors.Rms is not null));
        NodeResult[] perNode =
        [
            .. nodes.Select(node => new NodeResult(
                node.Name,
                traffic.Sent[node.Index],
                traffic.Sent[node.Index] * node.Config.TickMs / countedMs,
                _channels[headline].Errors.RmsOf(node.Index),
                Value(node.Estimate(headline)),
                Value(node.Mean(headline)),
                node.Node?.IsNetworkSlow ?? false)),
        ];
        return new RunResult(
            nodes.Length,
            run.Plan.Links.Count(),
            run.Seconds(endMs),
            perNode.Average(node => node.SendFraction),
            sent / nodeHours,
            traffic.Received / nodeHours,
            traffic.Echoes / nodeHours,
            (double)traffic.Bytes / Math.Max(sent, 1),
            _rightSinceMs < 0 ? null : run.Seconds(_rightSinceMs - faultsEndMs),
            HasRecovered,
            [.. _channels.Select(channel => channel.Result())],
            perNode)
        {
            UnsettledFraction = (double)_unsettled / Math.Max(_running, 1),
            AloneFraction = (double)_alone / Math.Max(_running, 1),
            DatagramsPerNodeHour = traffic.Datagrams / nodeHours,
            Outputs = run.RunsWholeNodes ? [.. _outputs.Select(output => output.Result(run.Seconds(stepMs)))] : [],
            TimesSetAside = _aside.Count,
            SetAside = _aside.Spells,
        };
    }

    private static bool IsLinkedButUnsettled(SimulatedNode node) => !node.IsCutOff && node.Node is { IsSettled: false };

    private static double? Value(double value) => double.IsNaN(value) ? null : value;

    private void CountConditions()
    {
        _steps++;
        foreach (SimulatedNode node in nodes)
        {
            if (node.Node is { } running)
            {
                _running++;
                _unsettled += running.IsSettled ? 0 : 1;
                _alone += running.IsAlone ? 1 : 0;
            }
        }
    }
}
