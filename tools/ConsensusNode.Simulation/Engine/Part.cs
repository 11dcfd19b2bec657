using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Numbers;

namespace ConsensusNode.Simulation.Engine;

/// <summary>Nodes that can reach each other over working links, whatever they believe, and the truth of their readings.</summary>
internal sealed class Part(List<SimulatedNode> members)
{
    private readonly (double Mean, double Low, double High)[] _channels = new (double, double, double)[NodeConfig.MaxChannels];
    private readonly double?[] _medians = new double?[NodeConfig.MaxChannels];
    private bool _current;

    public static Part None => new([]);

    public IReadOnlyList<SimulatedNode> Members => members;

    /// <param name="neighbours">The nodes with which a node has a link that works both ways.</param>
    public static void Assign(SimulatedNode[] nodes, Func<SimulatedNode, IEnumerable<SimulatedNode>> neighbours)
    {
        var mesh = new Part([.. nodes.Where(node => node.IsOn)]);
        foreach (SimulatedNode node in nodes)
        {
            (node.Mesh, node.IsCutOff) = (mesh, true);
        }

        bool[] reached = new bool[nodes.Length];
        foreach (SimulatedNode first in mesh.Members.Where(node => !reached[node.Index]))
        {
            reached[first.Index] = true;
            List<SimulatedNode> members = [first];
            var part = new Part(members);
            for (int i = 0; i < members.Count; i++)
            {
                foreach (SimulatedNode other in neighbours(members[i]).Where(other => !reached[other.Index]))
                {
                    reached[other.Index] = true;
                    members.Add(other);
                }
            }

            members.ForEach(node => (node.Part, node.IsCutOff) = (part, members.Count == 1 && node.Config.Links.Length > 0));
        }
    }

    public void Changed() => _current = false;

    /// <summary>Of the readings that are not set aside; NaN if there are none.</summary>
    public double Mean(int channel)
    {
        Update();
        return _channels[channel].Mean;
    }

    /// <summary>Of all the readings; NaN if there are none.</summary>
    public (double Low, double High) Range(int channel)
    {
        Update();
        return (_channels[channel].Low, _channels[channel].High);
    }

    /// <summary>Of all the readings; NaN if there are none.</summary>
    public double Median(int channel)
    {
        Update();
        if (_medians[channel] is not { } median)
        {
            double[] sorted = [.. members.Select(member => member.Reading(channel)).Where(double.IsFinite).Order()];
            median = sorted.Length == 0 ? double.NaN : (sorted[(sorted.Length - 1) / 2] + sorted[sorted.Length / 2]) / 2;
            _medians[channel] = median;
        }

        return median;
    }

    private void Update()
    {
        if (!_current)
        {
            for (int channel = 0; channel < (members.Count == 0 ? _channels.Length : members[0].Readings.Length); channel++)
            {
                _channels[channel] = Survey(channel);
            }

            Array.Clear(_medians);
            _current = true;
        }
    }

    private (double Mean, double Low, double High) Survey(int channel)
    {
        (double sum, int count, long low, long high) = (0, 0, long.MaxValue, long.MinValue);
        foreach (SimulatedNode member in members)
        {
            long reading = member.Readings[channel];
            if (reading != Fixed.None)
            {
                (low, high) = (Math.Min(low, reading), Math.Max(high, reading));
                long counted = member.Counted(channel);
                (sum, count) = counted == Fixed.None ? (sum, count) : (sum + counted, count + 1);
            }
        }

        return low > high
            ? (double.NaN, double.NaN, double.NaN)
            : (sum / count / Fixed.One, (double)low / Fixed.One, (double)high / Fixed.One);
    }
}
