using System.Runtime.CompilerServices;
using System.Text.Json;
using ConsensusNode.Dashboard.Live;
using ConsensusNode.Hosting;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;

namespace ConsensusNode.Dashboard.Web;

/// <summary>The live mesh: once, as a stream of server-sent events, one node in detail, and as metrics.</summary>
internal sealed class MeshRoutes(Sampler sampler, IDemoControls? controls, CancellationToken stopping)
{
    // A frame is written as JSON once, however many pages are open.
    private readonly ConditionalWeakTable<Frame, byte[]> _documents = [];

    public void Map(WebApplication app)
    {
        app.MapGet("/api/mesh", Answers.Route(_ => Results.Bytes(Document(), "application/json; charset=utf-8")));
        app.MapGet("/api/stream", new RequestDelegate(StreamAsync));
        app.MapGet("/api/nodes/{name}", Answers.Route(request => Node((string)request.RouteValues["name"]!)));
        app.MapGet("/metrics", Answers.Route(_ => Results.Text(Metrics.Write(sampler.Latest), Metrics.ContentType)));
    }

    private byte[] Document() => _documents.GetValue(
        sampler.Latest,
        frame => JsonSerializer.SerializeToUtf8Bytes(Documents.Mesh(frame, DemoRoutes.State(controls)), Answers.Format));

    private IResult Node(string name)
    {
        Frame frame = sampler.Latest;
        return frame.Mesh.Nodes.FirstOrDefault(node => node.Name == name) is { } found
            ? Answers.Json(Documents.Node(frame.Mesh, found))
            : Answers.Error(StatusCodes.Status404NotFound, "The mesh has no node of that name.");
    }

    private async Task StreamAsync(HttpContext context)
    {
        using var ended = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted, stopping);
        context.Response.ContentType = "text/event-stream";

        // Asks a proxy such as nginx not to hold the events back.
        context.Response.Headers["X-Accel-Buffering"] = "no";
        while (!ended.IsCancellationRequested)
        {
            Task changed = sampler.Changed;
            await context.Response.WriteAsync("data: ", context.RequestAborted);
            await context.Response.Body.WriteAsync(Document(), context.RequestAborted);
            await context.Response.WriteAsync("\n\n", context.RequestAborted);
            await changed.WaitAsync(ended.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }
}
