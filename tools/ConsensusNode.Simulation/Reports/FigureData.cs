namespace ConsensusNode.Simulation.Reports;

/// <summary>
/// What figures.js and <see cref="ReportPlot"/> draw. The run is cut into slices of time, and every track has an entry for each;
/// null is "none".
/// </summary>
/// <param name="Nodes">The nodes that get a line of their own, out of <paramref name="NodeCount"/>.</param>
/// <param name="Times">The end of each slice, in seconds.</param>
/// <param name="SendPercent">The share of all nodes' ticks on which a message was sent, lately.</param>
internal sealed record FigureData(
    int NodeCount, string[] Nodes, double[] Times, ChannelFigures[] Channels, EventGrid Events, double[] SendPercent)
{
    private static readonly TimeUnit[] TimeUnits = [new("days", 86_400), new("hours", 3600), new("minutes", 60)];

    /// <summary>The largest that the run has three of.</summary>
    public TimeUnit TimeUnit => Array.Find(TimeUnits, unit => Times[^1] >= 3 * unit.Seconds) ?? new TimeUnit("seconds", 1);

    /// <summary>Of the figures that all channels share.</summary>
    public Dictionary<string, Caption> Captions { get; } =
        new() { ["events"] = Reports.Captions.Events(Events), ["traffic"] = Reports.Captions.Traffic };
}

internal sealed record TimeUnit(string Name, int Seconds);

/// <param name="Gains">For each shown node, the largest on its live links at any time in the slice.</param>
/// <param name="Means">One line for each part of the mesh, for as long as that part lasts.</param>
internal sealed record ChannelFigures(
    string Name, string? Unit, double Tolerance, Tracks Readings, Tracks Estimates, Tracks Errors, double?[][] Gains,
    double?[][] Means, Dictionary<string, Caption> Captions)
{
    /// <summary>The end of a scale that holds most errors. Those of a split would flatten the rest.</summary>
    public double UsualErrorLimit => RoundLimit(1.5 * WorstError(share: 0.9));

    public double FullErrorLimit => RoundLimit(1.05 * WorstError(share: 1));

    private double WorstError(double share)
    {
        double[] worst = [.. Errors.High.Zip(Errors.Low, (high, low) => Math.Max(high ?? 0, -low ?? 0)).Order()];
        return worst[(int)(share * (worst.Length - 1))];
    }

    private double RoundLimit(double error)
    {
        double limit = Math.Max(1.5 * Tolerance, error);
        double decade = Math.Pow(10, Math.Floor(Math.Log10(limit)));
        return Words.Round(decade * ((double[])[1, 1.5, 2, 3, 4, 6, 10]).First(step => step * decade >= 0.999 * limit), 2);
    }
}

/// <summary>One quantity over time.</summary>
/// <param name="Nodes">Each shown node's value at the end of the slice.</param>
/// <param name="Low">The least of any node at any time in the slice, so that no spike is lost between samples.</param>
/// <param name="High">The greatest, likewise.</param>
internal sealed record Tracks(double?[][] Nodes, double?[] Low, double?[] High);
