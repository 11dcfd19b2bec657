namespace ConsensusNode.Simulation.Reports;

/// <summary>
/// When nodes published. Marks are drawn where messages are sparse. Where they would merge into a block, time is cut into wider
/// columns, which are shaded by how many each holds.
/// </summary>
/// <param name="Edges">Where the columns start and end, in seconds.</param>
/// <param name="Counts">For each shown node, its messages in each column.</param>
/// <param name="Shades">From the palest. Marks have one.</param>
/// <param name="AreMarks">The columns are single slices.</param>
internal sealed record EventGrid(double[] Edges, int[][] Counts, Shade[] Shades, bool AreMarks)
{
    /// <summary>The share of slices with a message above which marks run together.</summary>
    private const double Crowded = 0.25;

    private const int MostColumns = 72;
    private const int MostShades = 5;
    private const double PalestShade = 0.12;

    /// <summary>The share of the counts that the shades span, so that one busy moment does not leave the rest in one.</summary>
    private const double UsualShare = 0.97;

    /// <param name="times">The end of each slice.</param>
    /// <param name="sent">For each node, its messages in each slice.</param>
    public static EventGrid Of(IReadOnlyList<double> times, IReadOnlyList<IReadOnlyList<int>> sent)
    {
        if (sent.Average(row => row.Average(count => count > 0 ? 1.0 : 0)) <= Crowded)
        {
            return new EventGrid([0, .. times], [.. sent.Select(row => row.ToArray())], [new Shade(1, 1, "")], AreMarks: true);
        }

        int slices = (times.Count + MostColumns - 1) / MostColumns;
        int[][] counts = [.. sent.Select(row => row.Chunk(slices).Select(column => column.Sum()).ToArray())];
        return new EventGrid([0, .. times.Chunk(slices).Select(column => column[^1])], counts, ShadesOf(counts), AreMarks: false);
    }

    private static Shade[] ShadesOf(int[][] counts)
    {
        int[] sorted = [.. counts.SelectMany(row => row).Where(count => count > 0).Order()];
        (int low, int high) = (sorted[(int)((1 - UsualShare) * sorted.Length)], sorted[(int)(UsualShare * sorted.Length)]);

        // Heartbeats alone give counts that differ by one, which is no difference.
        int step = Math.Max(2, (int)Math.Ceiling((high - low + 1.0) / MostShades));
        int[] floors = [1, .. Enumerable.Range(1, (high - low) / step).Select(shade => low + (shade * step))];
        return
        [
            .. floors.Select((floor, i) => new Shade(
                floor,
                Words.Round(PalestShade + ((1 - PalestShade) * (i + (MostShades - floors.Length) / 2.0) / (MostShades - 1)), 2),
                i + 1 < floors.Length ? $"{floor}–{floors[i + 1] - 1}" : $"{Math.Max(floor, sorted[0])}+")),
        ];
    }
}

/// <param name="Floor">The fewest messages that get it.</param>
internal sealed record Shade(int Floor, double Opacity, string Label);
