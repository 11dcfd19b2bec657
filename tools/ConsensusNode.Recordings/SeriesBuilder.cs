using System.Runtime.InteropServices;
using ConsensusNode.Common;
using ConsensusNode.Common.Units;
using ConsensusNode.Core.Numbers;
using ConsensusNode.Recordings.Cells;
using ConsensusNode.Recordings.Layout;
using ConsensusNode.Recordings.Measures;
using ConsensusNode.Recordings.Tables;
using CsvHelper;
using Rows = System.Collections.Generic.List<(long TimeMs, double Value)>;

namespace ConsensusNode.Recordings;

/// <summary>Collects one series' cells in the file's order, and then puts them in order of time and into one unit.</summary>
internal sealed class SeriesBuilder(string node, string channel, Column column, Measure measure, RecordingOptions options)
{
    private const double Limit = Fixed.Limit / Fixed.One;

    /// <summary>Far finer than a node's numbers, and enough to make 50 °F exactly 10 °C.</summary>
    private const int ConvertedDecimals = 9;

    private readonly DecimalMark mark = column.Mark();

    /// <summary>The rows in units other than the present one, for a series that changes its unit.</summary>
    private readonly Dictionary<Unit, Rows> otherUnits = [];
    private Rows rows = [];

    /// <summary>The unit as the last row that named one spelled it.</summary>
    private string? spelledUnit;
    private double lastNumber = double.NaN;
    private int numbers;
    private int unitSteps;
    private int texts;

    public string Node { get; set; } = node;

    public string Channel { get; set; } = channel;

    public Column Column => column;

    public Measure Measure { get; private set; } = measure;

    /// <summary>The first cell that is neither a number nor a known word for "no reading".</summary>
    public BadInputException? Problem { get; private set; }

    /// <summary>Holds words, as a switch's history does, rather than numbers with a typing mistake among them.</summary>
    public bool IsText => texts > numbers;

    public bool HasNumbers => numbers > 0;

    public bool Varies { get; private set; }

    /// <summary>Nearly always moves by one, as the number of a node's packets does.</summary>
    public bool Counts => column.IsWrittenWhole && Measure.Quantity is null && Math.Abs(unitSteps) >= 0.8 * (numbers - 1);

    public int Repeats { get; private set; }

    public int Overflows { get; private set; }

    /// <summary>The error codes that <see cref="Settle"/> took out.</summary>
    public List<double> Codes { get; } = [];

    public double Mean => rows.Select(row => row.Value).Where(double.IsFinite).DefaultIfEmpty(double.NaN).Average();

    public void Add(long timeMs, CsvReader row)
    {
        Cell cell = Cell.Read(row.GetSpan(column.Index));
        double value = cell.Value(mark);
        string? unit = cell.Kind == CellKind.Number ? cell.Unit ?? UnitBeside(row) : null;
        if (cell.Kind > CellKind.Number || !TryUse(unit))
        {
            texts++;
            Problem ??= Refusal(row, unit);
        }
        else if (Math.Abs(value) > Limit)
        {
            Overflows++;
            value = double.NaN;
        }
        else if (cell.Kind == CellKind.Number)
        {
            Varies |= numbers > 0 && value != lastNumber;
            unitSteps += Math.Abs(value - lastNumber) == 1 ? Math.Sign(value - lastNumber) : 0;
            lastNumber = value;
            numbers++;
        }

        if (cell.Kind != CellKind.Blank || !options.HoldBlanks)
        {
            rows.Add((timeMs, value));
        }
    }

    /// <summary>After the last row: sorts the rows, takes out error codes, and brings them to one unit.</summary>
    public void Settle()
    {
        rows = Screened(rows, Measure);
        if (otherUnits.Count == 0)
        {
            return;
        }

        Unit[] units = [Measure.Unit!, .. otherUnits.Keys];
        Unit target = CommonUnits.Choose(units);
        ConvertTo(target);
        foreach ((Unit unit, Rows part) in otherUnits)
        {
            rows.AddRange(Converted(Screened(part, Measure.In(unit)), unit, target));
        }

        rows = Sorted(rows);
        otherUnits.Clear();
        column.Table.Notes.Add($"{Table.Quote(Node)} changes its unit, and was converted from "
            + $"{string.Join(" and ", units.Except([target]).Select(unit => unit.Symbol))} to {target.Symbol}.");
    }

    public void ConvertTo(Unit target) => (rows, Measure) = (Converted(rows, Measure.Unit!, target), Measure.In(target));

    /// <summary>Hands over the settled rows, so that a large file is never held twice.</summary>
    public Series Build(string channelName, long endMs)
    {
        long maxGapMs = (long?)options.MaxGap?.TotalMilliseconds ?? endMs;
        List<long> times = new(rows.Count);
        List<double> values = new(rows.Count);
        void Expire(long nowMs)
        {
            if (times.Count > 0 && nowMs - times[^1] > maxGapMs)
            {
                times.Add(times[^1] + maxGapMs);
                values.Add(double.NaN);
            }
        }

        foreach ((long timeMs, double value) in rows)
        {
            if (times.Count > 0 && times[^1] == timeMs)
            {
                Repeats += values[^1].Equals(value) ? 0 : 1;
                values[^1] = value;
                continue;
            }

            Expire(timeMs);
            times.Add(timeMs);
            values.Add(value);
        }

        Expire(endMs);
        rows = [];
        return new Series(Node, channelName, [.. times], [.. values]);
    }

    // The sort is stable, so of several rows with one time the last in the file wins.
    private static Rows Sorted(Rows part) =>
        part.Zip(part.Skip(1)).All(pair => pair.First.TimeMs <= pair.Second.TimeMs) ? part : [.. part.OrderBy(row => row.TimeMs)];

    private static Rows Converted(Rows part, Unit from, Unit to)
    {
        Conversion conversion = from.To(to)!.Value;
        return part.ConvertAll(row => (row.TimeMs, Math.Round(conversion.Apply(row.Value), ConvertedDecimals)));
    }

    private Rows Screened(Rows part, Measure partMeasure)
    {
        Rows sorted = Sorted(part);
        Codes.AddRange(options.KeepErrorCodes ? [] : CodeScreen.Apply(CollectionsMarshal.AsSpan(sorted), partMeasure));
        return sorted;
    }

    /// <summary>A column of units speaks for every column whose own title does not contradict it.</summary>
    private string? UnitBeside(CsvReader row) =>
        column.UnitColumn is { } units && row.GetString(units.Index) is { Length: > 0 } text
            && (text == spelledUnit || column.Measure.Quantity is not { } quantity
                || (Measure.Find(text) is { } unit && quantity.Suits(unit)))
            ? text
            : null;

    /// <summary>Goes on in this unit. False if the rows so far cannot be converted to it.</summary>
    private bool TryUse(string? spelled)
    {
        if (spelled is null || spelled == spelledUnit)
        {
            return true;
        }

        Unit? unit = Measure.Find(spelled);
        if (spelledUnit is not null && (unit is null || Measure.Find(spelledUnit)?.To(unit) is null))
        {
            return spelled.Equals(spelledUnit, StringComparison.OrdinalIgnoreCase);
        }

        // Numbers so far without a unit of their own were in the title's, or else in this one.
        if (unit is not null && HasNumbers && Measure is { Unit: { } before, IsDoubtful: false }
            && before != unit && before.Dimension == unit.Dimension)
        {
            otherUnits[before] = rows;
            rows = otherUnits.Remove(unit, out Rows? earlier) ? earlier : [];
        }

        (spelledUnit, Measure) = (spelled, unit is null ? Measure : Measure.In(unit));
        return true;
    }

    private BadInputException Refusal(CsvReader row, string? unit)
    {
        string cause = unit is null
            ? "is not a number. Correct it, or leave it blank for no reading."
            : $"is not in {spelledUnit}, like those above it, and {Table.Quote(unit)} cannot be converted to that.";
        return column.Table.Error(
            row.LineNumber, $"{Table.Quote(row.GetString(column.Index))} in {Table.Quote(column.Name)} {cause}");
    }
}
