using System.Net;
using System.Text;
using System.Text.RegularExpressions;
using OxyPlot;
using OxyPlot.Axes;

namespace ConsensusNode.Simulation.Reports;

/// <summary>
/// Plots and text in one SVG picture, in the dashboard's colours. They are the light ones, which every editor and printer
/// shows; a style sheet swaps them in a browser that is set to dark.
/// </summary>
/// <param name="id">Keeps its clip paths apart from those of another picture on the same page.</param>
internal sealed partial class SvgSheet(string id, int width)
{
    private const string Font = "Helvetica, Arial, sans-serif";
    private const int FontSize = 13;
    private const double LineHeight = 1.35;

    /// <summary>A generous mean width for a letter, as a share of the font's size.</summary>
    private const double LetterWidth = 0.55;

    private readonly StringBuilder _body = new();
    private int _plots;

    public static PlotModel NewPlot() => new()
    {
        DefaultFont = Font,
        DefaultFontSize = FontSize,
        TextColor = Theme.Colour("muted"),
        PlotAreaBorderColor = Theme.Colour("line"),
    };

    public static T Ruled<T>(T axis, AxisPosition position, string? title)
        where T : Axis
    {
        (axis.Position, axis.Title, axis.AxisTitleDistance) = (position, Plain(title ?? ""), 10);
        (axis.TickStyle, axis.LabelFormatter) = (TickStyle.None, value => $"{Words.Round(value, 6):G}");
        (axis.MajorGridlineStyle, axis.MajorGridlineColor) = (LineStyle.Solid, Theme.Colour("line"));
        return axis;
    }

    /// <summary>XML cannot hold control characters, and OxyPlot takes ^{ and _{ for mathematics.</summary>
    public static string Plain(string text) => string.Concat(text.Select(c => char.IsControl(c) || c == '{' ? ' ' : c));

    /// <returns>The bottom of the text.</returns>
    public int Heading(string text, int left, int top, int room, int size) => Text(text, left, top, room, size, "text", "bold");

    /// <inheritdoc cref="Heading"/>
    public int Note(string text, int left, int top, int room) => Text(text, left, top, room, FontSize, "muted", "normal");

    public void Plot(PlotModel plot, int left, int top, int plotWidth, int plotHeight)
    {
        string svg = SvgExporter.ExportToString(plot, plotWidth, plotHeight, isDocument: false, new RoomyText());
        int start = svg.IndexOf('>', svg.IndexOf("<svg", StringComparison.Ordinal)) + 1;
        string inside = ClipName().Replace(svg[start..svg.LastIndexOf('<')], $"{id}-{++_plots}-");
        _body.Append(FormattableString.Invariant($"<g transform=\"translate({left},{top})\">"))
            .Append(PointList().Replace(inside, points => FineDigits().Replace(points.Value, ""))).Append("</g>\n");
    }

    public string ToSvg(string title, int height) => $"""
        <svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}" height="{height}" role="img">
        {HtmlPage.Element("title", Plain(title))}
        <style>{Theme.WhenDark} {"{"}{string.Concat(Theme.Pairs.Select(Swap))}{"}"}</style>
        <rect width="{width}" height="{height}" rx="14" fill="{Rgb(Theme.Colour("card"))}" />
        {_body}</svg>

        """;

    private static string Rgb(OxyColor colour) => $"rgb({colour.R},{colour.G},{colour.B})";

    private static string Swap((OxyColor Light, OxyColor Dark) pair)
    {
        (string light, string dark) = (Rgb(pair.Light), Rgb(pair.Dark));
        return $"\n[fill='{light}'], [style*='fill:{light}'] {{ fill: {dark} !important }}"
            + $" [style*='stroke:{light}'] {{ stroke: {dark} !important }}";
    }

    private static List<string> Wrap(string text, int letters)
    {
        List<string> lines = [];
        foreach (string word in text.Split(' ').SelectMany(word => word.Chunk(letters)).Select(chunk => new string(chunk)))
        {
            if (lines.Count > 0 && lines[^1].Length + word.Length < letters)
            {
                lines[^1] += $" {word}";
            }
            else
            {
                lines.Add(word);
            }
        }

        return lines;
    }

    [GeneratedRegex("(?<=<clipPath id=\"|clip-path=\"url\\(#)clipPath")]
    private static partial Regex ClipName();

    // A tenth of a pixel is enough for a line's points, which are most of a picture's size.
    [GeneratedRegex(@"(?<=\.\d)\d+")]
    private static partial Regex FineDigits();

    [GeneratedRegex(" points=\"[^\"<]*\"")]
    private static partial Regex PointList();

    private int Text(string text, int left, int top, int room, int size, string colour, string weight)
    {
        int bottom = top;
        foreach (string line in Wrap(Plain(text), (int)(room / (LetterWidth * size))))
        {
            bottom += (int)Math.Round(LineHeight * size);
            string element = $"<text x=\"{left}\" y=\"{bottom}\" font-family=\"{Font}\" font-size=\"{size}\" "
                + $"font-weight=\"{weight}\" fill=\"{Rgb(Theme.Colour(colour))}\">{WebUtility.HtmlEncode(line)} </text>\n";
            _body.Append(element);
        }

        return bottom + (size / 3);
    }

    /// <summary>OxyPlot measures text as a PDF would set it, and clips to that. Browsers need more room.</summary>
    private sealed class RoomyText() : PdfRenderContext(1, 1, OxyColors.White)
    {
        public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
            new(1.55 * base.MeasureText(text, "Arial", fontSize, fontWeight).Width, 1.2 * fontSize);
    }
}
