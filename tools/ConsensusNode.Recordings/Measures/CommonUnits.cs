using ConsensusNode.Common.Units;
using ConsensusNode.Recordings.Tables;

namespace ConsensusNode.Recordings.Measures;

/// <summary>Brings the series that a mesh will average to one unit.</summary>
internal static class CommonUnits
{
    /// <summary>°C where it is among them, and otherwise the commonest.</summary>
    public static Unit Choose(IEnumerable<Unit> units) => units.CountBy(unit => unit)
        .OrderBy(count => (count.Key.Symbol != "°C", -count.Value)).ThenBy(count => count.Key.Symbol, StringComparer.Ordinal)
        .First().Key;

    public static void Convert(List<SeriesBuilder> builders, List<string> notes)
    {
        foreach (IGrouping<string, SeriesBuilder> channel in builders.Where(b => b.HasNumbers).GroupBy(b => b.Channel))
        {
            SeriesBuilder[] inFahrenheit = [.. channel.Where(b => b.Measure is { Unit.Symbol: "°F", IsDoubtful: false })];
            SeriesBuilder[] unstated = [.. channel.Where(builder =>
                builder.Measure.Unit is null && (builder.Measure.Quantity ?? Quantity.Temperature) == Quantity.Temperature)];
            if (inFahrenheit.Length > 0 && unstated.Length > 0)
            {
                notes.Add($"{Table.Quote(inFahrenheit[0].Node)} is in °F, but these name no unit and were taken as written: "
                    + $"{Table.List(unstated.Select(builder => builder.Node))}.");
            }

            foreach (IGrouping<Dimension, SeriesBuilder> alike in
                channel.Where(builder => builder.Measure.Unit is not null).GroupBy(builder => builder.Measure.Unit!.Dimension))
            {
                ConvertAlike([.. alike], notes);
            }
        }
    }

    private static void ConvertAlike(SeriesBuilder[] builders, List<string> notes)
    {
        Unit target = Choose(builders.Select(builder => builder.Measure.Unit!));
        SeriesBuilder[] inTarget = [.. builders.Where(builder => builder.Measure.Unit == target)];
        bool isTargetDoubtful = inTarget.All(builder => builder.Measure.IsDoubtful);
        foreach (IGrouping<Unit, SeriesBuilder> same in builders.Except(inTarget).GroupBy(b => b.Measure.Unit!).ToArray())
        {
            // A unit that may be only a name is believed if it brings the readings nearer to the others.
            double level = inTarget.Average(builder => builder.Mean);
            Conversion conversion = same.Key.To(target)!.Value;
            ILookup<bool, SeriesBuilder> believed = same.ToLookup(b => !(b.Measure.IsDoubtful || isTargetDoubtful)
                || Math.Abs(conversion.Apply(b.Mean) - level) < Math.Abs(b.Mean - level));
            foreach (SeriesBuilder builder in believed[true])
            {
                builder.ConvertTo(target);
            }

            if (believed[true].Any())
            {
                notes.Add($"Converted from {same.Key.Symbol} to {target.Symbol}: "
                    + $"{Table.List(believed[true].Select(b => b.Node))}.");
            }

            if (believed[false].Any())
            {
                notes.Add($"Taken as written, though they may be in {same.Key.Symbol} and others in {target.Symbol}: "
                    + $"{Table.List(believed[false].Select(b => b.Node))}. Units in brackets in the titles would settle it.");
            }
        }
    }
}
