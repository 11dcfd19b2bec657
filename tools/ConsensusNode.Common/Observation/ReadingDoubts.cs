using ConsensusNode.Common.Plans;

namespace ConsensusNode.Common.Observation;

/// <summary>Finds the readings that count in the average, but that their owner would want to look at.</summary>
internal static class ReadingDoubts
{
    // Two sensors cannot outvote each other.
    private const int FewestToCompare = 3;

    // Rooms differ by a few degrees. At the usual tolerance of 0.1 °C this is 10 °C.
    private const double FarTolerances = 100;

    // In median absolute deviations; over five standard deviations of readings that scatter normally.
    private const double FarDeviations = 8;

    // A larger share of the sensors is another place, such as a cold store, and no fault.
    private const double LargestShare = 0.25;

    /// <summary>By node name.</summary>
    public static Dictionary<string, ReadingDoubt> Find(ChannelPlan channel, IEnumerable<NodeView> nodes)
    {
        List<(string Node, double Value)> readings = [.. nodes
            .Where(node => node.Reading(channel.Name) is not null)
            .Select(node => (node.Name, node.Reading(channel.Name)!.Value))];
        var doubts = Far(channel, readings).ToDictionary(node => node, _ => ReadingDoubt.FarFromRest);
        if (channel.Range is (double low, double high))
        {
            foreach ((string node, _) in readings.Where(reading => reading.Value < low || reading.Value > high))
            {
                doubts.TryAdd(node, ReadingDoubt.OutsideRange);
            }
        }

        return doubts;
    }

    private static List<string> Far(ChannelPlan channel, List<(string Node, double Value)> readings)
    {
        if (readings.Count < FewestToCompare)
        {
            return [];
        }

        double middle = Median(readings.Select(reading => reading.Value));
        double deviation = Median(readings.Select(reading => Math.Abs(reading.Value - middle)));
        double limit = Math.Max(channel.Outlier ?? FarTolerances * channel.Tolerance, FarDeviations * deviation);
        List<string> far =
            [.. readings.Where(reading => Math.Abs(reading.Value - middle) > limit).Select(reading => reading.Node)];
        return far.Count <= Math.Max(1, LargestShare * readings.Count) ? far : [];
    }

    private static double Median(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Order()];
        return (sorted[(sorted.Length - 1) / 2] + sorted[sorted.Length / 2]) / 2;
    }
}
