using System.Text;
using ConsensusNode.Recordings.Cells;
using ConsensusNode.Recordings.Measures;
using CsvHelper;

namespace ConsensusNode.Recordings.Tables;

/// <summary>Where a table begins, as seen in the first rows of a file that is split at one separator.</summary>
/// <param name="Titles">Null where the file has no header.</param>
/// <param name="Units">The row of units under the header, or empty.</param>
/// <param name="LastLine">The last line that is not data.</param>
/// <param name="Width">The usual number of fields in a data row.</param>
/// <param name="Anchor">A column that holds a number or a time in every data row.</param>
/// <param name="IsGarbled">Most rows have a cell of several numbers, as they do when split at the wrong separator.</param>
internal sealed record TableHead(string[]? Titles, string[] Units, long LastLine, int Width, int Anchor, bool IsGarbled)
{
    /// <summary>What Campbell's loggers give as the unit of their row counter.</summary>
    public const string RecordNumber = "RN";

    private const int SampleRows = 200;

    // A very wide file is sampled by fewer rows.
    private const int SampleCells = 100_000, FewestSampleRows = 12;

    /// <summary>Null where no row holds a number or a time.</summary>
    public static TableHead? Find(CsvReader csv)
    {
        List<Row> rows = Sample(csv);
        Row[] body = [.. rows.Skip(rows.Count / 2).Where(row => row.Kinds.Any(IsValue))];
        if (body.Length == 0)
        {
            return null;
        }

        int width = body.CountBy(row => row.Cells.Length).MaxBy(count => (count.Value, count.Key)).Key;
        int anchor = Enumerable.Range(0, width)
            .MaxBy(i => (body.Count(row => row.Kind(i).IsCalendar()) > body.Length / 2, body.Count(row => IsValue(row.Kind(i)))));

        // Export details such as "Rows,52" look like data too, but a header still follows them.
        bool IsData(int i) => i >= rows.Count || IsValue(rows[i].Kind(anchor)) || rows[i].Kind(anchor) == CellKind.Missing;
        int steady = Enumerable.Range(0, rows.Count + 1)
            .First(i => IsData(i) && IsData(i + 1) && IsData(i + 2) && IsWide(rows, i, width));
        bool isGarbled = body.Count(row => row.IsGarbled) > body.Length / 2;
        bool IsUnits(int i) => i > 0 && i < steady && !IsData(i) && rows[i].GivesUnitsOf(rows[i - 1]);
        Row? header = rows.Take(steady).Index()
            .Where(row => !IsData(row.Index) && row.Item.Kinds.Contains(CellKind.Text) && !IsUnits(row.Index))
            .DistinctBy(row => string.Join('\n', row.Item.Cells))
            .OrderBy(row => IsUnits(row.Index + 1) && rows[row.Index + 1].Cells.Length >= width)
            .ThenBy(row => (Math.Min(row.Item.Filled, width), Math.Min(row.Item.Words, width), row.Index))
            .LastOrDefault().Item;
        if (header is null || (header.Filled == 1 && header.Cells.Length == 1 && width > 1 && header.Cells[0].Contains(' ')))
        {
            return new TableHead(null, [], header?.Line ?? 0, width, anchor, isGarbled);
        }

        // Under the header, a dash stands for "no unit", where any other word for "missing" starts the data.
        Row[] units = [.. rows.Where(row => row.Line > header.Line)
            .TakeWhile(row => !row.Kinds.Any(IsValue) && (row.Kind(anchor) != CellKind.Missing || row.Cells[anchor] == "-"))];
        string[] titles = [header.Cells[0].TrimStart('#', ' '), .. header.Cells.Skip(1)];
        return new TableHead(
            titles, units.MaxBy(row => row.Units)?.Cells ?? [], (units.LastOrDefault() ?? header).Line, width, anchor, isGarbled);
    }

    private static bool IsWide(List<Row> rows, int index, int width) =>
        index >= rows.Count || rows[index].Cells.Length * 2 > width;

    private static bool IsValue(CellKind kind) => kind == CellKind.Number || kind.IsCalendar();

    private static List<Row> Sample(CsvReader csv)
    {
        var rows = new List<Row>();
        int sampled = 0;
        while (rows.Count < SampleRows && (sampled < SampleCells || rows.Count < FewestSampleRows) && csv.Read())
        {
            sampled += csv.FieldCount;
            string[] cells = [.. csv.Current.ToArray().Select(cell => cell.Trim())];
            CellKind[] kinds = [.. cells.Select(text => Cell.Read(Encoding.UTF8.GetBytes(text)).Kind)];
            if (kinds.Any(kind => kind != CellKind.Blank) && !Table.IsFence(csv))
            {
                rows.Add(new Row(csv.LineNumber, cells, kinds));
            }
        }

        return rows;
    }

    private sealed record Row(long Line, string[] Cells, CellKind[] Kinds)
    {
        public int Filled => Cells.Where(cell => cell.Length > 0).Distinct().Count();

        /// <summary>Cells that could be titles, which tells a header from the units below it.</summary>
        public int Words => Cells.Where((cell, i) => Kinds[i] == CellKind.Text && char.IsLetter(cell[0])).Count();

        public int Units => Cells.Count(cell => cell == RecordNumber || Measure.Find(cell) is not null);

        public bool IsGarbled => Cells.Where((cell, i) => cell.Any(char.IsAsciiDigit) && Kinds[i] switch
        {
            CellKind.Text => cell.AsSpan().ContainsAny(' ', ','),
            CellKind.Date or CellKind.DateAndClock =>
                Enum.GetValues<DateOrder>().All(order => double.IsNaN(CalendarText.DateMs(cell, order))),
            _ => false,
        }).Any();

        /// <summary>It is mostly units, and the row above has a title for each.</summary>
        public bool GivesUnitsOf(Row above) => Cells.Contains(RecordNumber)
            || (above.Cells.Length == Cells.Length && Cells.Zip(above.Cells).Skip(1).All(pair => pair is ("", _) or (_, not ""))
                && Units > 0 && 2 * Units >= Cells.Skip(1).Count(cell => cell.Length > 0));

        public CellKind Kind(int column) => column < Kinds.Length ? Kinds[column] : CellKind.Blank;
    }
}
