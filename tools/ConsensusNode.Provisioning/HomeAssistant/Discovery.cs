using ConsensusNode.Common.Observation;
using ConsensusNode.Common.Plans;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Messages;

namespace ConsensusNode.Provisioning.HomeAssistant;

/// <summary>
/// The retained messages that make the mesh and each node a device in Home Assistant, fed by the nodes' own topics.
/// </summary>
internal static class Discovery
{
    public const string DefaultPrefix = "homeassistant";

    private const string Sensor = "sensor";
    private const string BinarySensor = "binary_sensor";
    private const string Diagnostic = "diagnostic";
    private const string Estimate = "estimate";

    // Long enough that two lost heartbeats do not make a healthy node unavailable.
    private const double HeartbeatsToExpiry = 3.5;

    /// <summary>Matches this mesh's messages, and nobody else's.</summary>
    public static string Filter(string prefix, string mesh) => Topic(prefix, "+", mesh, "+");

    /// <summary>Whether a retained message announces a node's estimate as one of its main entities.</summary>
    public static bool IsProminentEstimate(byte[] payload) =>
        Entity.Read(payload) is { EntityCategory: null, UniqueId: { } id }
        && id.EndsWith($"/{Estimate}", StringComparison.Ordinal);

    /// <summary>Every message that should be retained, by topic.</summary>
    /// <param name="prominentEstimates">The nodes' estimates are main entities, and not diagnostics.</param>
    public static Dictionary<string, byte[]> Messages(MeshPlan plan, string prefix, bool prominentEstimates = false) =>
        plan.Channels.Select(channel => (Kind: Sensor, Id: $"{channel.Name}_average", Entity: Average(plan, channel)))
            .Concat(plan.Nodes.SelectMany(node => OfNode(plan, node.Config, prominentEstimates)))
            .ToDictionary(item => Topic(prefix, item.Kind, plan.Name, item.Id), item => item.Entity.ToJson());

    private static string Topic(string prefix, string kind, string mesh, string objectId) =>
        $"{prefix}/{kind}/consensus_{mesh}/{objectId}/config";

    private static int ExpirySeconds(NodeConfig node) =>
        (int)Math.Ceiling(HeartbeatsToExpiry * TimeSpan.FromMilliseconds(node.HeartbeatMs).TotalSeconds);

    // It listens to every node, so it needs no one of them, and no process of ours.
    private static Entity Average(MeshPlan plan, ChannelPlan channel)
    {
        string id = $"{Topics.Root}/{plan.Name}";
        int expiry = plan.Nodes.Max(node => ExpirySeconds(node.Config));
        var entity = new Entity(
            $"{channel.Name} average",
            $"{id}/{channel.Name}/average",
            Topics.Of(plan.Name, "+", Topics.State),
            Templates.Average(channel.Name, expiry));

        // Home Assistant looks an availability message up by its exact topic, so a wildcard will not do there.
        return Measuring(entity, channel) with
        {
            ExpireAfter = expiry,
            Availability = [.. plan.Nodes.Select(node =>
                new AvailabilitySource(Topics.Of(plan.Name, node.Name, Topics.Status), Templates.Availability))],
            AvailabilityMode = "any",
            Device = new Device([id], plan.Name, "ConsensusNode mesh"),
        };
    }

    private static IEnumerable<(string Kind, string Id, Entity Entity)> OfNode(
        MeshPlan plan, NodeConfig node, bool prominentEstimates)
    {
        string id = $"{Topics.Root}/{plan.Name}/{node.Name}";
        string status = Topics.Of(plan.Name, node.Name, Topics.Status);
        var device = new Device([id], $"{plan.Name} {node.Name}", "ConsensusNode");
        foreach (ChannelPlan channel in plan.Channels)
        {
            Entity estimate = Measuring(OnState(channel.Name, Estimate, Templates.Estimate(channel.Name)), channel);
            string? category = prominentEstimates ? null : Diagnostic;
            yield return (Sensor, ObjectId(channel.Name, Estimate), estimate with { EntityCategory = category });
            if (Measures(node, channel.Name))
            {
                Entity reading = Measuring(OnState(channel.Name, "reading", Templates.Reading(channel.Name)), channel);
                yield return (Sensor, ObjectId(channel.Name, "reading"), reading);
            }
        }

        foreach (OutputConfig output in node.Outputs ?? [])
        {
            Entity state = OnState(output.Name, "output", Templates.Output(output.Name)) with
            {
                Name = output.Name,
                DeviceClass = "power",
            };
            yield return (BinarySensor, ObjectId(output.Name, "output"), state);
        }

        // It has no availability, since being offline is the first problem that it must show.
        var problem = new Entity("problem", $"{id}/problem", Topics.Of(plan.Name, node.Name, "+"), Templates.Problem)
        {
            DeviceClass = "problem",
            ExpireAfter = ExpirySeconds(node),
            JsonAttributesTopic = status,
            Device = device,
        };
        yield return (BinarySensor, $"{node.Name}_problem", problem);

        // Names may hold every character that an id may. The length tells node a_b's channel c from node a's channel b_c.
        string ObjectId(string name, string field) =>
            $"{node.Name}_{name}_{field}" + (node.Name.Contains('_') ? $"_{node.Name.Length}" : "");

        Entity OnState(string name, string field, string template) =>
            new($"{name} {field}", $"{id}/{name}/{field}", Topics.Of(plan.Name, node.Name, Topics.State), template)
            {
                ExpireAfter = ExpirySeconds(node),
                AvailabilityTopic = status,
                AvailabilityTemplate = Templates.Availability,
                Device = device,
            };
    }

    // A channel that the node only relays has no reading.
    private static bool Measures(NodeConfig node, string channel) =>
        node.Sensor.Kind != SensorKind.None && node.Channels.Any(c => c.Name == channel && c.Quantity != Quantity.None);

    private static Entity Measuring(Entity entity, ChannelPlan channel) => entity with
    {
        UnitOfMeasurement = SensorUnits.Unit(channel),
        DeviceClass = SensorUnits.DeviceClass(channel),
        StateClass = "measurement",
        SuggestedDisplayPrecision = Wording.Decimals(channel.Tolerance),
    };
}
