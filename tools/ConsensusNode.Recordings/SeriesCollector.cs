using ConsensusNode.Recordings.Cells;
using ConsensusNode.Recordings.Layout;
using ConsensusNode.Recordings.Measures;
using ConsensusNode.Recordings.Tables;
using CsvHelper;

namespace ConsensusNode.Recordings;

/// <summary>Deals a table's cells out to a builder for each node and channel.</summary>
internal sealed class SeriesCollector(Table table, Shape shape, Selection selection, RecordingOptions options)
{
    public List<SeriesBuilder> Collect()
    {
        if (shape.Nodes is not { } nodes)
        {
            return CollectWide();
        }

        List<SeriesBuilder> builders = CollectLong(nodes, selection.Values);
        if (builders.Any(builder => builder.IsText) && selection.Values is [{ Title.IsValue: true }] && shape.Channels is null)
        {
            ReplaceModes(nodes, builders);
        }

        return builders;
    }

    private IEnumerable<(int Index, CsvReader Row)> Rows() =>
        table.Rows().Index().Where(row => shape.TimesMs[row.Index] != Shape.LeftOut);

    private List<SeriesBuilder> CollectWide()
    {
        List<SeriesBuilder> builders =
            [.. selection.Values.Select(c => new SeriesBuilder(c.Name, Recording.SingleChannel, c, c.Measure, options))];
        foreach ((int index, CsvReader row) in Rows())
        {
            foreach (SeriesBuilder builder in builders)
            {
                builder.Add(shape.TimesMs[index], row);
            }
        }

        return builders;
    }

    private List<SeriesBuilder> CollectLong(Labels nodes, Column[] values)
    {
        bool isLettered = Measure.AreLettered(nodes.Names);
        var builders = new OrderedDictionary<(int Node, string Channel), SeriesBuilder>();
        foreach ((int index, CsvReader row) in Rows())
        {
            (int node, int channel) = (nodes.OfRow[index], shape.Channels?.OfRow[index] ?? 0);
            if ((selection.Nodes.Count > 0 && !selection.Nodes.Contains(node))
                || (selection.Channels.Count > 0 && !selection.Channels.Contains(channel)))
            {
                continue;
            }

            if (nodes.Names[node].Length == 0)
            {
                throw table.Error(row.LineNumber, $"{Table.Quote(nodes.Column.Name)} is blank, so the row belongs to no node.");
            }

            foreach (Column column in values)
            {
                string name = shape.Channels?.Names[channel] ?? column.Name;
                if (!builders.TryGetValue((node, name), out SeriesBuilder? builder))
                {
                    // A node's name says what it measures only where it measures one thing.
                    Measure measure = shape.Channels is not null ? Measure.Of(name).Or(column.Measure)
                        : values.Length == 1 ? column.Measure.Or(Measure.Of(nodes.Names[node], null, isLettered))
                        : column.Measure;
                    builder = new SeriesBuilder(nodes.Names[node], name, column, measure, options);
                    builders.Add((node, name), builder);
                }

                builder.Add(shape.TimesMs[index], row);
            }
        }

        return [.. builders.Values];
    }

    /// <summary>A thermostat's state is its mode. What it measures is in a column such as current_temperature.</summary>
    private void ReplaceModes(Labels nodes, List<SeriesBuilder> builders)
    {
        string? usual = builders.Where(builder => !builder.IsText).Select(builder => builder.Measure.Quantity?.Name)
            .OfType<string>().CountBy(name => name).OrderByDescending(count => count.Value).FirstOrDefault().Key;
        if (shape.Others.FirstOrDefault(column => column.Kind == CellKind.Number && column.Title.IsPresentValue
            && column.Measure.Quantity?.Name == (usual ?? Quantity.Temperature.Name)) is not { } present)
        {
            return;
        }

        HashSet<string> worded = [.. builders.Where(builder => builder.IsText).Select(builder => builder.Node)];
        SeriesBuilder[] found = [.. CollectLong(nodes, [present]).Where(b => b.HasNumbers && worded.Contains(b.Node))];
        foreach (SeriesBuilder builder in found)
        {
            builder.Channel = builders[0].Channel;
            builders[builders.FindIndex(other => other.Node == builder.Node)] = builder;
        }

        if (found.Length > 0)
        {
            table.Notes.Add($"Read from {Table.Quote(present.Name)}, since {Table.Quote(selection.Values[0].Name)} holds words: "
                + $"{Table.List(found.Select(builder => builder.Node))}.");
        }
    }
}
