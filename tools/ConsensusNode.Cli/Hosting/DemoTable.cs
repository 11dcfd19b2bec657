using ConsensusNode.Common.Observation;
using Spectre.Console;
using Spectre.Console.Rendering;

namespace ConsensusNode.Cli.Hosting;

/// <summary>Lays out the demo's nodes in the room that a terminal has.</summary>
internal sealed class DemoTable(DemoFrame frame, int width, bool unicode)
{
    private const int LongestName = 20;
    private const int Gap = 2;
    private const int NarrowestStrip = 20;
    private const int WidestStrip = 60;

    private readonly (char Reading, char Estimate, char Blank) _marks = unicode ? ('○', '●', '·') : ('o', '#', '.');

    /// <summary>
    /// A row for each node if they fit in this many lines; otherwise several shorter ones a line, for as many as fit.
    /// </summary>
    public IRenderable Render(int lines)
    {
        IReadOnlyList<DemoRow> rows = frame.Rows;
        if (rows.Count < lines)
        {
            return Detailed(rows);
        }

        string[] titles = ["Node", "Reading", "Estimate"];
        int blockWidth = WidthOf(titles, [.. rows.Select(Brief)]);
        int blocks = Math.Max(1, (width + Gap) / blockWidth);
        int height = (rows.Count + blocks - 1) / blocks;
        height = height < lines ? height : Math.Max(1, lines - 2);
        DemoRow[][] columns = [.. rows.Take(blocks * height).Chunk(height)];
        Grid grid = GridOf([.. columns.SelectMany(_ => titles)]);
        for (int line = 0; line < columns[0].Length; line++)
        {
            grid.AddRow([.. columns.Where(column => line < column.Length).SelectMany(column => Brief(column[line]))]);
        }

        int hidden = rows.Count - columns.Sum(column => column.Length);
        return hidden == 0 ? grid : new Rows(grid, new Markup($"[dim]and {hidden} more on the dashboard[/]"));
    }

    private static int WidthOf(string[] titles, List<string[]> cells) =>
        titles.Index().Sum(title => Gap + Math.Max(title.Item.Length, cells.Max(row => Markup.Remove(row[title.Index]).Length)));

    private static Grid GridOf(string[] titles)
    {
        var grid = new Grid();
        foreach ((int index, string title) in titles.Index())
        {
            grid.AddColumn(new GridColumn
            {
                NoWrap = true,
                Alignment = title == "Node" ? Justify.Left : Justify.Right,
                Padding = new Padding(0, 0, index == titles.Length - 1 ? 0 : Gap, 0),
            });
        }

        return grid.AddRow([.. titles.Select(title => $"[bold]{title}[/]")]);
    }

    private Grid Detailed(IReadOnlyList<DemoRow> rows)
    {
        string[] titles = ["Node", "Reading", "Estimate", "Error", "Links", "Sent"];
        List<string[]> cells =
            [.. rows.Select(row => (string[])[.. Brief(row), Number(row.Error), Links(row.Node), $"{row.Sent}"])];
        int stripWidth = Math.Min(WidestStrip, width - 1 - WidthOf(titles, cells));
        List<double?> values = [.. rows.SelectMany(row => new[] { row.Reading, row.Estimate })];
        if (stripWidth >= NarrowestStrip)
        {
            (double low, double high) = (values.Min() ?? 0, values.Max() ?? 0);
            titles = [.. titles, $"{_marks.Reading} reading {_marks.Estimate} estimate".PadRight(stripWidth)];
            cells = [.. cells.Zip(rows, (line, row) => (string[])[.. line, Strip(row, low, high, stripWidth)])];
        }

        Grid grid = GridOf(titles);
        cells.ForEach(line => grid.AddRow(line));
        return grid;
    }

    private string[] Brief(DemoRow row)
    {
        string name = row.Node.Name.Length <= LongestName
            ? row.Node.Name
            : $"{row.Node.Name[..8]}~{row.Node.Name[^(LongestName - 9)..]}";
        string reading = row.Node.Condition switch
        {
            NodeCondition.Missing or NodeCondition.Unconfigured => "[dim]waiting[/]",
            NodeCondition.Offline or NodeCondition.Stale => "[red]offline[/]",
            _ => row.Reading is null ? "[yellow]relay[/]" : Number(row.Reading),
        };
        string reported = Number(row.Node.ReportedEstimate(frame.Channel.Name));
        string estimate = row.Node.Standing switch
        {
            EstimateStanding.Held => $"[dim]({reported})[/]",
            EstimateStanding.Alone => "[yellow]alone[/]",
            _ => $"[{Colour(row)}]{reported}[/]",
        };
        return [name, reading, estimate];
    }

    // Readings scatter along a common scale, and the estimates of a mesh that agrees stand in one column.
    private string Strip(DemoRow row, double low, double high, int length)
    {
        string[] places = [.. Enumerable.Repeat($"[dim]{_marks.Blank}[/]", length)];
        double span = Math.Max(high - low, length * frame.Channel.Tolerance);
        int Place(double value) => (int)Math.Round((0.5 + ((value - ((low + high) / 2)) / span)) * (length - 1));
        if (row.Reading is { } reading)
        {
            places[Place(reading)] = $"{_marks.Reading}";
        }

        if (row.Estimate is { } estimate)
        {
            places[Place(estimate)] = $"[{Colour(row)}]{_marks.Estimate}[/]";
        }

        return string.Concat(places);
    }

    private static string Links(NodeView node) =>
        node is { IsRunning: true, State.Links: var links } ? $"{links.Count(link => link.Up)}/{links.Count}" : "-";

    private string Colour(DemoRow row) =>
        row.Error is { } error && Math.Abs(error) <= 2 * frame.Channel.Tolerance ? "green" : "yellow";

    private string Number(double? value) => DemoFrame.Number(value, frame.Channel);
}
