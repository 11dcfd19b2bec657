using ConsensusNode.Simulation.Reports;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace ConsensusNode.Simulation.Comparison;

/// <summary>Error against messages, a curve for each method, as SVG.</summary>
public static class ComparisonPlot
{
    private const int Margin = 16;
    private const int TitleSize = 16;

    // In the order of MethodId. Each has a marker of its own, for readers who cannot tell the colours apart.
    private static readonly (string Colour, MarkerType Marker, LineStyle Line)[] Styles =
    [
        ("accent", MarkerType.Circle, LineStyle.Solid),
        ("text", MarkerType.Cross, LineStyle.Dot),
        ("faint", MarkerType.Plus, LineStyle.Dot),
        ("bad", MarkerType.Star, LineStyle.Dash),
        ("muted", MarkerType.Circle, LineStyle.Dash),
        ("low", MarkerType.Diamond, LineStyle.Solid),
        ("chosen", MarkerType.Square, LineStyle.Solid),
        ("high", MarkerType.Triangle, LineStyle.Solid),
    ];

    public static string Svg(ComparisonResult result, string title) =>
        Draw(result, $"Methods compared on {title}", $"{ComparisonTables.Conditions(result)} {Advice(result)}", narrow: false);

    /// <param name="narrow">For a phone, with the legend underneath.</param>
    internal static string ForPage(ComparisonResult result, bool narrow) =>
        Draw(result, "Error against messages", Advice(result), narrow);

    private static string Advice(ComparisonResult result) =>
        $"Lower left is better. The level line is at {result.Amount(result.TargetError)}.";

    private static string Draw(ComparisonResult result, string heading, string note, bool narrow)
    {
        (int width, int height) = narrow ? (380, 520) : (900, 460);
        int room = width - (2 * Margin);
        var sheet = new SvgSheet(narrow ? "narrow" : "wide", width);
        int top = sheet.Note(note, Margin, sheet.Heading(heading, Margin, Margin / 2, room, TitleSize), room);
        sheet.Plot(Curves(result, narrow), 0, top, width - Margin, height);
        return sheet.ToSvg(heading, top + height + (Margin / 2));
    }

    private static PlotModel Curves(ComparisonResult result, bool narrow)
    {
        PlotModel plot = SvgSheet.NewPlot();
        plot.Legends.Add(new Legend
        {
            LegendPlacement = LegendPlacement.Outside,
            LegendPosition = narrow ? LegendPosition.BottomLeft : LegendPosition.RightTop,
            LegendLineSpacing = narrow ? 2 : 6,
            LegendTextColor = Theme.Colour("text"),
        });
        LineSeries[] curves = [.. result.Methods.Select(Curve)];
        Array.ForEach(curves, plot.Series.Add);

        DataPoint[] points = [.. curves.SelectMany(curve => curve.Points)];
        plot.Axes.Add(Scale(AxisPosition.Bottom, "Sent and received per node-hour", points.Select(point => point.X)));
        plot.Axes.Add(Scale(
            AxisPosition.Left, result.Unit is null ? "RMS error" : $"RMS error, {result.Unit}",
            points.Select(point => point.Y).Append(result.TargetError)));
        plot.Annotations.Add(new LineAnnotation
        {
            Type = LineAnnotationType.Horizontal,
            Y = result.TargetError,
            Color = Theme.Colour("muted"),
        });
        return plot;
    }

    private static LineSeries Curve(MethodResult method)
    {
        (string colour, MarkerType marker, LineStyle line) = Styles[(int)method.Id];
        var curve = new LineSeries
        {
            Title = method.Diverged ? $"{method.Name} (diverged)" : method.Name,
            Color = Theme.Colour(colour),
            LineStyle = line,
            StrokeThickness = method.Id == MethodId.Field ? 3 : 1.5,
            MarkerType = marker,
            MarkerSize = 3.5,
            MarkerFill = Theme.Colour(line == LineStyle.Solid ? colour : "card"),
            MarkerStroke = Theme.Colour(colour),
        };

        // Zero has no place on a logarithmic scale.
        curve.Points.AddRange(
            method.Frontier.Select(trial => new DataPoint(trial.Figures!.MessagesPerNodeHour, trial.Figures.RmsError))
            .Where(point => point is { X: > 0, Y: > 0 }));
        return curve;
    }

    private static RoundLogarithmicAxis Scale(AxisPosition position, string title, IEnumerable<double> values)
    {
        RoundLogarithmicAxis axis = SvgSheet.Ruled(new RoundLogarithmicAxis(values), position, title);
        axis.LabelFormatter = value => value >= 1e4 ? $"{Words.Number(value / 1000)}k" : Words.Number(value);
        return axis;
    }
}
