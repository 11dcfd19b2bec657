using System.Net;
using System.Text;

namespace ConsensusNode.Simulation.Reports;

/// <summary>A page that needs no other file, and is not allowed to fetch one. All that it is given as text stays text.</summary>
internal sealed class HtmlPage
{
    /// <summary>A table with more columns does not fit across a phone.</summary>
    private const int FewColumns = 4;

    private readonly StringBuilder html = new();

    public HtmlPage(string title, string subtitle) => Markup($"""
        <!doctype html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <meta http-equiv="Content-Security-Policy"
            content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'">
        {Element("title", title)}
        <style>{Theme.Css}{Asset("page.css")}</style>
        </head>
        <body>
        <header>{Icon}{Element("h1", title)}{Element("p", subtitle)}</header>
        """);

    // An HTML page needs no namespace for it.
    private static string Icon => Asset("icon.svg").Replace("xmlns=\"http://www.w3.org/2000/svg\"", "aria-hidden=\"true\"");

    public static string Asset(string name)
    {
        using var reader = new StreamReader(typeof(HtmlPage).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }

    public static string Element(string tag, string text) => $"<{tag}>{WebUtility.HtmlEncode(text)}</{tag}>";

    public HtmlPage Markup(string markup)
    {
        html.Append(markup).Append('\n');
        return this;
    }

    public HtmlPage Facts(IEnumerable<(string Label, string Value)> facts) =>
        Markup("<dl class=\"card\">"
            + string.Concat(facts.Select(fact => $"<div>{Element("dt", fact.Label)}{Element("dd", fact.Value)}</div>"))
            + "</dl>");

    public HtmlPage Table(TextTable table) =>
        Markup($"<section class=\"card\">{Element("h2", table.Title)}{Grid(table)}</section>");

    /// <summary>A table that shows only its title until it is opened.</summary>
    public HtmlPage FoldedTable(TextTable table) =>
        Markup($"<details class=\"card\"><summary>{Element("h2", table.Title)}</summary>{Grid(table)}</details>");

    public override string ToString() => $"{html}</body>\n</html>\n";

    private static string Grid(TextTable table)
    {
        string Cell(string tag, string text, int column) =>
            $"<{tag}{(column < table.WordColumns ? " class=\"words\"" : "")} "
            + $"data-heading=\"{WebUtility.HtmlEncode(table.Header[column])}\">{WebUtility.HtmlEncode(text)}</{tag}>";
        string Row(string tag, IEnumerable<string> cells) =>
            $"<tr>{string.Concat(cells.Select((text, column) => Cell(tag, text, column)))}</tr>\n";

        return $"<div class=\"scrolls\"><table{(table.Header.Count > FewColumns ? " class=\"many\"" : "")}>"
            + $"{Row("th", table.Header)}{string.Concat(table.Rows.Select(row => Row("td", row)))}</table></div>";
    }
}
