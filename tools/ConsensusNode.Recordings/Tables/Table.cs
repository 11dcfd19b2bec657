using System.Text;
using System.Text.RegularExpressions;
using ConsensusNode.Common;
using ConsensusNode.Recordings.Cells;
using CsvHelper;

namespace ConsensusNode.Recordings.Tables;

/// <summary>
/// The titles and data rows of a CSV file. It keeps the file's bytes and parses them again for each pass, which takes far
/// less memory than keeping the cells.
/// </summary>
internal sealed partial class Table
{
    // The comma comes last: it is also a decimal mark, so it can split a file that another character separates.
    public const string Separators = "\t;|,";

    public const string OpenQuote = "a quote opens here and does not close on this line.";

    /// <summary>How much of a file is tried with spaces as its separator, before all of it is converted.</summary>
    private const int TrialBytes = 1 << 20;

    private readonly string path;
    private readonly ReadOnlyMemory<byte> text;
    private readonly char separator;
    private readonly TableHead head;
    private readonly byte[] anchorTitle;

    private Table(string path, ReadOnlyMemory<byte> text, char separator, TableHead head, List<string> notes)
    {
        (this.path, this.text, this.separator, this.head, Notes) = (path, text, separator, head, notes);
        Titles = head.Titles ?? [.. Enumerable.Repeat("", head.Width)];
        anchorTitle = Encoding.UTF8.GetBytes(Titles.ElementAtOrDefault(head.Anchor) ?? "");
    }

    /// <summary>Empty for a column without one.</summary>
    public string[] Titles { get; }

    public string[] Units => head.Units;

    public bool IsSemicolonSeparated => separator == ';';

    public List<string> Notes { get; }

    public static Table Open(string path, string? encoding)
    {
        var notes = new List<string>();
        ReadOnlyMemory<byte> text = TextFile.Load(path, encoding, notes);
        if (text.Span.Trim(" \t\r\n"u8).IsEmpty)
        {
            throw new BadInputException($"{path} is empty.");
        }

        Table? Split(ReadOnlyMemory<byte> bytes, char separator)
        {
            using CsvReader csv = Reader(bytes, separator);
            return TableHead.Find(csv) is { } head ? new Table(path, bytes, separator, head, notes) : null;
        }

        Table[] tables = [.. Separators.Select(separator => Split(text, separator)).OfType<Table>()];
        Table? Spaced(ReadOnlyMemory<byte> bytes) =>
            Split(SpacesToTabs(bytes), '\t') is { head.Width: > 1 } spaced && spaced.Titles.Length == spaced.head.Width
                ? spaced : null;

        // Decimal commas split a file that spaces separate, but into pieces that make no sense, and with no header.
        Table? untitled = tables.FirstOrDefault(table => table.head.Width > 1 && table.head.Titles is null);
        bool IsSpaced() => untitled.separator == ',' && Spaced(text[..Math.Min(text.Length, TrialBytes)]) is { } trial
            && !trial.head.IsGarbled && (untitled.head.IsGarbled || trial.head.Titles is not null);

        return tables.FirstOrDefault(table => table.head.Width > 1 && table.head.Titles?.Length > 1)
            ?? (untitled is null || IsSpaced() ? Spaced(text) : null)
            ?? untitled
            ?? tables.FirstOrDefault()
            ?? throw new BadInputException(
                $"{path} has no rows of numbers. A recording has a header and then a row for each time.");
    }

    /// <summary>The line that a chat or a README puts around a table.</summary>
    public static bool IsFence(CsvReader row) => row.RawRecord.StartsWith("```"u8);

    /// <summary>The reader, placed on each data row in turn. Every pass sees the same rows.</summary>
    public IEnumerable<CsvReader> Rows()
    {
        using CsvReader csv = Reader(text, separator);
        int fewestFields = head.Width;
        while (csv.Read())
        {
            if (csv.LineNumber > head.LastLine && IsData(csv, fewestFields))
            {
                fewestFields = Math.Min(fewestFields, csv.FieldCount);
                yield return csv;
            }
        }
    }

    /// <summary>The line of one data row, and its text in these columns.</summary>
    public (long Line, string Text) At(int row, IEnumerable<int> columns)
    {
        foreach (CsvReader csv in Rows().Skip(row))
        {
            return (csv.LineNumber, string.Join(' ', columns.Select(column => csv.GetString(column))));
        }

        throw new ArgumentOutOfRangeException(nameof(row));
    }

    public BadInputException Error(string problem) => new($"{path}: {problem}");

    public BadInputException Error(long line, string problem) => new($"{path}, line {line}: {problem}");

    /// <summary>Makes a cell safe and short enough to print.</summary>
    public static string Quote(string cell) =>
        $"'{string.Concat(cell.Take(40).Select(c => char.IsControl(c) ? '?' : c))}{(cell.Length > 40 ? "…" : "")}'";

    /// <summary>Names a few of many things.</summary>
    public static string List(IEnumerable<string> names, int most = 6)
    {
        string[] all = [.. names];
        return string.Join(", ", all.Take(most).Select(Quote)) + (all.Length > most ? $" and {all.Length - most} more" : "");
    }

    private static CsvReader Reader(ReadOnlyMemory<byte> text, char separator) => CsvReader.Create(text, new CsvReaderOptions
    {
        Separator = separator,
        HasHeader = false,
        TrimWhitespace = true,
        TrimInsideQuotes = true,
        TrackLineNumbers = true,
    });

    private static byte[] SpacesToTabs(ReadOnlyMemory<byte> text) =>
        Encoding.UTF8.GetBytes(InnerSpaces().Replace(Encoding.UTF8.GetString(text.Span), "\t"));

    /// <param name="fewestFields">Of the rows above: some exports end each row at its last value.</param>
    private bool IsData(CsvReader row, int fewestFields)
    {
        int filled = row.FieldCount;
        while (filled > 0 && row.GetSpan(filled - 1).IsEmpty)
        {
            filled--;
        }

        if (filled == 0 || IsFence(row) || row.RawRecord.StartsWith("# "u8) || IsTotalOrHeader(row))
        {
            return false;
        }

        if (filled > Titles.Length)
        {
            throw Error(row.LineNumber, $"the row has {filled} fields, but the table has {Titles.Length} columns."
                + (separator == ',' ? " Numbers that hold a comma need quotes, or a file separated by semicolons." : ""));
        }

        if (row.RawRecord.IndexOfAny("\r\n"u8) is >= 0 and int lineEnd
            && (row.FieldCount < Math.Min(head.Width, Titles.Length) || LooksLikeRow(row.RawRecord[lineEnd..])))
        {
            throw Error(row.LineNumber, OpenQuote);
        }

        // A logger that loses power leaves half a row, whose last number may be half a number.
        bool isCutShort = row.FieldCount < fewestFields && row.RawRecord.Overlaps(text.Span[^1..]);
        if (isCutShort)
        {
            Notes.Add($"The last row (line {row.LineNumber}) is cut short and was left out.");
        }

        return !isCutShort;
    }

    /// <summary>Tells the rows that an open quote has swallowed from the second line of a remark.</summary>
    private bool LooksLikeRow(ReadOnlySpan<byte> lines) =>
        head.Width > 1 && lines.Count((byte)separator) >= head.Width - 1
        && Encoding.UTF8.GetString(lines).Split(separator).ElementAtOrDefault(head.Anchor) is { } anchor
        && Cell.Read(Encoding.UTF8.GetBytes(anchor.Trim())).Kind is CellKind.Number or >= CellKind.Date;

    /// <summary>Spreadsheets add totals below the data, and joining files repeats the header.</summary>
    private bool IsTotalOrHeader(CsvReader row)
    {
        ReadOnlySpan<byte> anchor = row.GetSpan(head.Anchor);
        ReadOnlySpan<byte> first = row.GetSpan(0);
        bool isHeader = !anchor.IsEmpty && anchor.SequenceEqual(anchorTitle);
        for (int i = 1; isHeader && i < Math.Min(row.FieldCount, Titles.Length); i++)
        {
            if (!row.GetString(i).Trim().Equals(Titles[i], StringComparison.OrdinalIgnoreCase))
            {
                throw Error(
                    row.LineNumber,
                    $"a second header has {Quote(row.GetString(i))} where the first has {Quote(Titles[i])}. "
                    + "Give every part the same columns and units, or play the parts as separate files.");
            }
        }

        return isHeader
            || (first.Length is >= 3 and <= 7 && first[0] > '9' && Total().IsMatch(row.GetString(0))
                && !Cell.Read(anchor).Kind.IsCalendar());
    }

    [GeneratedRegex("^(totals?|sum|average|mean):?$", RegexOptions.IgnoreCase)]
    private static partial Regex Total();

    [GeneratedRegex(@"(?<=[^\s#]) +(?=\S)")]
    private static partial Regex InnerSpaces();
}
