using ConsensusNode.Common;
using ConsensusNode.Common.Plans;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Planning.Graphs;
using ConsensusNode.Planning.Loading;
using ConsensusNode.Planning.Topologies;

namespace ConsensusNode.Planning;

/// <summary>Turns a mesh file, or a list of names, into a plan that every node can run.</summary>
public static class MeshPlanner
{
    /// <summary>The largest mesh that is planned.</summary>
    public const int MaxNodes = 20_000;

    internal const int MinDegree = 2;

    /// <summary>Reads and plans a mesh file. The plan keeps the file's order of nodes and channels.</summary>
    /// <exception cref="BadInputException">The file has a mistake, given with its line, cause and a suggestion.</exception>
    public static MeshPlan Load(string path) => Load(path, new PlanOverrides());

    /// <inheritdoc cref="Load(string)"/>
    public static MeshPlan Load(string path, PlanOverrides overrides) => MeshReader.Read(path, overrides);

    /// <summary>Plans nodes whose readings the caller supplies, unsmoothed. The plan keeps the order of the names.</summary>
    /// <exception cref="BadInputException">A node could not run the result.</exception>
    public static MeshPlan Automatic(string meshName, IReadOnlyList<string> nodeNames, PlanOptions options)
    {
        if (Problem(meshName, nodeNames, options) is { } problem)
        {
            throw new BadInputException(problem);
        }

        Graph graph = options.Links is null ? AutoTopology.Build(nodeNames, options.Degree) : Graph.Of(nodeNames, options.Links);
        var timing = new PlanOverrides
        {
            Law = options.Law,
            Tick = options.Tick,
            Delay = options.Delay,
            Heartbeat = options.Heartbeat,
            Hold = options.Hold,
            Direct = options.Direct,
        };
        NodePlan[] nodes =
        [
            .. nodeNames.Select(name => new NodePlan(new NodeConfig
            {
                Name = name,
                Sensor = new SensorConfig { Kind = SensorKind.External },
                Channels = [.. options.Channels.Select(Configure)],
            })),
        ];
        var plan = new MeshPlan(meshName, options.Brokers, options.Channels, nodes);
        return PlanFinisher.Finish(plan, graph, timing, chosen: (_, _, _) => null);

        static ChannelConfig Configure(ChannelPlan channel) =>
            new()
            {
                Name = channel.Name,
                Tolerance = FixedPoint.From(channel.Tolerance),
                Outlier = FixedPoint.From(channel.Outlier ?? 0),
            };
    }

    private static string? Problem(string meshName, IReadOnlyList<string> names, PlanOptions options)
    {
        string? repeated = names.CountBy(name => name).FirstOrDefault(entry => entry.Value > 1).Key;
        string? stranger = options.Links?.SelectMany(link => new[] { link.A, link.B }).Except(names).FirstOrDefault();
        return !ConfigRules.IsName(meshName) ? $"the mesh's name must be {NodeNames.Rule}"
            : names.Count is 0 or > MaxNodes ? $"a mesh has 1 to {MaxNodes} nodes, not {names.Count}"
            : options.Degree is < MinDegree or > NodeConfig.MaxLinks
                ? $"the degree must be from {MinDegree} to {NodeConfig.MaxLinks}"
            : repeated is not null ? $"two nodes are called {repeated}"
            : stranger is not null ? $"a link names {stranger}, which is not a node of the mesh"
            : null;
    }
}
