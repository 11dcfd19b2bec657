using ConsensusNode.Recordings.Cells;
using ConsensusNode.Recordings.Measures;
using ConsensusNode.Recordings.Tables;
using CsvHelper;

namespace ConsensusNode.Recordings.Layout;

/// <summary>Finds the columns that name each row's node and channel: by their titles, or by how the rows behave.</summary>
internal sealed class NodeColumns
{
    /// <summary>With more columns of numbers than this a file is wide, unless a title says otherwise.</summary>
    private const int MostValues = 8;

    /// <summary>The rows that are looked at to see whether nodes take turns.</summary>
    private const int SampleRows = 5000;

    private readonly Column[] values;
    private readonly double[]? times;
    private readonly int rows;
    private readonly int instants;

    private NodeColumns(Column[] values, double[]? times, int rows) =>
        (this.values, this.times, this.rows, instants) = (values, times, rows, times?.Distinct().Count() ?? rows);

    private bool TimesRepeat => instants <= 0.75 * rows;

    /// <summary>Null for a wide file.</summary>
    public static Labels? FindNodes(Column[] columns, Column[] values, double[]? times) =>
        columns.Length == 0 ? null : new NodeColumns(values, times, columns[0].Rows).Find(columns);

    /// <summary>A column that never changes within a node describes the node, whatever it is called.</summary>
    public static Labels? FindChannels(Column[] columns, Labels nodes)
    {
        // InfluxDB calls the quantity "name", and the node "tags".
        bool IsChannel(Column c) => c.Title.IsChannel || (c.Title.Key == "name" && nodes.Column.Title.Key == "tags");
        bool hasOneValue = columns.Count(column => column.Kind == CellKind.Number && !column.Title.IsRemark) == 1;
        return columns.Where(column => column.Kind == CellKind.Text && IsChannel(column)).Select(Labels.Read)
            .Concat(columns.Where(column => column.HoldsUnits && hasOneValue).Select(column => Dimensions(column, nodes)))
            .FirstOrDefault(labels => nodes.OfRow.Zip(labels.OfRow).Distinct().Count() > nodes.Names.Count);
    }

    /// <summary>What each row's unit measures. A row without one measures what its node last did, or first does.</summary>
    private static Labels Dimensions(Column column, Labels nodes)
    {
        Labels units = Labels.Read(column);
        string[] measured = [.. units.Names.Select(unit => Measure.Of("", unit).Quantity?.Name ?? unit)];
        List<string> names = [.. measured.Distinct()];
        int[] ofRow = [.. units.OfRow.Select(unit => names.IndexOf(measured[unit]))];
        int blank = names.IndexOf("");
        var ofNode = nodes.OfRow.Zip(ofRow).Where(row => row.Second != blank).DistinctBy(row => row.First).ToDictionary();
        for (int row = 0; row < ofRow.Length; row++)
        {
            int node = nodes.OfRow[row];
            ofRow[row] = ofRow[row] == blank ? ofNode.GetValueOrDefault(node, blank) : ofRow[row];
            ofNode[node] = ofRow[row];
        }

        return new Labels(column, names, ofRow);
    }

    private Labels? Find(Column[] columns)
    {
        IEnumerable<Labels> candidates = columns
            .Where(c => !c.Title.IsRemark && !c.Title.IsValue && !c.HoldsUnits && values.Any(value => value != c))
            .Where(c => c.Kind == CellKind.Text || (c.IsWholeNumbers && (c.Title.NodeRank is not null || MayBeNumbered(c)))
                || (c.IsWholeNumbers && TimesRepeat && values.Length <= 5))
            .OrderBy(c => (c.Title.NodeRank ?? int.MaxValue, c.Kind != CellKind.Text))
            .Select(Labels.Read);
        Labels? lone = null;
        Column? doubtful = null;
        foreach (Labels labels in candidates)
        {
            Title title = labels.Column.Title;
            if (!IsNamedByTitle(labels) && !TakeTurns(labels))
            {
                doubtful ??= title.Key.Length == 0 && MayBeNumbered(labels.Column) && Recurs(labels) ? labels.Column : null;
            }
            else if (labels.Names.Count == 1)
            {
                // One name throughout is the node only if no other column tells the rows apart.
                lone ??= labels;
            }
            else if (lone is null || title.NodeRank is not null || SplitsTimes(labels) || TakeTurns(labels))
            {
                NoteGuess(labels.Column);
                return labels;
            }
        }

        if (lone is null && doubtful is not null)
        {
            doubtful.Table.Notes.Add($"{Table.Quote(doubtful.Name)} holds a few whole numbers, and was taken for readings. "
                + $"If they number the nodes, give --node-column {doubtful.Name}.");
        }

        return lone;
    }

    private static void NoteGuess(Column column)
    {
        if (column.Kind == CellKind.Number && column.Title.NodeRank is null)
        {
            column.Table.Notes.Add(
                $"The numbers in {Table.Quote(column.Name)} were taken for each row's node. --node-column names another column.");
        }
    }

    private bool MayBeNumbered(Column column) =>
        values.Length <= MostValues && column.IsWrittenWhole && column.Measure.Quantity is null;

    private bool Recurs(Labels labels) => labels.Names.Count > 1 && labels.Names.Count <= rows / 2;

    private bool SplitsTimes(Labels labels) =>
        TimesRepeat && labels.Names.Count > 1 && times!.Zip(labels.OfRow).Distinct().Count() >= 0.9 * rows;

    private bool IsNamedByTitle(Labels labels)
    {
        Column column = labels.Column;
        int count = labels.Names.Count;
        bool oneValue = values.Count(value => value != column) == 1 || values.Any(value => value.Title.IsValue);
        bool recurs = count <= rows / 2;
        return (column.Kind == CellKind.Text, column.Title.NodeRank is not null) switch
        {
            (true, true) => oneValue || (count > 1 && (recurs || TimesRepeat || times is null)),
            (true, false) => SplitsTimes(labels) || (oneValue && Recurs(labels) && !labels.Names.Contains("")),
            (false, true) =>
                SplitsTimes(labels) || (column.Title.IsIdentifier && (recurs || TimesRepeat || column.Title.Key != "id")),
            (false, false) => SplitsTimes(labels) && count <= 1.5 * rows / instants && values.Length <= 5,
        };
    }

    /// <summary>
    /// Nodes with clocks of their own share no times. But they come one after another, each from the start; or they take
    /// turns, and each one's readings are far smoother than the column's.
    /// </summary>
    private bool TakeTurns(Labels labels)
    {
        if (!Recurs(labels) || labels.Names.Contains("") || values.Length > MostValues
            || (labels.Column.Kind != CellKind.Text && !MayBeNumbered(labels.Column)))
        {
            return false;
        }

        int[] ofRow = labels.OfRow;
        int count = labels.Names.Count;
        int[] changes = [.. Enumerable.Range(1, rows - 1).Where(row => ofRow[row] != ofRow[row - 1])];
        if (changes.Length == count - 1)
        {
            return times is not null
                && changes.All(row => row > 1 && times[row] < times[row - 1] && times[row - 2] < times[row - 1]);
        }

        bool isInRotation = labels.Column.Title.Key.Length == 0
            && Enumerable.Range(count, rows - count).Count(row => ofRow[row] == ofRow[row - count]) >= 0.9 * (rows - count);
        return changes.Length >= 0.5 * rows
            && (isInRotation || values.Any(value => value != labels.Column && IsSmoothed(value, labels)));
    }

    private static bool IsSmoothed(Column column, Labels labels)
    {
        double[] lastOfNode = [.. labels.Names.Select(_ => double.NaN)];
        (double last, double alongFile, double alongNodes) = (double.NaN, 0, 0);
        foreach ((int index, CsvReader row) in column.Table.Rows().Take(SampleRows).Index())
        {
            double value = Cell.Read(row.GetSpan(column.Index)).Value(DecimalMark.Point);
            int node = labels.OfRow[index];
            if (double.IsFinite(value + last + lastOfNode[node]))
            {
                alongFile += Math.Abs(value - last);
                alongNodes += Math.Abs(value - lastOfNode[node]);
            }

            (last, lastOfNode[node]) = (value, value);
        }

        return alongNodes < alongFile / 3;
    }
}
