using ConsensusNode.Common;
using ConsensusNode.Core.Numbers;
using ConsensusNode.Simulation.Engine;

namespace ConsensusNode.Simulation.Measures;

/// <summary>Follows which readings the nodes set aside, and leaves those out of the true means.</summary>
internal sealed class AsideLog(Run run, SimulatedNode[] nodes)
{
    private const int MostSpellsKept = 1000;

    private readonly SimulatedNode[] _watched =
        [.. nodes.Where(node => node.Config.Channels.Any(channel => channel.Outlier != 0))];

    private readonly List<AsideSpell> _spells = [];
    private readonly Dictionary<(SimulatedNode Node, int Channel), int> _open = [];

    /// <summary>The first thousand.</summary>
    public IReadOnlyList<AsideSpell> Spells => _spells;

    public int Count { get; private set; }

    public void Add(long timeMs)
    {
        foreach (SimulatedNode node in _watched)
        {
            for (int channel = 0; channel < node.Readings.Length; channel++)
            {
                bool aside = node.Node?.IsSetAside(channel) ?? false;
                if (aside != node.IsSetAside(channel))
                {
                    Note(run.Seconds(timeMs), node, channel, aside);
                }

                node.Replace(channel, aside ? Fixed.None : RightlyKept(node, channel));
            }
        }
    }

    // Before it sets a reading aside, a node doubts it for a while and keeps the one before. That is no error if the new one
    // truly is an outlier. If most sensors have moved with it, the node is late, and the true mean does not wait for it.
    private static long? RightlyKept(SimulatedNode node, int channel)
    {
        long kept = node.Node?.Channels[channel].Reading ?? Fixed.None;
        if (kept == Fixed.None || kept == node.Readings[channel])
        {
            return null;
        }

        double limit = FixedPoint.ToDouble(node.Config.Channels[channel].Outlier);
        return limit > 0 && Math.Abs(node.Reading(channel) - node.Part.Median(channel)) > limit ? kept : null;
    }

    private void Note(double seconds, SimulatedNode node, int channel, bool aside)
    {
        if (aside && Count++ < MostSpellsKept)
        {
            _open[(node, channel)] = _spells.Count;
            double reading = node.Reading(channel);
            _spells.Add(new AsideSpell(
                node.Name, node.Config.Channels[channel].Name, double.IsNaN(reading) ? null : reading, seconds, null));
        }
        else if (!aside && _open.Remove((node, channel), out int place))
        {
            _spells[place] = _spells[place] with { UntilSeconds = seconds };
        }
    }
}
