using ConsensusNode.Core.Configuration;

namespace ConsensusNode.Simulation.Reports;

/// <summary>The words above a figure, the same on the page and in SVG.</summary>
internal sealed record Caption(string Title, string Text);

internal static class Captions
{
    /// <summary>A gain that stays within this ratio of its least looks flat.</summary>
    private const double FlatRatio = 1.02;

    public static Caption Traffic { get; } = new(
        "Traffic", "The share of ticks on which a node published, over the whole mesh. Heartbeats and handshakes count.");

    public static Caption Readings { get; } = new(
        "Readings and their mean", "Each node's reading, φ. The dashed line is their mean; a split mesh has one for each part.");

    public static Caption Estimates { get; } = new(
        "Estimates", "What each node takes the mean to be. Where the mesh tracks well, the lines lie on the dashed mean.");

    public static Caption Errors { get; } = new(
        "Errors", "Each estimate less the mean. The band holds every node's worst, and dotted lines mark the tolerance.");

    /// <summary>Says what the gains did in this run, which is often nothing.</summary>
    public static Caption Gains(Law law, double?[][] tracks)
    {
        double[][] known = [.. tracks.Select(track => track.OfType<double>().ToArray()).Where(track => track.Length > 0)];
        bool rose = known.Any(track => track.Max() > FlatRatio * track[0]);
        bool fell = known.Any(track => FlatRatio * track[^1] < track.Max());
        string behaviour =
            known.Length == 0 ? "No link came up, so there is none."
            : !rose && !fell ? "It stays at its first value, μ(0): no disagreement in this run needed more."
            : !rose ? "It never rises above its first value in this run."
            : law == Law.Paper ? "It grows with every disagreement, and a line drops only when a link ends."
            : fell ? "It rises while it holds a flow back, and starts again when the flow turns round."
            : "It rises while it holds a flow back.";
        return new Caption("Gains", $"The largest adaptive gain, μ, on each node's links. {behaviour}");
    }

    public static Caption Events(EventGrid grid) => new(
        "Events per node",
        grid.AreMarks ? "A mark wherever a node published."
            : $"How many messages a node sent in each {Words.Time(grid.Edges[1])}. There are too many to mark one by one.");
}
