using System.Globalization;
using ConsensusNode.Common;
using ConsensusNode.Dashboard.History;
using ConsensusNode.Dashboard.Live;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;

namespace ConsensusNode.Dashboard.Web;

/// <summary>History as JSON for charts, and as CSV.</summary>
internal sealed class HistoryRoutes(HistoryReader history, Sampler sampler)
{
    private const int DefaultPoints = 300;
    private const int MaxPoints = 2000;
    private const int MaxNodes = 64;
    private const int DefaultRows = 10_000;

    public void Map(WebApplication app)
    {
        app.MapGet("/api/history", Answers.Route(request => Series(request.Query)));
        app.MapGet("/api/history.csv", Answers.Route(Csv));
    }

    private static long? Time(IQueryCollection query, string name) => query[name].ToString() switch
    {
        "" => null,
        string text when long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out long seconds) => seconds,
        string text when text.Length >= "2000-01-01".Length && text[4] == '-'
            && DateTimeOffset.TryParse(
                text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out DateTimeOffset time) =>
            Math.Max(0, time.ToUnixTimeSeconds()),
        _ => throw new BadInputException($"'{name}' must be Unix seconds, or a time such as 2026-03-01T12:00:00Z."),
    };

    private static long Step(IQueryCollection query, long spanSeconds, int defaultCount) => query["step"].ToString() switch
    {
        "" => 1 + (spanSeconds / defaultCount),
        string text when Durations.TryParse(text, out TimeSpan step)
            && step.TotalSeconds >= 1 && step.Milliseconds == 0 => (long)step.TotalSeconds,
        _ => throw new BadInputException("'step' must be a whole number of seconds or more, such as 1s, 10m or 2h."),
    };

    private IResult Series(IQueryCollection query)
    {
        long now = sampler.Latest.Time.ToUnixTimeSeconds();
        (long from, long to) = Span(query, now, earliest: 0);
        long step = Step(query, to - from, DefaultPoints);
        if (step > HistoryDatabase.CoarseSeconds || from < now - HistoryDatabase.FineKeptSeconds)
        {
            step += (HistoryDatabase.CoarseSeconds - (step % HistoryDatabase.CoarseSeconds)) % HistoryDatabase.CoarseSeconds;
        }

        string channel = Channel(query);
        string[] nodes = query["nodes"].ToString().Split(',', StringSplitOptions.RemoveEmptyEntries);
        long count = (to / step) - (from / step) + 1;
        if (count > MaxPoints || nodes.Length > MaxNodes)
        {
            throw new BadInputException($"Ask for at most {MaxPoints} steps and {MaxNodes} nodes at a time, or use history.csv.");
        }

        // Steps start on multiples of their length, so that a chart that asks again gets the same ones.
        var grid = new TimeGrid(from - (from % step), step, (int)count);
        TimeGrid ends = grid with { Start = grid[1] - 1 };
        HistoryReader reader = Reader(query, channel);
        return Answers.Json(new
        {
            V = Answers.Version,
            Channel = channel,
            Unit = reader.Unit(channel),
            grid.Start,
            grid.StepSeconds,
            Mesh = reader.Mesh(channel, grid),
            Nodes = Array.ConvertAll(nodes, node => reader.Node(channel, node, ends)),
            Outputs = OutputView.Of(sampler.Latest.Mesh).Where(output => output.Channel == channel).Take(MaxNodes)
                .Select(output => new { output.Node, output.Name, On = reader.Output(output.Node, output.Name, ends) }),
        });
    }

    private IResult Csv(HttpRequest request)
    {
        Frame frame = sampler.Latest;
        string channel = Channel(request.Query);
        (long from, long to) =
            Span(request.Query, frame.Time.ToUnixTimeSeconds(), (frame.History.Since ?? frame.Time).ToUnixTimeSeconds());
        long step = Step(request.Query, to - from, DefaultRows);
        bool estimates = request.Query["of"].ToString() switch
        {
            "" or "readings" => false,
            "estimates" => true,
            _ => throw new BadInputException("'of' must be readings or estimates."),
        };
        return Results.Stream(
            async body =>
            {
                await using var writer = new StreamWriter(body, leaveOpen: true, bufferSize: 16 * 1024);
                var grid = new TimeGrid(from, step, (int)(((to - from) / step) + 1));
                await CsvExport.WriteAsync(
                    writer, Reader(request.Query, channel), channel, grid, estimates, request.HttpContext.RequestAborted);
            },
            "text/csv; charset=utf-8",
            $"{frame.Mesh.Name}-{channel}{(estimates ? "-estimates" : "")}.csv");
    }

    // What is asked for, cut down to what there can be: the last values must not be held on into the future.
    private (long From, long To) Span(IQueryCollection query, long now, long earliest)
    {
        (long? from, long? to) = (Time(query, "from"), Time(query, "to"));
        if (from > to)
        {
            throw new BadInputException("'from' is after 'to'.");
        }

        long end = Math.Min(to ?? now, now);
        return (Math.Min(Math.Max(from ?? sampler.Latest.History.Since?.ToUnixTimeSeconds() ?? now, earliest), end), end);
    }

    // The page labels its chart with the mesh file's unit, so that is the one to give.
    private HistoryReader Reader(IQueryCollection query, string channel) => history.In(
        query.TryGetValue("unit", out var asked) ? asked.ToString()
        : sampler.Latest.Mesh.Channels.FirstOrDefault(live => live.Name == channel)?.Unit);

    private string Channel(IQueryCollection query)
    {
        string wanted = query["channel"].ToString();
        IEnumerable<string> live = sampler.Latest.Mesh.Channels.Select(channel => channel.Name);
        return live.FirstOrDefault(channel => wanted == "" || channel == wanted)
            ?? history.Channels().Find(channel => channel == wanted)
            ?? throw new BadInputException($"'channel' must be one of: {string.Join(", ", live.Union(history.Channels()))}.");
    }
}
