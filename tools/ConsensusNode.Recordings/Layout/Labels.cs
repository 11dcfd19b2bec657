using ConsensusNode.Recordings.Tables;
using CsvHelper;

namespace ConsensusNode.Recordings.Layout;

/// <summary>A column read as names.</summary>
/// <param name="Names">Each distinct name once.</param>
/// <param name="OfRow">For each row, an index into <paramref name="Names"/>.</param>
internal sealed record Labels(Column Column, List<string> Names, int[] OfRow)
{
    public static Labels Read(Column column)
    {
        var labels = new Labels(column, [], new int[column.Rows]);
        var known = new Dictionary<string, int>();
        foreach ((int index, CsvReader row) in column.Table.Rows().Index())
        {
            string name = row.GetString(column.Index).Trim();

            // Spreadsheets and pandas write node 12 as 12.0.
            name = column.IsWholeNumbers && name.EndsWith(".0", StringComparison.Ordinal) ? name[..^2] : name;
            if (known.TryAdd(name, known.Count))
            {
                labels.Names.Add(name);
            }

            labels.OfRow[index] = known[name];
        }

        return labels;
    }

    /// <summary>
    /// With each name's spellings joined under the commonest. Spellings that report side by side are different things.
    /// </summary>
    /// <param name="slotOfRow">Equal for two rows that one node would not both have written.</param>
    public Labels Merged(Func<int, (double, int)> slotOfRow)
    {
        int[][] groups = [.. Enumerable.Range(0, Names.Count)
            .GroupBy(name => Column.IsWholeNumbers ? Names[name].TrimStart('0') : Spelling.Key(Names[name]))
            .Select(same => same.ToArray()).Where(same => same.Length > 1 && same.All(name => Names[name].Length > 0))];
        if (groups.Length == 0)
        {
            return this;
        }

        ILookup<int, int> rowsOf = Enumerable.Range(0, OfRow.Length).ToLookup(row => OfRow[row]);
        string[] chosen = [.. Names];
        List<string> merged = [], apart = [];
        foreach (int[] same in groups)
        {
            (double, int)[][] slots = [.. same.Select(name => rowsOf[name].Select(slotOfRow).Distinct().ToArray())];
            int shared = slots.Sum(own => own.Length) - slots.SelectMany(own => own).Distinct().Count();
            string usual = Names[same.OrderByDescending(name => rowsOf[name].Count())
                .ThenBy(name => Names[name], StringComparer.Ordinal).First()];
            bool isSideBySide = shared > 1 && shared > slots.Min(own => own.Length) / 2;
            (isSideBySide ? apart : merged).Add(usual);
            Array.ForEach(same, name => chosen[name] = isSideBySide ? Names[name] : usual);
        }

        Note("Spelled in more than one way, and each taken as one name", merged);
        Note("Spelled in more than one way, but kept apart since the spellings have rows at the same times", apart);
        List<string> names = [.. chosen.Distinct()];
        Dictionary<string, int> index = names.Index().ToDictionary(name => name.Item, name => name.Index);
        return new Labels(Column, names, Array.ConvertAll(OfRow, name => index[chosen[name]]));
    }

    private void Note(string what, List<string> names)
    {
        if (names.Count > 0)
        {
            Column.Table.Notes.Add($"{what}: {Table.List(names)}.");
        }
    }
}
