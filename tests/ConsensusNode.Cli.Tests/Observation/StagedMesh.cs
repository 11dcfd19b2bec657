using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using ConsensusNode.Common.Plans;
using ConsensusNode.Core.Messages;

namespace ConsensusNode.Cli.Tests.Observation;

/// <summary>Writes the messages of a mesh whose nodes say whatever they are told to, in whatever order.</summary>
internal sealed class StagedMesh(MeshPlan plan, Action<string, byte[]> publish)
{
    public const string Settled = "\"settled\":true";
    public const string Unsettled = "\"settled\":false";

    private readonly Dictionary<string, NodePlan> _nodes = plan.Nodes.ToDictionary(node => node.Name);
    private readonly Dictionary<string, long> _sent = [];

    /// <summary>Every planned node comes online with these values, and all its links up.</summary>
    public void Start(double? reading = 20, double estimate = 20)
    {
        foreach (NodePlan node in plan.Nodes)
        {
            Status(node.Name, online: true);
            State(node.Name, reading, estimate);
        }
    }

    public void Status(string node, bool online, int boot = 1, int session = 1) =>
        Text(node, Topics.Status, StatusMessage.Text(online, boot, session));

    /// <param name="down">The neighbours whose links the node says are down.</param>
    /// <param name="more">Further fields, as JSON without its braces. A released node's message has none.</param>
    public void State(
        string node, double? reading, double? estimate, string[]? down = null, string? fault = null, int boot = 1,
        string more = Settled)
    {
        NodePlan? planned = _nodes.GetValueOrDefault(node);
        long[] head = new long[StateFormat.HeadLength + (plan.Channels.Count * StateFormat.LevelLength)];
        long[] up = new long[StateFormat.GreetingLength + (plan.Channels.Count * StateFormat.LedgerLength)];
        long sent = _sent[node] = _sent.GetValueOrDefault(node) + 1;
        (head[StateFormat.Boot], head[StateFormat.Session], head[StateFormat.Sequence]) = (boot, 1, sent);
        head[StateFormat.HeartbeatMs] = 60_000;
        JsonNode message = JsonSerializer.SerializeToNode(new
        {
            v = StateFormat.Version,
            head,
            links = (planned?.Config.Links ?? [])
                .ToDictionary(link => link.Neighbour, link => down?.Contains(link.Neighbour) == true ? [] : up),
            estimate = plan.Channels.ToDictionary(channel => channel.Name, _ => estimate),
            reading = plan.Channels.ToDictionary(channel => channel.Name, _ => reading),
            tolerance = plan.Channels.ToDictionary(channel => channel.Name, channel => channel.Tolerance),
            rev = planned?.Config.Revision ?? 1,
            uptime = 25 * sent,
            tick = 250,
            delay = 200,
            fault,
        })!;
        foreach ((string field, JsonNode? value) in JsonNode.Parse($"{{{more}}}")!.AsObject())
        {
            message[field] = value?.DeepClone();
        }

        Text(node, Topics.State, message.ToJsonString());
    }

    public void Text(string node, string leaf, string text) =>
        publish(Topics.Of(plan.Name, node, leaf), Encoding.UTF8.GetBytes(text));
}
