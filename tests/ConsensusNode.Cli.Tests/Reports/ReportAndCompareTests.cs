using System.Text.Json;
using ConsensusNode.Cli.Tests.Dashboard;

namespace ConsensusNode.Cli.Tests.Reports;

public sealed class ReportAndCompareTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly string _data;

    public ReportAndCompareTests() => _data = _folder.Write("rooms.csv", "seconds,hall,attic,cellar\n"
        + string.Concat(Enumerable.Range(0, 40)
            .Select(row => $"{30 * row},{20 + (row / 10.0)},{(row == 9 ? "" : 25 - (row / 20.0))},12.5\n")));

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_report_draws_its_figures_offline()
    {
        ToolResult result = await Tool.RunAsync(
            "simulate", "--data", _data, "--report", _folder.PathOf("run.html"), "--plot", _folder.PathOf("run.svg"), "--json");
        Assert.Contains("Events per node", File.ReadAllText(_folder.PathOf("run.svg")));
        Assert.Equal(3, result.Json.GetProperty("nodes").GetInt32());

        await using Browser browser = await Browser.OpenAsync(new Uri(_folder.PathOf("run.html")));
        await browser.UntilAsync("document.querySelectorAll('.chart canvas').length >= 6");
        await browser.Page.SelectAsync("#node", "1");
        await browser.UntilAsync(
            "echarts.getInstanceByDom(document.getElementById('estimates')).getOption().series[1].lineStyle.width > 1");
        Assert.Empty(browser.Complaints);
    }

    [Fact]
    public async Task A_trace_reads_back_as_the_recording_that_made_it()
    {
        string trace = _folder.PathOf("trace.csv");
        ToolResult first = await Tool.RunAsync("simulate", "--data", _data, "--trace", trace, "--trace-every", "10s", "--json");
        ToolResult second = await Tool.RunAsync("simulate", "--data", trace, "--json");

        Assert.Equal(0, first.ExitCode);
        Assert.Equal(first.Output, second.Output);
    }

    [Fact]
    public async Task Compare_prints_one_document_and_writes_its_page_and_plot()
    {
        ToolResult result = await Tool.RunAsync(
            "compare", "--data", _data, "--methods", "hub,everyone", "--report", _folder.PathOf("c.html"),
            "--plot", _folder.PathOf("c.svg"), "--json");

        JsonElement[] methods = [.. result.Json.GetProperty("methods").EnumerateArray()];
        Assert.Equal(["field", "everyone", "hub"], methods.Select(method => method.GetProperty("id").GetString()));
        Assert.Equal("hub", methods[2].GetProperty("outage").GetProperty("machine").GetString());
        Assert.StartsWith("<svg", File.ReadAllText(_folder.PathOf("c.svg")));
        Assert.Contains("does not need consensus", File.ReadAllText(_folder.PathOf("c.html")));
    }

    [Fact]
    public async Task A_report_never_replaces_a_recording()
    {
        ToolResult result = await Tool.RunAsync("simulate", "--data", _data, "--report", _data);

        Assert.Equal(2, result.ExitCode);
        Assert.StartsWith("seconds,", File.ReadAllText(_data));
    }
}
