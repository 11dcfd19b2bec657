using System.Text.RegularExpressions;
using ConsensusNode.Common;
using ConsensusNode.Recordings.Cells;
using ConsensusNode.Recordings.Tables;

namespace ConsensusNode.Recordings.Layout;

/// <summary>The part of a file to read: what --columns names, and otherwise everything that looks like a reading.</summary>
/// <param name="Nodes">Indices into the shape's node names; empty for all.</param>
/// <param name="Channels">Indices into the shape's channel names; empty for all.</param>
/// <param name="IsChosen">The user named the value columns.</param>
internal sealed partial record Selection(Column[] Values, HashSet<int> Nodes, HashSet<int> Channels, bool IsChosen)
{
    public static Selection Of(Column[] columns, Shape shape, IReadOnlyList<string> wanted)
    {
        Table table = columns[0].Table;
        var values = new List<Column>();
        HashSet<int> nodes = [], channels = [];
        foreach (string name in wanted)
        {
            if (Names.FindAll([.. shape.Others.Select(column => column.Name)], name) is [_, ..] named)
            {
                values.AddRange(named.Select(index => shape.Others[index]));
            }
            else if (Names.FindAll(shape.Channels?.Names ?? [], name) is [_, ..] namedChannels)
            {
                channels.UnionWith(namedChannels);
            }
            else if (Names.FindAll(shape.Nodes?.Names ?? [], name) is [_, ..] namedNodes)
            {
                nodes.UnionWith(namedNodes);
            }
            else if (Column.Find(columns, name) is null)
            {
                throw table.Error($"--columns names {Table.Quote(name)}, which is not in the file. {Choices(shape)}");
            }
        }

        if (wanted.Count > 0 && values.Count + nodes.Count + channels.Count == 0)
        {
            throw table.Error($"--columns names no readings, only times or names. {Choices(shape)}");
        }

        Column[] chosen = values.Count > 0 ? [.. values.Distinct()] : shape.Nodes is null ? WideValues(columns, shape)
            : LongValues(shape);
        if (values.Count == 0 && chosen.Length > 0)
        {
            RefuseOddNegatives(shape);
        }

        return chosen.Length == 0 ? throw NoReadings(columns)
            : chosen.Length > 1 && shape.Channels is not null ? throw table.Error(
                "each row names its channel, so one column must hold its value. "
                + $"Pick one of {Table.List(chosen.Select(c => c.Name))} with --columns.")
            : new Selection(chosen, nodes, channels, values.Count > 0);
    }

    private static BadInputException NoReadings(Column[] columns) =>
        columns.FirstOrDefault(c => c.Kind == CellKind.Text && c.NearNumber is not null)
            is { NearNumber: var (line, text) } column
            ? column.Table.Error(
                line, $"no column holds readings: {Table.Quote(text)} in {Table.Quote(column.Name)} is not a number.")
            : columns[0].Table.Error($"no column holds readings. It has {Table.List(columns.Select(c => c.Name), 20)}.");

    /// <summary>To leave such a column out as words would leave out the coldest sensor.</summary>
    private static void RefuseOddNegatives(Shape shape)
    {
        foreach (Column column in shape.Others.Where(column => column.Kind == CellKind.Text && !column.Title.IsRemark))
        {
            if (column.NearNumber is var (line, text) && OddNegative().IsMatch(text))
            {
                throw column.Table.Error(line, $"{Table.Quote(text)} in {Table.Quote(column.Name)} is not a number. "
                    + "Write a minus sign in front, or pick other columns with --columns.");
            }
        }
    }

    [GeneratedRegex(@"^(\([0-9.,]+\)|[0-9.,]+-)$")]
    private static partial Regex OddNegative();

    private static string Choices(Shape shape) =>
        $"Its columns are {Table.List(shape.Others.Select(column => column.Name), 20)}."
        + (shape.Channels is null ? "" : $" Its channels are {Table.List(shape.Channels.Names, 20)}.")
        + (shape.Nodes is null ? "" : $" Its nodes are {Table.List(shape.Nodes.Names, 20)}.");

    private static Column[] WideValues(Column[] columns, Shape shape)
    {
        // An empty column is a node that relays, but ThingSpeak exports all eight fields, used or not,
        // and a logger that has columns for events exports those that never happened.
        bool keepsEmpty = !columns.Any(column => column.Title.Key == "entryid" || (column.HoldsEvents && !column.Title.IsRemark));
        return [.. shape.Others.Where(c => (!IsRemark(c) || c.IsNamesakeOfTime)
            && (c.Kind == CellKind.Number || (c.Kind == CellKind.Blank && keepsEmpty && c.Table.Titles[c.Index].Length > 0)))];
    }

    private static Column[] LongValues(Shape shape)
    {
        Column[] numbers = [.. shape.Others.Where(column => column.Kind == CellKind.Number && !IsRemark(column))];
        return numbers.FirstOrDefault(column => column.Title.IsValue) is { } named ? [named] : numbers;
    }

    private static bool IsRemark(Column column) => column.Title.IsRemark || (column.Title.IsSerial && column.IsWrittenWhole);

    public static void NoteLeftOut(Shape shape, IEnumerable<Column> values)
    {
        Column[] left =
            [.. shape.Others.Except(values).Where(c => c.Kind != CellKind.Blank && !c.Title.IsChannel && !c.HoldsUnits)];
        if (left.Length > 0)
        {
            left[0].Table.Notes.Add($"Not taken as readings: {Table.List(left.Select(column => column.Name))}.");
        }
    }
}
