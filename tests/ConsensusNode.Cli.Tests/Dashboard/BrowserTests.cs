using ConsensusNode.Cli.Tests.Observation;
using ConsensusNode.Core.Messages;
using ConsensusNode.Dashboard;

namespace ConsensusNode.Cli.Tests.Dashboard;

public sealed class BrowserTests
{
    private const string Healthy = "texts('.verdict strong')[0] === 'Healthy'";
    private const string Averages = "texts('.average .figure span:first-child').map(Number)";

    [Fact]
    public async Task The_demo_moves_splits_into_two_averages_and_heals_into_one()
    {
        const string Estimates = """
            window.echarts?.getInstanceByDom(document.getElementById('values-chart'))
                ?.getOption().series.find(s => s.id === 'estimates').data
            """;
        const string Picture = "document.querySelector('#values-chart canvas').toDataURL()";
        using var demo = new RunningProgram(Tool.StartInfo("demo", "--port", "0", "--mqtt-port", "0", "--no-browser"));
        await using Browser browser =
            await Browser.OpenAsync(new Uri((await demo.WaitForAsync(@"http://127\.0\.0\.1:\d+/")).Value));

        await browser.UntilAsync($"{Healthy} && {Averages}.length === 1 && {Estimates}?.some(([, value]) => value != null)");
        await browser.EvaluateAsync<bool>($"Boolean(window.before = {{ time: {Estimates}.at(-1)[0], picture: {Picture} }})");
        await browser.UntilAsync($"{Estimates}.at(-1)[0] > before.time && {Picture} !== before.picture");

        await browser.Page.ClickAsync("#split");
        await browser.UntilAsync($"{Averages}.length === 2 && Math.abs({Averages}[0] - {Averages}[1]) > 0.25");

        // The log says "is" for a mesh that it has not yet seen whole for three seconds.
        await browser.UntilAsync("texts('#map .region').length === 2 && /the mesh (split|is) in two/.test(texts('#log')[0])");

        await browser.Page.FocusAsync("#map .node");
        await browser.Page.Keyboard.PressAsync("Enter");
        await browser.Page.ClickAsync("#detail [data-action=break]");
        await browser.UntilAsync("texts('#map .glyph.fault').length === 1");

        await browser.Page.ClickAsync("#heal");
        await browser.UntilAsync($"{Healthy} && {Averages}.length === 1 && texts('#log')[0].includes('the mesh is whole again')");
        Assert.Empty(browser.Complaints);
    }

    [Fact]
    public async Task The_demos_fan_switches_on_while_its_broker_is_stopped()
    {
        using var demo = new RunningProgram(Tool.StartInfo("demo", "--port", "0", "--mqtt-port", "0", "--no-browser"));
        await using Browser browser =
            await Browser.OpenAsync(new Uri((await demo.WaitForAsync(@"http://127\.0\.0\.1:\d+/")).Value));
        await browser.UntilAsync($"{Healthy} && {Averages}.length === 1 && texts('.switch')[0] === 'Off'");

        await browser.Page.ClickAsync("#broker");
        await browser.UntilAsync("texts('#log')[0].includes('on over direct links')");
        await browser.Page.ClickAsync("[data-row=study] button");
        await browser.Page.ClickAsync("#detail [data-action=warm]");

        await browser.UntilAsync("texts('.switch')[0] === 'On' && texts('#log')[0].includes('fan switched on')");
        Assert.Contains("The broker is stopped", await browser.EvaluateAsync<string>("texts('#banner')[0]"));
        Assert.Empty(browser.Complaints);
    }

    [Fact]
    public async Task The_table_sorts_and_the_pointer_names_a_node_everywhere()
    {
        const string Rows = "texts('#nodes tbody button').join('')";
        const string Chart = "echarts.getInstanceByDom(document.getElementById('values-chart'))";
        const string NamedLine = $"{Chart}.getOption().series.find(s => s?.id === 'own reading').endLabel?.formatter?.()";
        await using Stage stage = await Stage.StartAsync();
        stage.Mesh.State("a", 21, 20);
        stage.Mesh.State("b", 9, 20, fault: "humidity: no answer");
        stage.Mesh.State("c", null, 20);
        await using DashboardServer server = await DashboardServer.StartAsync(
            stage.Plan, new DashboardOptions { Port = 0 }, cancel: TestContext.Current.CancellationToken);
        await using Browser browser = await Browser.OpenAsync(server.Url);
        await browser.UntilAsync($"{Rows} === 'bacd' && texts('#map [data-node=b] .value')[0] === '9.00'");

        await browser.Page.ClickAsync("[data-sort='reading value']");
        await browser.UntilAsync($"{Rows} === 'bdac'");
        await browser.Page.ClickAsync("[data-sort='reading value']");
        await browser.UntilAsync($"{Rows} === 'adbc'");

        await browser.Page.HoverAsync("[data-row=a]");
        await browser.UntilAsync($"texts('#map .chosen .name').join() === 'a' && {NamedLine} === 'a'");

        await browser.UntilAsync($"{Chart}.getOption().series.find(s => s?.id === 'readings').data.some(([, y]) => y === 9)");
        decimal[] point = await browser.EvaluateAsync<decimal[]>($$"""
            (({ left, top }, [x, y]) => [left + x, top + y])(
                {{Chart}}.getDom().getBoundingClientRect(),
                {{Chart}}.convertToPixel('grid', [{{Chart}}.getOption().xAxis[0].max, 9]))
            """);
        await browser.Page.Mouse.MoveAsync(point[0] + 1, point[1]);
        await browser.UntilAsync("texts('tr.named button').join() === 'b' && texts('#map .chosen .name').join() === 'b'");
        Assert.Empty(browser.Complaints);
    }

    [Fact]
    public async Task The_page_keeps_text_as_text_works_by_keyboard_and_reconnects()
    {
        const string Markup = "<img src=x onerror=alert(1)>";
        const string OnFirstNode = "document.activeElement.dataset.node === 'a'";
        CancellationToken cancel = TestContext.Current.CancellationToken;
        await using Stage stage = await Stage.StartAsync();
        stage.Mesh.State("a", null, 20, fault: Markup);
        stage.Mesh.Text("junk", Topics.State, Markup);
        var options = new DashboardOptions { Port = Ports.Free() };
        await using DashboardServer first = await DashboardServer.StartAsync(stage.Plan, options, cancel: cancel);
        await using Browser browser = await Browser.OpenAsync(first.Url);

        await browser.UntilAsync($"texts('#log')[0].includes('{Markup}') && texts('#garbage')[0].startsWith('1 ')");
        for (int presses = 0; !await browser.EvaluateAsync<bool>(OnFirstNode); presses++)
        {
            Assert.True(presses < 40, "Tab does not reach the map.");
            await browser.Page.Keyboard.PressAsync("Tab");
        }

        await browser.Page.Keyboard.PressAsync("Enter");
        await browser.UntilAsync($"texts('#detail')[0].includes('{Markup}') && texts('#detail')[0].includes('Uptime')");
        Assert.Equal(0, await browser.EvaluateAsync<int>("texts('main img, #detail img, [data-action], #split').length"));
        await browser.Page.Keyboard.PressAsync("Escape");
        await browser.UntilAsync($"document.getElementById('detail').hidden && {OnFirstNode}");
        Assert.Empty(browser.Complaints);

        await first.DisposeAsync();
        await browser.UntilAsync("texts('#banner')[0].includes('The monitor cannot be reached')");
        stage.Mesh.Split();
        await using DashboardServer second = await DashboardServer.StartAsync(stage.Plan, options, cancel: cancel);
        await browser.UntilAsync($"texts('#banner')[0] === '' && {Averages}.join() === '10,30'");

        await stage.DisposeAsync();
        await browser.UntilAsync("texts('#banner')[0].includes('no connection to the broker')");
    }
}
