using ConsensusNode.Common;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Recordings.Layout;
using ConsensusNode.Recordings.Measures;
using ConsensusNode.Recordings.Tables;
using ConsensusNode.Recordings.Times;

namespace ConsensusNode.Recordings;

/// <summary>Reads recordings as people have them. docs/recordings.md lists the forms and what each one means.</summary>
public static class RecordingReader
{
    /// <summary>The node of a file whose columns are one logger's quantities.</summary>
    private const string LoneNode = "logger";

    /// <summary>Fewer rows than this for each node may count by chance.</summary>
    private const int CountingRows = 4;

    /// <exception cref="BadInputException">The file is no recording, or could be read in two ways.</exception>
    public static Recording Read(string path, RecordingOptions options)
    {
        RequirePositive(options.Interval, "--interval");
        RequirePositive(options.MaxGap, "--max-gap");
        RequirePositive(options.TimeUnit, "--time-unit");
        Table table = Table.Open(path, options.Encoding);
        StrayYears.Refuse(table, options);
        Column[] columns = Column.Survey(table, options.DecimalMark);
        if (columns[0].Rows == 0)
        {
            throw table.Error("it has a header but no rows.");
        }

        Shape shape = Shape.Of(columns, options);
        Selection selection = Selection.Of(columns, shape, options.Columns ?? []);
        List<SeriesBuilder> builders = new SeriesCollector(table, shape, selection, options).Collect();
        if (!selection.IsChosen)
        {
            Selection.NoteLeftOut(shape, builders.Select(builder => builder.Column).Concat(selection.Values));
        }

        DropText(table, builders, isChosen: selection.Nodes.Count > 0 || (selection.IsChosen && shape.Nodes is null));
        if (!selection.IsChosen && shape.Channels is null)
        {
            DropChannels(table, builders, builder => !builder.Varies, "never changing within a node");
        }

        if (!selection.IsChosen && shape is { Nodes: { } nodes, Channels: null }
            && nodes.OfRow.Length >= CountingRows * nodes.Names.Count)
        {
            DropChannels(table, builders, builder => builder.Counts, "counting each node's rows");
        }

        builders.ForEach(builder => builder.Settle());
        if (!selection.IsChosen && shape.Nodes is null)
        {
            JoinQuantities(table, builders);
        }

        if (!options.KeepUnits)
        {
            CommonUnits.Convert(builders, table.Notes);
        }

        long endMs = shape.TimesMs.Max();
        Series[] series = Build(table, builders, endMs);
        IEnumerable<string> remarks = RecordingNotes.For(series, builders, shape.Nodes is not null, endMs, options);
        return new Recording(series, TimeSpan.FromMilliseconds(endMs), [.. table.Notes.Distinct(), .. remarks]);
    }

    private static void RequirePositive(TimeSpan? duration, string flag)
    {
        if (duration < TimeSpan.FromMilliseconds(1))
        {
            throw new BadInputException($"{flag} must be at least 1ms.");
        }
    }

    private static void DropText(Table table, List<SeriesBuilder> builders, bool isChosen)
    {
        bool isAllText = builders.All(builder => builder.IsText);
        if (builders.FirstOrDefault(b => b.Problem is not null && (isChosen || isAllText || !b.IsText))?.Problem is { } problem)
        {
            throw problem;
        }

        if (builders.Any(builder => builder.IsText))
        {
            table.Notes.Add(
                $"Left out for holding words: {Table.List(builders.Where(b => b.IsText).Select(b => b.Node).Distinct())}.");
            builders.RemoveAll(builder => builder.IsText);
        }

        if (!builders.Any(builder => builder.HasNumbers))
        {
            throw table.Error("it holds no readings: every value is blank, unavailable or over 1e9.");
        }
    }

    /// <summary>In a long file, a column such as each node's floor or packet number describes the node or the row.</summary>
    private static void DropChannels(Table table, List<SeriesBuilder> builders, Func<SeriesBuilder, bool> isNoReading, string why)
    {
        string[] dropped = [.. builders.GroupBy(b => b.Channel).Where(same => same.All(isNoReading)).Select(same => same.Key)];
        if (dropped.Length > 0 && !builders.All(isNoReading))
        {
            table.Notes.Add($"Left out for {why}: {Table.List(dropped)}.");
            builders.RemoveAll(builder => dropped.Contains(builder.Channel));
        }
    }

    /// <summary>Columns that each measure something else are one node's channels.</summary>
    private static void JoinQuantities(Table table, List<SeriesBuilder> builders)
    {
        int quantities = builders.Select(builder => builder.Measure.Quantity?.Name).OfType<string>().Distinct().Count();
        if (quantities == builders.Count && quantities is > 1 and <= NodeConfig.MaxChannels)
        {
            table.Notes.Add($"{Table.List(builders.Select(builder => builder.Node))} measure different things, so they are "
                + $"the channels of one node. To play one alone, add --columns {Names.Flag([builders[0].Node])}");
            builders.ForEach(builder => (builder.Node, builder.Channel) = (LoneNode, builder.Measure.Quantity!.Name));
        }
    }

    private static Series[] Build(Table table, List<SeriesBuilder> builders, long endMs)
    {
        string[] channels = [.. Names.Sorted(builders.Select(builder => builder.Channel).Distinct(), name => name)];
        if (channels.Length > NodeConfig.MaxChannels)
        {
            throw table.Error(
                $"a node runs at most {NodeConfig.MaxChannels} channels. Pick from {Table.List(channels, 20)} with --columns.");
        }

        return
        [
            .. from node in Names.Sorted(builders.GroupBy(builder => builder.Node), same => same.Key)
               from channel in channels
               let name = channels.Length == 1 ? Recording.SingleChannel : channel
               select node.FirstOrDefault(builder => builder.Channel == channel)?.Build(name, endMs)
                   ?? new Series(node.Key, name, [], []),
        ];
    }
}
