namespace ConsensusNode.Common.Observation;

/// <summary>Sentences about many nodes that stay short however many there are.</summary>
public static class Wording
{
    private const int NamesShown = 4;

    // Nodes work in millionths.
    private const int MostDecimals = 6;

    // Keeps the logarithm of an exact power of ten from rounding up to one decimal more.
    private const double RoundingAllowance = 1e-9;

    /// <summary>"a", "a and b", "a, b and c", or "a, b, c and 40 more".</summary>
    public static string List(IReadOnlyList<string> names) => names.Count switch
    {
        <= 1 => string.Concat(names),
        <= NamesShown => $"{string.Join(", ", names.SkipLast(1))} and {names[^1]}",
        _ => $"{string.Join(", ", names.Take(NamesShown - 1))} and {names.Count - NamesShown + 1} more",
    };

    /// <summary>The names and then what they did, in the singular or the plural.</summary>
    public static string Sentence(IReadOnlyList<string> names, string one, string many) =>
        $"{List(names)} {(names.Count == 1 ? one : many)}";

    /// <summary>How many decimals show a channel's values to its tolerance, or to some digits finer.</summary>
    internal static int Decimals(double tolerance, int finer = 0) =>
        Math.Clamp((int)Math.Ceiling(finer - Math.Log10(tolerance) - RoundingAllowance), 0, MostDecimals);
}
