using System.Text.Json;
using ConsensusNode.Common;
using ConsensusNode.Hosting;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;

namespace ConsensusNode.Dashboard.Web;

/// <summary>The demo's controls. Without a demo the route does not exist, so nothing can reach a real node.</summary>
internal static class DemoRoutes
{
    public static void Map(WebApplication app, IDemoControls? controls)
    {
        if (controls is not null)
        {
            app.MapPost("/api/demo", Answers.Route(request => AnswerAsync(request, controls)));
        }
    }

    /// <summary>Null unless the demo has a broker of its own to stop.</summary>
    public static IDemoBroker? BrokerOf(IDemoControls? controls) =>
        controls is IDemoBroker { CanStopBroker: true } own ? own : null;

    /// <summary>What visitors have done, for the page.</summary>
    public static object? State(IDemoControls? controls) => controls?.State is not { } state ? null : new
    {
        state.CutLinks,
        state.OffNodes,
        state.BrokenSensors,
        state.WarmSensors,
        BrokerStopped = BrokerOf(controls)?.IsBrokerStopped,
    };

    private static async Task<IResult> AnswerAsync(HttpRequest request, IDemoControls controls)
    {
        // No form can send this type, and no other site's script may without a permission that is never given.
        if (!request.HasJsonContentType())
        {
            return Answers.Error(StatusCodes.Status415UnsupportedMediaType, "Send application/json.");
        }

        try
        {
            Apply(await JsonSerializer.DeserializeAsync<Order>(request.Body, Answers.Format), controls);
        }
        catch (JsonException)
        {
            throw new BadInputException("""Send an object such as {"action":"off","node":"kitchen"}.""");
        }

        return Answers.Json(State(controls)!);
    }

    private static void Apply(Order? order, IDemoControls controls)
    {
        Action act = order switch
        {
            { Action: "split" } =>
                () => controls.SplittingLinks.ToList().ForEach(link => controls.SetLinkCut(link.A, link.B, true)),
            { Action: "heal" } => controls.Reset,
            { Action: "stop-broker" or "start-broker" } => BrokerOf(controls) is { } broker
                ? () => broker.SetBrokerStopped(order.Action == "stop-broker")
                : throw new BadInputException("This demo's broker is not its own to stop."),
            { Action: "cut" or "mend", Node: { } a, Neighbour: { } b } => () => controls.SetLinkCut(a, b, order.Action == "cut"),
            { Action: "off" or "on", Node: { } node } => () => controls.SetNodeOff(node, order.Action == "off"),
            { Action: "break" or "repair", Node: { } node } => () => controls.SetSensorBroken(node, order.Action == "break"),
            { Action: "warm" or "cool", Node: { } node } => () => controls.SetSensorWarm(node, order.Action == "warm"),
            _ => throw new BadInputException(
                "'action' must be split, heal, stop-broker or start-broker; off, on, break, repair, warm or cool, with 'node'; "
                + "or cut or mend, with 'node' and 'neighbour'."),
        };
        act();
    }

    private sealed record Order(string? Action, string? Node, string? Neighbour);
}
