using ConsensusNode.Common.Messages;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Numbers;
using ConsensusNode.Simulation.Faults;

namespace ConsensusNode.Simulation.Comparison.Rivals;

/// <summary>The mean of a machine's own reading, if it has one, and the last that it heard from each other node.</summary>
/// <param name="splits">
/// Planned splits of the mesh, in order. It is told of each on time, as a consensus node is by its configuration.
/// </param>
internal sealed class Averager(NodeConfig config, IEnumerable<Fault> splits)
{
    private readonly Queue<Fault> _splits = new(splits);
    private readonly Dictionary<string, long[]> _heard = [];
    private readonly HashSet<string> _parted = [];
    private readonly long[] _readings = [.. config.Channels.Select(_ => Fixed.None)];
    private readonly long[] _means = [.. config.Channels.Select(_ => Fixed.None)];
    private readonly Int128[] _sums = new Int128[config.Channels.Length];
    private readonly int[] _counts = new int[config.Channels.Length];

    public long Mean(int channel) => _means[channel];

    public void SetReading(int channel, long value)
    {
        Replace(channel, _readings[channel], value);
        _readings[channel] = value;
    }

    public void ReceiveState(string node, byte[] payload)
    {
        if (node != config.Name && !_parted.Contains(node))
        {
            Hear(node, payload.Length == 0 ? null : ChangeSender.Read(payload));
        }
    }

    public void ReceiveStatus(string node, byte[] payload)
    {
        if (MessageReader.ReadStatus(payload) is not { Online: true })
        {
            Hear(node, null);
        }
    }

    public void Tick(long nowMs)
    {
        if (_splits.TryPeek(out Fault? split) && nowMs >= split.At.TotalMilliseconds)
        {
            Part(_splits.Dequeue().Nodes);
        }
    }

    private void Part(IReadOnlyList<string> side)
    {
        foreach (string node in _heard.Keys.Where(node => side.Contains(node) != side.Contains(config.Name)).ToList())
        {
            _parted.Add(node);
            Hear(node, null);
        }
    }

    /// <param name="readings">Null forgets the node.</param>
    private void Hear(string node, long[]? readings)
    {
        _heard.Remove(node, out long[]? before);
        for (int channel = 0; channel < _readings.Length; channel++)
        {
            Replace(channel, before?[channel] ?? Fixed.None, readings?[channel] ?? Fixed.None);
        }

        if (readings is not null)
        {
            _heard[node] = readings;
        }
    }

    private void Replace(int channel, long before, long after)
    {
        _sums[channel] += (after == Fixed.None ? 0 : after) - (before == Fixed.None ? 0 : before);
        _counts[channel] += (after == Fixed.None ? 0 : 1) - (before == Fixed.None ? 0 : 1);
        _means[channel] = _counts[channel] == 0 ? Fixed.None : (long)(_sums[channel] / _counts[channel]);
    }
}
