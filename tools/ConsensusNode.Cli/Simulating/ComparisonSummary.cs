using ConsensusNode.Simulation.Comparison;
using ConsensusNode.Simulation.Reports;

namespace ConsensusNode.Cli.Simulating;

/// <summary>A comparison, for people. Its tables are Markdown too, so they can be pasted as they are.</summary>
internal static class ComparisonSummary
{
    public static void Write(TextWriter output, ComparisonResult result)
    {
        output.WriteLine(ComparisonTables.Conditions(result));
        foreach (TextTable table in ComparisonTables.Overview(result))
        {
            Write(output, table);
        }

        Write(output, ComparisonTables.Runs(result.Methods.First(method => method.Id == MethodId.Field)));
        foreach (string sentence in result.Verdict)
        {
            output.WriteLine();
            output.WriteLine(sentence);
        }
    }

    private static void Write(TextWriter output, TextTable table)
    {
        int[] widths =
            [.. table.Header.Select((title, column) => table.Rows.Append(table.Header).Max(row => row[column].Length))];
        string Pad(string cell, int column) =>
            column < table.WordColumns ? cell.PadRight(widths[column]) : cell.PadLeft(widths[column]);
        void Row(IEnumerable<string> cells) => output.WriteLine($"| {string.Join(" | ", cells.Select(Pad))} |");

        output.WriteLine();
        output.WriteLine($"{table.Title}:");
        output.WriteLine();
        Row(table.Header);
        Row(widths.Select((width, column) => new string('-', width - 1) + (column < table.WordColumns ? '-' : ':')));
        foreach (IReadOnlyList<string> row in table.Rows)
        {
            Row(row);
        }
    }
}
