using ConsensusNode.Common;
using ConsensusNode.Core.Configuration;

namespace ConsensusNode.Simulation.Engine;

/// <summary>Helps with configurations, which are shared between runs and so never changed in place.</summary>
internal static class Configs
{
    public static NodeConfig Copy(NodeConfig config) =>
        ConfigCodec.Read(ConfigCodec.Write(config), out string problem, out _)
        ?? throw new BadInputException($"node {config.Name} cannot run its configuration: {problem}");

    /// <exception cref="BadInputException">The node could not run the result.</exception>
    public static NodeConfig Changed(NodeConfig config, Action<NodeConfig> change)
    {
        NodeConfig changed = Copy(config);
        change(changed);
        return ConfigRules.Problem(changed) is { } problem
            ? throw new BadInputException($"node {config.Name} cannot run these settings: {problem}")
            : changed;
    }

    /// <summary>The run with the same change made to every node.</summary>
    public static Run Changed(Run run, Action<NodeConfig> change) => run with
    {
        Plan = run.Plan with { Nodes = [.. run.Plan.Nodes.Select(node => node with { Config = Changed(node.Config, change) })] },
    };

    public static bool CanLink(NodeConfig a, NodeConfig b) =>
        a.Law == b.Law && a.Channels.Zip(b.Channels).All(pair => pair.First.Tolerance == pair.Second.Tolerance);
}
