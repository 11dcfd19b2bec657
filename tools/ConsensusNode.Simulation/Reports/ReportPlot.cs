using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace ConsensusNode.Simulation.Reports;

/// <summary>The figures of a report as one SVG picture: four for each channel, then events and traffic.</summary>
internal sealed class ReportPlot
{
    private const int Margin = 24;
    private const int PanelWidth = 600;
    private const int PlotHeight = 320;
    private const int TitleSize = 20;
    private const int PanelTitleSize = 15;
    private const int MostNamedRows = 20;
    private const int LongestRowName = 10;

    /// <summary>With more lines than this, each is fainter.</summary>
    private const int FewLines = 12;

    /// <summary>Values that span more than this ratio get a logarithmic scale.</summary>
    private const double WideRatio = 30;

    /// <summary>A plain scale spans at least this share of its largest value, so that a flat line looks flat.</summary>
    private const double NarrowestShare = 0.1;

    private const double Padding = 0.04;

    private readonly FigureData _data;

    private ReportPlot(FigureData data) => _data = data;

    public static string Svg(string title, Run run, RunResult result, ReportRecorder recorder)
    {
        const int Room = (2 * PanelWidth) + Margin;
        var sheet = new SvgSheet("run", Room + (2 * Margin));
        string heading = ReportPage.Heading(title);
        int top = sheet.Heading(heading, Margin, Margin / 2, Room, TitleSize);
        top = sheet.Note($"{ReportPage.Settings(run, result)} {ReportPage.Sampling(result, recorder)}", Margin, top, Room);
        foreach ((Caption Caption, PlotModel Plot)[] row in new ReportPlot(recorder.ToData()).Panels().Chunk(2))
        {
            int captionTop = top + (Margin / 2);
            int plotTop = row.Select((panel, column) => Label(sheet, panel.Caption, Left(column), captionTop)).Max();
            foreach ((int column, (_, PlotModel plot)) in row.Index())
            {
                sheet.Plot(plot, Left(column), plotTop, PanelWidth, PlotHeight);
            }

            top = plotTop + PlotHeight;
        }

        return sheet.ToSvg(heading, top + Margin);
    }

    private static int Left(int column) => Margin + (column * (PanelWidth + Margin));

    private static int Label(SvgSheet sheet, Caption caption, int left, int top) =>
        sheet.Note(caption.Text, left, sheet.Heading(caption.Title, left, top, PanelWidth, PanelTitleSize), PanelWidth);

    private static OxyColor Faded(string colour, double opacity) =>
        OxyColor.FromAColor((byte)(byte.MaxValue * opacity), Theme.Colour(colour));

    private static Axis ScaleOf(double?[][] tracks)
    {
        double[] values = [.. tracks.SelectMany(track => track).OfType<double>().Where(value => value > 0).DefaultIfEmpty(1)];
        return values.Max() > WideRatio * values.Min()
            ? new RoundLogarithmicAxis(values)
            : new LinearAxis { AbsoluteMinimum = 0, MinimumRange = NarrowestShare * values.Max(), MaximumPadding = Padding };
    }

    private IEnumerable<(Caption, PlotModel)> Panels()
    {
        foreach (ChannelFigures channel in _data.Channels)
        {
            Caption Named(Caption caption) =>
                _data.Channels.Length > 1 ? caption with { Title = $"{caption.Title}: {channel.Name}" } : caption;

            yield return (Named(channel.Captions["readings"]), Tracked(channel, channel.Readings, "faint"));
            yield return (Named(channel.Captions["estimates"]), Tracked(channel, channel.Estimates, "accent"));
            yield return (Named(channel.Captions["errors"]), Errors(channel));
            yield return (Named(channel.Captions["gains"]), Positive(channel.Gains, $"{channel.Unit} per second".Trim(), "low"));
        }

        yield return (_data.Captions["events"], Events(_data.Events));
        yield return (_data.Captions["traffic"], Positive([[.. _data.SendPercent.Cast<double?>()]], "% of ticks", "accent"));
    }

    private PlotModel Frame(Axis values, string? unit)
    {
        PlotModel plot = SvgSheet.NewPlot();
        plot.PlotMargins = new OxyThickness(76, double.NaN, double.NaN, double.NaN);
        plot.Axes.Add(SvgSheet.Ruled(
            new LinearAxis { Minimum = 0, Maximum = Time(_data.Times[^1]) }, AxisPosition.Bottom, _data.TimeUnit.Name));
        values.IntervalLength = 40;
        plot.Axes.Add(SvgSheet.Ruled(values, AxisPosition.Left, unit));
        return plot;
    }

    private PlotModel Tracked(ChannelFigures channel, Tracks tracks, string colour)
    {
        PlotModel plot = Frame(
            new LinearAxis { MinimumPadding = Padding, MaximumPadding = Padding, MinimumRange = 4 * channel.Tolerance },
            channel.Unit);
        if (_data.Nodes.Length < _data.NodeCount)
        {
            plot.Series.Add(Band(tracks));
        }

        AddLines(plot, tracks.Nodes, colour);
        foreach (double?[] mean in channel.Means)
        {
            plot.Series.Add(new LineSeries
            {
                ItemsSource = Points(mean),
                Color = Theme.Colour("text"),
                StrokeThickness = 1.5,
                Dashes = [3, 3],
            });
        }

        return plot;
    }

    private PlotModel Errors(ChannelFigures channel)
    {
        double limit = channel.UsualErrorLimit;
        PlotModel plot = Frame(new LinearAxis { Minimum = -limit, Maximum = limit, MajorStep = limit / 2 }, channel.Unit);
        plot.Series.Add(Band(channel.Errors));
        AddLines(plot, channel.Errors.Nodes, "high");
        foreach (double bound in (double[])[channel.Tolerance, -channel.Tolerance])
        {
            plot.Annotations.Add(new LineAnnotation
            {
                Type = LineAnnotationType.Horizontal,
                Y = bound,
                Color = Theme.Colour("text"),
                LineStyle = LineStyle.Dot,
            });
        }

        return plot;
    }

    private PlotModel Positive(double?[][] tracks, string unit, string colour)
    {
        Axis scale = ScaleOf(tracks);
        PlotModel plot = Frame(scale, unit);
        double?[] Drawable(double?[] track) => [.. track.Select(value => value > 0 || scale is LinearAxis ? value : null)];
        AddLines(plot, [.. tracks.Select(Drawable)], colour);
        return plot;
    }

    private PlotModel Events(EventGrid grid)
    {
        int rows = _data.Nodes.Length;
        var names = new LinearAxis
        {
            Minimum = -0.5,
            Maximum = rows - 0.5,
            StartPosition = 1,
            EndPosition = 0,
            MajorStep = Math.Ceiling((double)rows / MostNamedRows),
            FontSize = 11,
        };
        PlotModel plot = Frame(names, null);
        names.LabelFormatter = row => SvgSheet.Plain(string.Concat(_data.Nodes[(int)Math.Round(row)].Take(LongestRowName)));
        plot.Axes.ToList().ForEach(axis => axis.MajorGridlineStyle = LineStyle.None);
        plot.Legends.Add(new Legend
        {
            LegendPlacement = LegendPlacement.Outside,
            LegendPosition = LegendPosition.TopRight,
            LegendOrientation = LegendOrientation.Horizontal,
            LegendPadding = 0,
        });
        foreach (Shade shade in grid.Shades)
        {
            var cells = new RectangleBarSeries
            {
                Title = shade.Label,
                FillColor = Faded("accent", shade.Opacity),
                StrokeThickness = 0,
                StrokeColor = OxyColors.Undefined,
                LabelFormatString = null,
                EdgeRenderingMode = EdgeRenderingMode.PreferGeometricAccuracy,
            };
            plot.Series.Add(cells);
            foreach ((int row, int column) in Cells(grid, shade))
            {
                // A gap keeps cells apart. A mark is at least a pixel wide.
                (double start, double end) = (Time(grid.Edges[column]), Time(grid.Edges[column + 1]));
                double width = grid.AreMarks ? Time(_data.Times[^1]) / PanelWidth : 0.9 * (end - start);
                cells.Items.Add(new RectangleBarItem(start, row - 0.4, start + width, row + 0.4));
            }
        }

        return plot;
    }

    private static IEnumerable<(int Row, int Column)> Cells(EventGrid grid, Shade shade) =>
        from row in grid.Counts.Index()
        from cell in row.Item.Index()
        where Array.FindLast(grid.Shades, other => other.Floor <= cell.Item) == shade
        select (row.Index, cell.Index);

    private void AddLines(PlotModel plot, double?[][] tracks, string colour)
    {
        foreach (double?[] track in tracks)
        {
            plot.Series.Add(new LineSeries
            {
                ItemsSource = Points(track),
                Color = Faded(colour, tracks.Length > FewLines ? 0.35 : 0.8),
                StrokeThickness = 1,
                MinimumSegmentLength = 1,
                LineJoin = LineJoin.Round,
                EdgeRenderingMode = EdgeRenderingMode.PreferGeometricAccuracy,
            });
        }
    }

    private AreaSeries Band(Tracks tracks)
    {
        var band = new AreaSeries { Fill = Faded("faint", 0.25), Color = OxyColors.Transparent, MinimumSegmentLength = 0 };
        band.Points.AddRange(Points(tracks.Low).Where(point => point.IsDefined()));
        band.Points2.AddRange(Points(tracks.High).Where(point => point.IsDefined()));
        return band;
    }

    private List<DataPoint> Points(double?[] track) =>
        [.. track.Select((value, i) => value is { } known ? new DataPoint(Time(_data.Times[i]), known) : DataPoint.Undefined)];

    private double Time(double seconds) => seconds / _data.TimeUnit.Seconds;
}
