using ConsensusNode.Recordings.Cells;
using ConsensusNode.Recordings.Measures;
using ConsensusNode.Recordings.Tables;
using CsvHelper;

namespace ConsensusNode.Recordings.Layout;

/// <summary>What a whole column holds. Its first rows are not enough: a file sorted by node starts with one node only.</summary>
internal sealed class Column
{
    /// <summary>In this many rows, readings do not count by chance.</summary>
    private const int ManyRows = 10;

    private readonly int[] counts = new int[Enum.GetValues<CellKind>().Length];
    private int fractions;
    private int unitSteps;
    private int unitFalls;
    private int falls;
    private double sum;
    private bool hasOtherWords;
    private int evenSteps;
    private double lastStep;
    private double last = double.NaN;
    private DecimalMark? provenMark;
    private DecimalMark? mark;
    private (long Line, string Text)? doubtfulComma;

    private Column(Table table, int index, bool isLettered)
    {
        Table = table;
        Index = index;
        Title = new Title(table.Titles[index]);
        Name = table.Titles[index].Length > 0 ? table.Titles[index] : $"column{index + 1}";
        Unit = table.Units.ElementAtOrDefault(index);
        Measure = Measure.Of(table.Titles[index], Unit, isLettered);
    }

    public Table Table { get; }

    public int Index { get; }

    public Title Title { get; }

    /// <summary>Its title, numbered if an earlier column has the same.</summary>
    public string Name { get; private set; }

    /// <summary>As its title and the row of units give it.</summary>
    public Measure Measure { get; }

    /// <summary>The column that gives the unit of each of its cells.</summary>
    public Column? UnitColumn { get; private set; }

    public bool HoldsUnits => Kind == CellKind.Text && (!hasOtherWords || (Title.IsUnit && Title.NodeRank is null));

    /// <summary>Blank but for a word now and then.</summary>
    public bool HoldsEvents => Kind == CellKind.Text && !HoldsUnits && Count(CellKind.Blank) >= Rows / 2.0;

    /// <summary>Values under the very title of the times in the first column: a node called "time", and no clock.</summary>
    public bool IsNamesakeOfTime { get; private set; }

    public string? Unit { get; private set; }

    public double Min { get; private set; } = double.PositiveInfinity;

    public double Max { get; private set; } = double.NegativeInfinity;

    public int Rows => counts.Sum();

    public int Numbers => Count(CellKind.Number);

    /// <summary>What most of its filled cells are; <see cref="CellKind.Blank"/> if none holds anything.</summary>
    public CellKind Kind
    {
        get
        {
            int dates = Count(CellKind.Date) + Count(CellKind.DateAndClock);
            int most = Math.Max(Math.Max(Numbers, Count(CellKind.Text)), Math.Max(dates, Count(CellKind.Clock)));
            return most == 0 ? CellKind.Blank
                : most == dates ? (Count(CellKind.DateAndClock) > 0 ? CellKind.DateAndClock : CellKind.Date)
                : most == Count(CellKind.Clock) ? CellKind.Clock
                : most == Numbers || (Title.IsValue && Numbers > 0) ? CellKind.Number
                : CellKind.Text;
        }
    }

    /// <summary>A few blanks are allowed, so that they are reported and do not change what the column is taken for.</summary>
    public bool IsWholeNumbers => Numbers >= 0.9 * Rows && fractions == 0;

    /// <summary>As 21 is, and 21.0 is not.</summary>
    public bool IsWrittenWhole => IsWholeNumbers && provenMark is null;

    /// <summary>Numbers the rows one by one, upwards, downwards or shuffled, with the odd gap or fresh start.</summary>
    public bool NumbersRows => IsWrittenWhole && Measure.Quantity is null && Rows > 1
        && (Math.Max(unitSteps, unitFalls) >= 0.8 * (Rows - 1)
            || (Rows >= ManyRows && Max - Min + 1 == Rows && sum == (Min + Max) * Rows / 2));

    public bool IsLongEnoughToTell => Rows >= ManyRows;

    /// <summary>Its first cell that is neither a number nor a word, such as (4.5).</summary>
    public (long Line, string Text)? NearNumber { get; private set; }

    public bool IsRising => Numbers == Rows && falls == 0 && Max > Min;

    /// <summary>Goes up by the same step for many rows, as a clock does and no sensor.</summary>
    public bool Ticks => IsRising && Rows > 20 && evenSteps >= 0.9 * Rows;

    /// <summary>Whole numbers from 0 or 1 that mostly go up by one, or that cover a range shorter than the file.</summary>
    public bool Counts =>
        IsWholeNumbers && Max > Min && ((Min is 0 or 1 && Max <= Rows) || (Rows > 10 && unitSteps >= 0.8 * Rows));

    /// <summary>Reads every row once. A mark that any column proves also settles the columns that prove none.</summary>
    /// <param name="mostRows">For a first look, which reads no more than these.</param>
    public static Column[] Survey(Table table, DecimalMark? givenMark, int mostRows = int.MaxValue)
    {
        bool isLettered = Measure.AreLettered(table.Titles);
        Column[] columns = [.. Enumerable.Range(0, table.Titles.Length).Select(i => new Column(table, i, isLettered))];
        foreach (CsvReader row in table.Rows().Take(mostRows))
        {
            foreach (Column column in columns)
            {
                column.Add(row);
            }
        }

        DecimalMark[] proven =
            [.. columns.Where(c => c.Kind == CellKind.Number).Select(c => c.provenMark).OfType<DecimalMark>().Distinct()];
        Column[] units = [.. columns.Where(column => column.HoldsUnits)];
        foreach (Column column in columns)
        {
            column.UnitColumn = column.Measure is { Unit: not null, IsDoubtful: false } ? null
                : units.FirstOrDefault(other => other.Title.IsUnitOf(column.Title))
                    ?? units.FirstOrDefault(other => other.Index > column.Index) ?? units.LastOrDefault();
            column.mark = givenMark ?? column.provenMark ?? (proven.Length == 1 ? proven[0] : null);
            column.IsNamesakeOfTime = columns[0].Kind == CellKind.DateAndClock
                && column.Name == columns[0].Name && column.Kind is CellKind.Number or CellKind.Blank;
        }

        NumberTwins(columns);
        return columns;
    }

    /// <summary>The column that the user means: the one spelled so, or else the one spelled nearly so.</summary>
    public static Column? Find(Column[] columns, string name) =>
        Names.Find([.. columns.Select(column => column.Name)], name) is int index ? columns[index] : null;

    public static Column Require(Column[] columns, string name, string flag) => Find(columns, name)
        ?? throw columns[0].Table.Error(
            $"{flag} {Table.Quote(name)} is not a column. It has {Table.List(columns.Select(c => c.Name), 20)}.");

    /// <summary>The decimal mark to read this column with. Refuses a column whose commas could be either.</summary>
    public DecimalMark Mark() => mark ??= doubtfulComma switch
    {
        null => DecimalMark.Point,

        // Spreadsheets separate with semicolons exactly where the comma is the decimal mark.
        _ when Table.IsSemicolonSeparated => DecimalMark.Comma,
        var (line, text) => throw Table.Error(
            line, $"the comma in {Table.Quote(text)} could mark thousands or decimals. Give --decimal point or --decimal comma."),
    };

    /// <summary>A logger with two probes may give both the same title.</summary>
    private static void NumberTwins(Column[] columns)
    {
        HashSet<string> taken = [.. columns.Select(column => column.Name)];
        foreach (IGrouping<string, Column> twins in columns
            .Where(c => c.Kind is CellKind.Number or CellKind.Blank && !c.Title.IsRemark).GroupBy(column => column.Name)
            .Where(same => same.Count() > 1))
        {
            int number = 1;
            foreach (Column twin in twins.Skip(1))
            {
                while (!taken.Add(twin.Name))
                {
                    twin.Name = $"{twins.Key} {++number}";
                }
            }

            columns[0].Table.Notes.Add(
                $"{twins.Count()} columns are called {Table.Quote(twins.Key)}, so those after the first were numbered.");
        }
    }

    /// <summary>A few letters, such as C or bar, are more often a name.</summary>
    private static bool IsPlainlyUnit(string text) =>
        (text.Length > 3 || !text.All(char.IsAsciiLetter)) && Measure.Find(text) is not null;

    private int Count(CellKind kind) => counts[(int)kind];

    private void Add(CsvReader row)
    {
        Cell cell = Cell.Read(row.GetSpan(Index));
        counts[(int)cell.Kind]++;
        if (cell.Kind != CellKind.Number)
        {
            if (cell.Kind == CellKind.Text && NearNumber is null && !char.IsLetter((char)row.GetSpan(Index)[0]))
            {
                NearNumber = (row.LineNumber, row.GetString(Index));
            }

            hasOtherWords = hasOtherWords || (cell.Kind == CellKind.Text && !IsPlainlyUnit(row.GetString(Index)));
            return;
        }

        provenMark ??= cell.Proves;
        Unit ??= cell.Unit;
        if (doubtfulComma is null && cell.HasDoubtfulComma)
        {
            doubtfulComma = (row.LineNumber, row.GetString(Index));
        }

        double value = cell.Value(provenMark ?? DecimalMark.Point);
        fractions += double.IsInteger(value) ? 0 : 1;
        unitSteps += value == last + 1 ? 1 : 0;
        unitFalls += value == last - 1 ? 1 : 0;
        sum += value;
        evenSteps += value > last && Math.Abs(value - last - lastStep) < 1e-6 ? 1 : 0;
        lastStep = value - last;
        falls += value < last ? 1 : 0;
        (Min, Max, last) = (Math.Min(Min, value), Math.Max(Max, value), value);
    }
}
