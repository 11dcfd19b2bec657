using System.Text.RegularExpressions;
using ConsensusNode.Common;

namespace ConsensusNode.Recordings.Tables;

/// <summary>Looks through a file before it is loaded, in a fixed amount of memory, for rows that no recording has.</summary>
internal sealed partial class RowLimits(string path)
{
    public const int MaxColumns = 25_000;
    public const int MaxLineChars = 2_000_000;

    /// <summary>A quoted remark may hold line breaks, but not this many.</summary>
    public const int MaxQuotedLines = 100;

    private const string BesideQuotes = Table.Separators + " ";

    private long lineNumber;

    /// <summary>The line on which the quote that is now open was opened.</summary>
    private long? openedOn;

    public void Check(TextReader text)
    {
        char[] buffer = GC.AllocateUninitializedArray<char>(MaxLineChars + 2);
        int held = 0;
        bool isEnd = false;
        while (!isEnd)
        {
            held += text.ReadBlock(buffer.AsSpan(held));
            isEnd = held < buffer.Length;
            ReadOnlySpan<char> rest = CheckLines(buffer.AsSpan(0, held));
            if (isEnd || rest.Length == buffer.Length)
            {
                // A last row that was cut short within its quotes is left for the table to drop.
                CheckLine(rest);
                RequireClosed(openedOn < lineNumber);
            }

            rest.CopyTo(buffer);
            held = rest.Length;
        }
    }

    /// <summary>Returns what follows the last whole line.</summary>
    private ReadOnlySpan<char> CheckLines(ReadOnlySpan<char> text)
    {
        // A carriage return at the very end may be half of a line break.
        while (text.IndexOfAny('\r', '\n') is >= 0 and int end && text[end..] is not "\r")
        {
            CheckLine(text[..end]);
            text = text[(end + (text[end..].StartsWith("\r\n") ? 2 : 1))..];
        }

        return text;
    }

    private void CheckLine(ReadOnlySpan<char> line)
    {
        lineNumber++;
        if (line.Length >= MaxColumns && Columns(line) > MaxColumns)
        {
            throw Error(lineNumber, $"the row has over {MaxColumns:N0} columns. A recording has a row for each time, "
                + "and a column for each node: if this one runs sideways, transpose it.");
        }

        if (line.Length > MaxLineChars)
        {
            throw Error(lineNumber, $"the line has over {MaxLineChars:N0} characters. A recording has a row for each time.");
        }

        FollowQuotes(line);
        RequireClosed(lineNumber - openedOn >= MaxQuotedLines);
    }

    private void FollowQuotes(ReadOnlySpan<char> line)
    {
        int next = 0;
        while (line[next..].IndexOf('"') is >= 0 and int offset)
        {
            int quote = next + offset;
            next = quote + 1;
            if (openedOn is null)
            {
                // Inside a field, as in 12" pot, a quote is only a character.
                ReadOnlySpan<char> before = line[..quote].TrimEnd(' ');
                openedOn = before.IsEmpty || Table.Separators.Contains(before[^1]) ? lineNumber : null;
            }
            else if (line[next..].StartsWith('"'))
            {
                next++;
            }
            else
            {
                // With text straight after it, this is a later row's opening quote.
                RequireClosed(openedOn < lineNumber && next < line.Length && !BesideQuotes.Contains(line[next]));
                openedOn = null;
            }
        }
    }

    private static int Columns(ReadOnlySpan<char> line)
    {
        int separators = 0;
        foreach (char separator in Table.Separators)
        {
            separators = Math.Max(separators, line.Count(separator));
        }

        return 1 + Math.Max(separators, line.ContainsAny("\t;|\"") ? 0 : SpaceBeforeNumber().Count(line));
    }

    private void RequireClosed(bool isLeftOpen)
    {
        if (isLeftOpen)
        {
            throw Error(openedOn.GetValueOrDefault(), Table.OpenQuote);
        }
    }

    private BadInputException Error(long line, string problem) => new($"{path}, line {line}: {problem}");

    [GeneratedRegex(" [-0-9]")]
    private static partial Regex SpaceBeforeNumber();
}
