using ConsensusNode.Common.Plans;
using ConsensusNode.Core.Messages;
using ConsensusNode.Hosting.Sources;

namespace ConsensusNode.Hosting;

/// <summary>What an account may do on the topics that match one MQTT filter.</summary>
public sealed record AccessRule(string Filter, bool Read, bool Write);

/// <summary>Who may read and write what. The embedded broker enforces these, and Mosquitto's ACL is written from them.</summary>
public static class AccessRules
{
    private const string HomeAssistant = "homeassistant/#";

    /// <summary>
    /// A node writes only its own topics and those of its outputs. It may hear any node, so that a change of links needs no
    /// new rules.
    /// </summary>
    public static IReadOnlyList<AccessRule> ForNode(string mesh, NodePlan node) =>
    [
        new(Topics.Of(mesh, node.Name, Topics.State), Read: true, Write: true),
        new(Topics.Of(mesh, node.Name, Topics.Status), Read: true, Write: true),
        new(Topics.Of(mesh, node.Name, Topics.Ack), Read: true, Write: true),
        new(Topics.Of(mesh, node.Name, Topics.Config), Read: true, Write: false),
        new(Topics.Of(mesh, "+", Topics.State), Read: true, Write: false),
        new(Topics.Of(mesh, "+", Topics.Status), Read: true, Write: false),
        .. SensorTopics([node]).Select(topic => new AccessRule(topic, Read: true, Write: false)),
        .. OutputTopics([node]).Where(topic => !CouldReachMeshes(topic))
            .Select(topic => new AccessRule(topic, Read: false, Write: true)),
    ];

    /// <summary>The operator writes configuration, and clears what a removed node left.</summary>
    public static IReadOnlyList<AccessRule> ForOperator(MeshPlan plan) => Outside(plan, writesMesh: true);

    /// <summary>
    /// Another program reads the mesh and its outputs' topics, and may publish to Home Assistant and to the topics that nodes
    /// use as sensors.
    /// </summary>
    public static IReadOnlyList<AccessRule> ForOthers(MeshPlan plan) => Outside(plan, writesMesh: false);

    private static AccessRule[] Outside(MeshPlan plan, bool writesMesh) =>
    [
        new($"{Topics.Root}/{plan.Name}/#", Read: true, writesMesh),
        new(HomeAssistant, Read: true, Write: true),
        .. SensorTopics(plan.Nodes).Select(topic => new AccessRule(topic, Read: true, Write: !CouldReachMeshes(topic))),
        .. OutputTopics(plan.Nodes).Select(topic => new AccessRule(topic, Read: true, Write: false)),
    ];

    private static bool CouldReachMeshes(string filter) => filter.Split('/')[0] is Topics.Root or "+" or "#";

    private static IEnumerable<string> SensorTopics(IEnumerable<NodePlan> nodes) =>
        nodes.SelectMany(node => node.Sources?.Values ?? []).OfType<TopicSource>()
            .SelectMany(source => TopicLayouts.AvailabilityOf(source).Select(known => known.Topic).Prepend(source.Topic))
            .Distinct();

    private static IEnumerable<string> OutputTopics(IEnumerable<NodePlan> nodes) =>
        nodes.SelectMany(node => node.Sinks.Values).OfType<TopicSink>().Select(sink => sink.Topic).Distinct();
}
