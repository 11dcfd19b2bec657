using System.Globalization;
using ConsensusNode.Common;
using ConsensusNode.Recordings.Layout;
using ConsensusNode.Recordings.Measures;
using ConsensusNode.Recordings.Tables;

namespace ConsensusNode.Recordings;

/// <summary>Points out what is in order by the rules, but may not be what the user meant.</summary>
internal static class RecordingNotes
{
    /// <summary>A wait is a gap when it is this many times the series' usual step.</summary>
    private const int GapSteps = 100;

    /// <summary>A longer list of names is given as a pattern.</summary>
    private const int LongestFlag = 200;

    public static IEnumerable<string> For(
        Series[] series, List<SeriesBuilder> builders, bool isLong, long endMs, RecordingOptions options) =>
        new[]
        {
            Repeats(builders),
            Overflows(builders),
            Codes(builders),
            isLong ? Channels(series) : null,
            Empty(series),
            options.HoldBlanks ? null : MostlyBlank(series),
            options.MaxGap is null ? Gap(series, endMs) : null,
            options.Columns is null
                ? Kinds(series, builders) ?? Quantities(builders) ?? Outlier(series)
                : Quantities(builders),
        }.OfType<string>();

    private static string? Repeats(List<SeriesBuilder> builders) => builders.Sum(builder => builder.Repeats) is > 0 and int count
        ? $"Readings replaced by a later row with the same time: {count}. If a column names each row's node, give --node-column."
        : null;

    private static string? Overflows(List<SeriesBuilder> builders) =>
        builders.Sum(builder => builder.Overflows) is > 0 and int count
        ? $"Values beyond ±1e9, taken as no reading: {count}."
        : null;

    private static string? Codes(List<SeriesBuilder> builders)
    {
        double[] codes = [.. builders.SelectMany(builder => builder.Codes)];
        string seen = string.Join(", ", codes.Distinct().Order().Select(code => code.ToString(CultureInfo.InvariantCulture)));
        return codes.Length == 0 ? null
            : $"Sensors' error codes, taken as no reading: {codes.Length} ({seen}), in "
                + $"{Table.List(builders.Where(b => b.Codes.Count > 0).Select(b => b.Node).Distinct())}. "
                + "If they are real, give --keep-error-codes.";
    }

    private static string? Channels(Series[] series) =>
        series.Select(s => s.Channel).Distinct().ToArray() is { Length: > 1 } channels
        ? $"Each node has the channels {Table.List(channels)}. --columns picks among them."
        : null;

    private static string? Empty(Series[] series) =>
        series.GroupBy(s => s.Node).Where(node => node.All(s => Readings(s) == 0)).Select(node => node.Key)
            .ToArray() is { Length: > 0 } nodes
            ? $"No readings, so relaying throughout: {Table.List(nodes)}."
            : null;

    private static string? MostlyBlank(Series[] series) =>
        series.Where(s => Readings(s) > 0).All(s => Readings(s) < 0.6 * s.Values.Length)
        ? "Many cells are blank, and a node relays while its cell is. If a blank means \"unchanged\", give --hold-blanks."
        : null;

    private static string? Gap(Series[] series, long endMs)
    {
        (Series worst, long gapMs) = series.Select(s => (s, GapMs: LongestGapMs(s, endMs))).MaxBy(pair => pair.GapMs);
        return gapMs == 0 ? null
            : $"The longest gap is {Durations.Approximate(TimeSpan.FromMilliseconds(gapMs))}, in {Table.Quote(worst.Node)}. "
                + "A reading holds through a gap; with --max-gap 10m, say, the node relays instead.";
    }

    private static long LongestGapMs(Series series, long endMs)
    {
        long[] times = [.. series.TimesMs, endMs];
        long[] steps = [.. times.Zip(times.Skip(1), (before, after) => after - before).Where(step => step > 0).Order()];
        return steps.Length > 2 && steps[^1] > GapSteps * steps[steps.Length / 2] ? steps[^1] : 0;
    }

    /// <summary>
    /// Names such as S1_Temp, S2_Temp and S1_Light, whose last or first word sorts them into kinds of unlike size.
    /// </summary>
    private static string? Kinds(Series[] series, List<SeriesBuilder> builders)
    {
        Dictionary<string, double> levels = Levels(series);
        string[] inFileOrder = [.. builders.Select(builder => builder.Node).Distinct().Where(levels.ContainsKey)];
        ILookup<string, Quantity?> measured = builders.Where(builder => builder.Channel == builders[0].Channel)
            .ToLookup(builder => builder.Node, builder => builder.Measure.Quantity);
        bool IsOneQuantity(IEnumerable<string> nodes) =>
            nodes.SelectMany(node => measured[node]).OfType<Quantity>().DistinctBy(quantity => quantity.Name).Count() <= 1;

        foreach (Index word in new[] { ^1, 0 })
        {
            IGrouping<string, string>[] kinds =
                [.. inFileOrder.GroupBy(node => new Title(node).Stem(word)).Where(kind => kind.Count() > 1)];
            double[] kindLevels = [.. kinds.Select(kind => kind.Average(node => levels[node]))];
            if (kinds.Length > 1 && kindLevels.Max() > 1.5 * kindLevels.Min() && kinds.All(IsOneQuantity))
            {
                string flag = Names.Flag(kinds[0]);
                return Mixed(kinds.Select(kind => kind.Key), flag.Length > LongestFlag ? $"\"*{kinds[0].Key}*\"" : flag);
            }
        }

        return null;
    }

    /// <summary>
    /// Nodes whose units or names give different quantities. One that gives none is taken to go with any temperatures.
    /// </summary>
    private static string? Quantities(List<SeriesBuilder> builders)
    {
        foreach (IGrouping<string, SeriesBuilder> channel in builders.Where(b => b.HasNumbers).GroupBy(b => b.Channel))
        {
            string unnamed = channel.Any(b => b.Measure.Quantity == Quantity.Temperature) ? Quantity.Temperature.Name : "other";
            IGrouping<string, string>[] kinds = [.. channel.GroupBy(b => b.Measure.Quantity?.Name ?? unnamed, b => b.Node)
                .OrderBy(kind => (-kind.Count(), kind.Key != unnamed))];
            if (kinds.Length > 1)
            {
                return Mixed(kinds.Select(kind => kind.Key), Names.Flag(kinds[0]));
            }
        }

        return null;
    }

    private static string Mixed(IEnumerable<string> kinds, string flag) =>
        $"The nodes seem to measure different things ({Table.List(kinds)}), and the mesh averages them all. "
        + $"To pick one kind, add --columns {flag}";

    private static string? Outlier(Series[] series) =>
        Levels(series).Where(level => level.Value > 0).OrderBy(level => level.Value).ToArray() is [var low, .., var high]
            && high.Value > 20 * low.Value
            ? $"{Table.Quote(high.Key)} reads over 20 times as much as {Table.Quote(low.Key)}. "
                + "The mesh averages all its nodes: if they measure different things, pick with --columns."
            : null;

    /// <summary>The usual size of each node's readings on the first channel.</summary>
    private static Dictionary<string, double> Levels(Series[] series) =>
        series.Where(s => s.Channel == series[0].Channel && Readings(s) > 0)
        .ToDictionary(s => s.Node, s => s.Values.ToArray().Where(double.IsFinite).Average(Math.Abs));

    private static int Readings(Series series) => series.Values.Length - series.Values.Count(double.NaN);
}
