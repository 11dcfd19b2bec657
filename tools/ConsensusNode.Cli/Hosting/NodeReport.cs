using ConsensusNode.Common.Observation;
using ConsensusNode.Hosting;
using NodeCondition = ConsensusNode.Core.Runtime.NodeCondition;

namespace ConsensusNode.Cli.Hosting;

/// <summary>
/// Logs how hosted nodes are doing, as a board's LED shows it. A node logs its broker and its sensor by itself.
/// </summary>
internal sealed class NodeReport(HostedMesh mesh)
{
    private static readonly TimeSpan Period = TimeSpan.FromSeconds(1);

    private readonly Dictionary<string, NodeCondition?> _seen = [];
    private readonly Dictionary<string, NodeCondition?> _told = [];

    public async Task RunAsync(CancellationToken stop)
    {
        while (true)
        {
            await Task.Delay(Period, stop);
            foreach (var group in mesh.Nodes.Where(HasNews).GroupBy(node => _told[node.Name], node => node.Name))
            {
                if (Words(group.Key) is { } words)
                {
                    Lifetime.Log($"{Wording.List([.. group])}: {words}");
                }
            }
        }
    }

    private static string? Words(NodeCondition? condition) => condition switch
    {
        NodeCondition.Running => "tracking the average",
        NodeCondition.Alone => "no neighbour answers",
        NodeCondition.Unconfigured => "waiting for a configuration, which `consensus provision` sends",
        _ => null,
    };

    // A new condition must be seen twice, so that the steps of starting up pass in silence.
    private bool HasNews(HostedNode node)
    {
        NodeCondition? condition = node.Condition;
        if (condition == NodeCondition.Running && !node.IsSettled)
        {
            return false;
        }

        bool isNews = condition == _seen.GetValueOrDefault(node.Name) && condition != _told.GetValueOrDefault(node.Name);
        (isNews ? _told : _seen)[node.Name] = condition;
        return isNews;
    }
}
