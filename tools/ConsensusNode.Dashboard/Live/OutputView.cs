using ConsensusNode.Common;
using ConsensusNode.Common.Observation;
using ConsensusNode.Core.Configuration;

namespace ConsensusNode.Dashboard.Live;

/// <summary>An output that is planned, or that a running node reports. One that is not planned has no rule.</summary>
/// <param name="On">Null while its node does not say.</param>
/// <param name="OnAt">Above <paramref name="OffAt"/> for an output that is on while the average is high.</param>
internal sealed record OutputView(
    string Node, string Name, bool? On, string? Channel = null, double? OnAt = null, double? OffAt = null,
    OutputFallback? Fallback = null)
{
    public static IEnumerable<OutputView> Of(MeshSnapshot mesh) => mesh.Nodes.SelectMany(Of);

    private static IEnumerable<OutputView> Of(NodeView node)
    {
        NodeConfig? config = node.Plan?.Config;
        IEnumerable<OutputView> planned = (config?.Outputs ?? []).Select(rule => new OutputView(
            node.Name, rule.Name, node.Outputs.TryGetValue(rule.Name, out bool on) ? on : null,
            config!.Channels[rule.Channel].Name, FixedPoint.ToDouble(rule.OnAt), FixedPoint.ToDouble(rule.OffAt), rule.Fallback));
        return planned.UnionBy(node.Outputs.Select(output => new OutputView(node.Name, output.Key, output.Value)), o => o.Name);
    }
}
