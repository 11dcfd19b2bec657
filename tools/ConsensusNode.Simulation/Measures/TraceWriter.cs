using ConsensusNode.Simulation.Engine;

namespace ConsensusNode.Simulation.Measures;

/// <summary>Writes every running node's reading and estimate as CSV. A blank is no value.</summary>
public sealed class TraceWriter(TextWriter output, TimeSpan every) : Observer
{
    private const int DefaultSamples = 3000;

    private static readonly long[] RoundIntervalsMs =
        [1, 2, 5, 10, 20, 50, 100, 250, 500, 1000, 2000, 5000, 10_000, 30_000, 60_000];

    private TraceColumn[]? _columns;

    /// <summary>What follows the five usual columns.</summary>
    public TraceColumns Columns { get; init; }

    /// <summary>The run's <see cref="Run.Slowdown"/>.</summary>
    public int Slowdown { get; init; } = 1;

    /// <summary>A round interval that samples a run of this length a few thousand times.</summary>
    public static TimeSpan IntervalFor(TimeSpan duration)
    {
        long leastMs = (long)duration.TotalMilliseconds / DefaultSamples;
        return TimeSpan.FromMilliseconds(
            RoundIntervalsMs.FirstOrDefault(ms => ms >= leastMs, (leastMs / 60_000 * 60_000) + 60_000));
    }

    public override long Sample(long timeMs, IReadOnlyList<SimulatedNode> nodes)
    {
        if (_columns is null)
        {
            _columns = [.. TraceColumn.For(Columns, nodes, Slowdown)];
            output.Write($"time,{string.Join(',', _columns.Select(column => column.Title))}\n");
        }

        string time = TraceColumn.Number(timeMs / (1000.0 * Slowdown));
        foreach (SimulatedNode node in nodes.Where(node => node.IsOn))
        {
            for (int channel = 0; channel < node.Config.Channels.Length; channel++)
            {
                output.Write(time);
                foreach (TraceColumn column in _columns)
                {
                    output.Write(',');
                    output.Write(column.Cell(node, channel));
                }

                output.Write('\n');
            }
        }

        long everyMs = Math.Max(1, (long)(every * Slowdown).TotalMilliseconds);
        return ((timeMs / everyMs) + 1) * everyMs;
    }
}
