using ConsensusNode.Simulation.Engine;

namespace ConsensusNode.Simulation.Reports;

/// <summary>Watches a run for its report, in memory that depends on neither its length nor, past a point, its nodes.</summary>
public sealed class ReportRecorder : Observer
{
    /// <summary>More lines than this cannot be told apart. The other nodes appear as a band.</summary>
    private const int MostShownNodes = 60;

    /// <summary>Slices times shown nodes times channels, which is what sets the page's size.</summary>
    private const int MostSamples = 30_000;

    private const int MostSlices = 1250;

    /// <summary>A slice holds one message or none, so the rate of sending is taken over this share of the run.</summary>
    private const double RateWindow = 0.01;

    private readonly Run _run;
    private readonly int _nodeCount;
    private readonly long _sliceMs;
    private readonly ChannelRecorder[] _channels;
    private readonly List<double> _times = [];
    private readonly List<double> _sendPercent = [];
    private readonly List<int>[] _events;
    private readonly int[] _sent;
    private readonly double _ticksPerStep;
    private long _sliceEndMs;
    private int _steps;

    public ReportRecorder(Run run)
    {
        (_run, _nodeCount) = (run, run.Plan.Nodes.Count);
        int shown = Math.Min(_nodeCount, MostShownNodes);
        Shown = [.. Enumerable.Range(0, shown).Select(i => i * _nodeCount / shown)];
        Names = [.. Shown.Select(index => run.Plan.Nodes[index].Name)];
        int stepMs = run.Plan.Nodes.Min(node => node.Config.TickMs);
        int slices = Math.Min(MostSlices, MostSamples / (shown * run.Plan.Channels.Count));

        // An odd number of ticks: a round one would sample just as each recorded row arrives, when errors peak.
        double ticks = run.Duration.TotalMilliseconds * run.Slowdown / stepMs;
        _sliceEndMs = _sliceMs = stepMs * ((long)Math.Ceiling(ticks / slices) | 1);
        _ticksPerStep = run.Plan.Nodes.Sum(node => (double)stepMs / node.Config.TickMs);
        _channels = [.. run.Plan.Channels.Select((_, channel) => new ChannelRecorder(run, channel, Shown))];
        _events = [.. Shown.Select(_ => new List<int>())];
        _sent = new int[_nodeCount];
    }

    /// <summary>The places in the plan of the nodes that get a line of their own.</summary>
    internal int[] Shown { get; }

    internal double SliceSeconds => _run.Seconds(_sliceMs);

    private string[] Names { get; }

    public override void Published(long timeMs, SimulatedNode node, byte[] message) => _sent[node.Index]++;

    public override long Sample(long timeMs, IReadOnlyList<SimulatedNode> nodes)
    {
        _steps++;
        foreach (ChannelRecorder channel in _channels)
        {
            channel.See(nodes);
        }

        if (timeMs >= _sliceEndMs)
        {
            EndSlice(timeMs, nodes);
        }

        return timeMs;
    }

    public override void Finished(long timeMs, IReadOnlyList<SimulatedNode> nodes)
    {
        if (_steps > 0)
        {
            EndSlice(timeMs, nodes);
        }
    }

    internal FigureData ToData() => new(
        _nodeCount, Names, [.. _times], [.. _channels.Select(channel => channel.ToFigures())],
        EventGrid.Of(_times, _events), [.. _sendPercent.Select((_, slice) => RecentSendPercent(slice))]);

    private double RecentSendPercent(int slice) =>
        Words.Round(_sendPercent[Math.Max(0, slice - (int)(RateWindow * _sendPercent.Count))..(slice + 1)].Average(), 3);

    private void EndSlice(long timeMs, IReadOnlyList<SimulatedNode> nodes)
    {
        SimulatedNode[] shown = [.. Shown.Select(index => nodes[index])];
        Array.ForEach(_channels, channel => channel.EndSlice(shown));
        for (int i = 0; i < shown.Length; i++)
        {
            _events[i].Add(_sent[Shown[i]]);
        }

        _times.Add(_run.Seconds(timeMs));
        _sendPercent.Add(100 * _sent.Sum(count => (double)count) / (_steps * _ticksPerStep));
        Array.Clear(_sent);
        (_steps, _sliceEndMs) = (0, _sliceEndMs + _sliceMs);
    }
}
