using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Messages;
using ConsensusNode.Core.Network;

namespace ConsensusNode.Core.Runtime;

/// <summary>What a node subscribes to, in order: three topics of its own, and then a status and a state for each link.</summary>
internal static class NodeTopics
{
    public const int Config = 0;
    public const int Status = 1;
    public const int State = 2;

    private const int FirstOfLinks = 3;

    /// <param name="config">Null for a node that has none. A removed node listens for a configuration and nothing else.</param>
    public static string[] For(NetworkSettings settings, NodeConfig config, bool removed)
    {
        string[] topics = new string[removed ? Status : config == null ? State : FirstOfLinks + (2 * config.Links.Length)];
        for (int i = 0; i < topics.Length; i++)
        {
            string node = i < FirstOfLinks ? settings.Node : config.Links[LinkOf(i)].Neighbour;
            topics[i] = Topics.Of(settings.Mesh, node, i == Config ? Topics.Config : IsState(i) ? Topics.State : Topics.Status);
        }

        return topics;
    }

    public static bool IsState(int topic) => topic % 2 == 0;

    /// <summary>The link's place in the configuration, for a topic that is a neighbour's.</summary>
    public static int LinkOf(int topic) => (topic - FirstOfLinks) / 2;
}
