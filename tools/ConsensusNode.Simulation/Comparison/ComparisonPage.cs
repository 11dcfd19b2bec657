using ConsensusNode.Simulation.Reports;

namespace ConsensusNode.Simulation.Comparison;

/// <summary>A comparison on one self-contained page.</summary>
public static class ComparisonPage
{
    public static string Html(ComparisonResult result, string title)
    {
        string conditions = $"{ComparisonTables.Conditions(result)} All ran on the same signals and network.";
        string verdict = string.Concat(result.Verdict.Select(sentence => HtmlPage.Element("p", sentence)));
        HtmlPage page = new HtmlPage($"Methods compared on {title}", conditions)
            .Markup($"<section class=\"card\"><h2>Verdict</h2>{verdict}</section>")
            .Markup($"<section class=\"card plot\"><div class=\"wide\">{ComparisonPlot.ForPage(result, narrow: false)}</div>")
            .Markup($"<div class=\"narrow\">{ComparisonPlot.ForPage(result, narrow: true)}</div></section>");
        foreach (TextTable table in ComparisonTables.Overview(result))
        {
            page.Table(table);
        }

        // A method that diverged has its one row in the first table.
        foreach (MethodResult method in result.Methods.Where(method => !method.Diverged))
        {
            page.FoldedTable(ComparisonTables.Runs(method));
        }

        return page.ToString();
    }
}
