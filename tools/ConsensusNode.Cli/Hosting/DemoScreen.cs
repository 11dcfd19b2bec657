using System.Collections.Concurrent;
using ConsensusNode.Common.Plans;
using ConsensusNode.Dashboard;
using ConsensusNode.Hosting.Demo;
using Spectre.Console;
using Spectre.Console.Rendering;

namespace ConsensusNode.Cli.Hosting;

/// <summary>
/// Shows the demo: a live table on a terminal, and plain lines in a pipe or a file. Both end with the whole table.
/// </summary>
internal sealed class DemoScreen(DemoMesh demo)
{
    private const int LogLinesShown = 2;
    private const int PlainWidth = 100;
    private static readonly TimeSpan RedrawPeriod = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan SummaryPeriod = TimeSpan.FromSeconds(5);

    private readonly ConcurrentQueue<string> _log = new();

    // Some CI systems are taken for terminals by their environment alone, so redirection is checked too.
    private readonly bool _live = !Console.IsOutputRedirected && AnsiConsole.Profile.Capabilities.Ansi;

    private string Clock => $"{(int)demo.Playback.Elapsed.TotalMinutes}:{demo.Playback.Elapsed.Seconds:00}";

    private bool TakesKeys => _live && !Console.IsInputRedirected && demo.Controls.CanStopBroker;

    private int Width => _live ? AnsiConsole.Profile.Width : PlainWidth;

    /// <summary>Takes a line of the dashboard's log, from any thread.</summary>
    public void Log(string line) => _log.Enqueue($"{Clock}  {line}");

    /// <summary>Returns once it has been stopped and has printed the last table.</summary>
    public async Task RunAsync(DashboardServer dashboard, CancellationToken stop)
    {
        string[] heading = Heading(dashboard.Url);
        Array.ForEach(heading, Console.WriteLine);
        DemoFrame Frame() => new(demo, dashboard.Snapshot());
        await (_live ? RedrawAsync(heading, Frame, stop) : NarrateAsync(Frame, stop));

        DemoFrame last = Frame();
        Console.WriteLine(_live ? "\r  " : "");
        Array.ForEach(Lines(Table(last, int.MaxValue)), Console.WriteLine);
        Console.WriteLine();
        PrintSummary(last);
    }

    private static async Task<bool> PauseAsync(CancellationToken stop)
    {
        await Task.Delay(RedrawPeriod, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return !stop.IsCancellationRequested;
    }

    private string[] Heading(Uri page)
    {
        int count = demo.Plan.Nodes.Count;
        string signals = demo.Playback.Length is null ? "generated temperatures" : "a recording";
        string pace = demo.Playback.Speed == 1 ? "" : $" at {demo.Playback.Speed}x";
        string[] keys = TakesKeys ? ["Keys       b stops or starts the broker, w warms or cools a sensor"] : [];
        string[] shown = demo.Plan.Channels is [var first, _, ..] ? [$"Table      the channel {first.Name}"] : [];
        return
        [
            count == 1 ? $"One node on {signals}{pace}." : $"{count} nodes on {signals}{pace}, each hearing only its neighbours.",
            $"Dashboard  {page}  (Ctrl-C stops the demo)",
            $"Broker     {BrokerUrl.Format(demo.Plan.Brokers[0].Url)}  (topics consensus/{demo.Plan.Name}/#)",
            .. shown,
            .. keys,
        ];
    }

    // Each frame is drawn from the top of the alternate screen, so that neither a resize nor a key press leaves debris.
    private async Task RedrawAsync(string[] heading, Func<DemoFrame> frame, CancellationToken stop)
    {
        const string Enter = "\e[?1049h\e[?25l", Leave = "\e[?25h\e[?1049l";
        const string Home = "\e[H", ClearLine = "\e[2K", ClearBelow = "\e[J";
        Console.Write(Enter);
        try
        {
            do
            {
                ObeyKeys();
                int height = AnsiConsole.Profile.Height - 1;
                IEnumerable<string> lines = Lines(Picture(heading, frame(), height)).Take(height);
                Console.Write(Home + string.Concat(lines.Select(line => $"{ClearLine}{line}\r\n")) + ClearBelow);
            }
            while (await PauseAsync(stop));
        }
        finally
        {
            Console.Write(Leave);
        }
    }

    private void ObeyKeys()
    {
        DemoControls controls = demo.Controls;
        string sensor = demo.Plan.Nodes[^1].Name;
        while (TakesKeys && Console.KeyAvailable)
        {
            ConsoleKey key = Console.ReadKey(intercept: true).Key;
            if (key == ConsoleKey.B)
            {
                controls.SetBrokerStopped(!controls.IsBrokerStopped);
            }
            else if (key == ConsoleKey.W)
            {
                controls.SetSensorWarm(sensor, !controls.State.WarmSensors.Contains(sensor));
            }
        }
    }

    private Rows Picture(string[] heading, DemoFrame frame, int height)
    {
        while (_log.Count > LogLinesShown)
        {
            _log.TryDequeue(out _);
        }

        Text Line(string text, Decoration look = default) =>
            new(text[..Math.Min(text.Length, Width)], new Style(decoration: look));
        IRenderable[] above = [.. heading.Append(" ").Select(line => Line(line))];
        IRenderable[] below =
        [
            Line(" "), .. frame.Verdicts.Select(verdict => Line(verdict, Decoration.Bold)), Line(frame.Fan),
            Line($"{Clock}  {frame.Tally}"),
        ];
        IRenderable table = Table(frame, height - above.Length - below.Length - LogLinesShown);
        return new Rows([.. above, table, .. below, .. _log.Select(line => Line(line, Decoration.Dim))]);
    }

    private async Task NarrateAsync(Func<DemoFrame> frame, CancellationToken stop)
    {
        Console.WriteLine();
        long printed = 0;
        while (await PauseAsync(stop))
        {
            while (_log.TryDequeue(out string? line))
            {
                Console.WriteLine(line);
            }

            long period = (long)(demo.Playback.Elapsed / SummaryPeriod);
            if (period > printed)
            {
                printed = period;
                PrintSummary(frame());
            }
        }
    }

    private void PrintSummary(DemoFrame frame) => Console.WriteLine(_live
        ? $"{string.Join('\n', frame.Verdicts)}\n{frame.Fan}\n{Clock}  {frame.Tally}"
        : $"{Clock}  {string.Join("; ", frame.Verdicts)}; {frame.Tally}. {frame.Fan}");

    private IRenderable Table(DemoFrame frame, int lines) =>
        new DemoTable(frame, Width, unicode: _live && AnsiConsole.Profile.Capabilities.Unicode).Render(lines);

    private string[] Lines(IRenderable picture)
    {
        using var text = new StringWriter();
        IAnsiConsole page = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(text),
            Ansi = _live ? AnsiSupport.Yes : AnsiSupport.No,
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        });
        page.Profile.Width = Width;
        page.Profile.Capabilities.ColorSystem = _live ? AnsiConsole.Profile.Capabilities.ColorSystem : ColorSystem.NoColors;
        page.Write(picture);
        return [.. text.ToString().TrimEnd().Split('\n').Select(line => line.TrimEnd())];
    }
}
