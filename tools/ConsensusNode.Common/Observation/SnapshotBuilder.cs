using ConsensusNode.Common.Messages;
using ConsensusNode.Common.Plans;
using ConsensusNode.Core.Configuration;

namespace ConsensusNode.Common.Observation;

/// <summary>Works out what no single node knows: which links are up, which parts they make, and each part's figures.</summary>
internal static class SnapshotBuilder
{
    // Room for a whole change of channels to be under way.
    private const int MaxChannels = 2 * NodeConfig.MaxChannels;

    /// <param name="unconfirmed">The nodes that are known from retained messages alone.</param>
    public static MeshSnapshot Build(
        MeshPlan plan, DateTimeOffset now, List<NodeView> heard, HashSet<string> unconfirmed, long garbage)
    {
        Dictionary<string, NodeView> claims = heard.ToDictionary(node => node.Name);
        List<NodeView> nodes = heard.ConvertAll(node =>
            unconfirmed.Contains(node.Name) && IsGivenUp(node, claims) ? node with { Condition = NodeCondition.Stale } : node);
        Dictionary<string, NodeView> byName = nodes.ToDictionary(node => node.Name);

        List<LinkView> links = Links(nodes, byName);
        List<List<NodeView>> groups = Groups(nodes, links, byName);
        if (nodes.Exists(node => node is { IsRunning: true, Plan: not null }))
        {
            // A stray, such as a board that was removed while it was off, affects nobody until it links with a planned node.
            groups.RemoveAll(group => group.TrueForAll(node => node.Plan is null));
        }

        List<NodeView> members = [.. groups.SelectMany(group => group)];
        List<ChannelPlan> channels = Channels(plan, members);
        List<PartView> parts = groups.ConvertAll(group => new PartView(
            group.ConvertAll(node => node.Name),
            channels.ToDictionary(channel => channel.Name, channel => Summarise(group, channel.Name))));
        Dictionary<string, ChannelSummary> summary = channels.ToDictionary(
            channel => channel.Name,
            channel => Summarise(members, channel.Name) with
            {
                Disagreement = parts.Max(part => part.Summary[channel.Name].Disagreement),
            });

        Dictionary<string, int> partOf =
            parts.SelectMany((part, index) => part.Nodes.Select(node => (node, index))).ToDictionary();
        var doubts = channels.ToDictionary(channel => channel.Name, channel => ReadingDoubts.Find(channel, members));
        nodes = nodes.ConvertAll(node => node with
        {
            Part = partOf.TryGetValue(node.Name, out int part) ? part : null,
            IsHeardDirectly = IsHeardDirectly(node, byName),
            Doubts = doubts.Where(channel => channel.Value.ContainsKey(node.Name))
                .ToDictionary(channel => channel.Key, channel => channel.Value[node.Name]),
        });

        var snapshot = new MeshSnapshot(plan.Name, now, channels, nodes, links, parts, summary, [], garbage);
        return snapshot with { Findings = HealthRules.Check(snapshot) };
    }

    // A broker that crashed publishes no wills, and goes on serving a dead node's last message. Its neighbours know better.
    private static bool IsGivenUp(NodeView node, Dictionary<string, NodeView> nodes)
    {
        if (!node.IsRunning)
        {
            return false;
        }

        List<LinkState> witnesses = [.. node.State!.Links
            .Where(link => link.Up)
            .Select(link => LinkTo(nodes.GetValueOrDefault(link.Neighbour), node.Name))
            .OfType<LinkState>()];
        return witnesses.Count > 0 && witnesses.TrueForAll(link => !link.Up);
    }

    private static bool IsHeardDirectly(NodeView node, Dictionary<string, NodeView> nodes) =>
        node is { IsRunning: false, Condition: not NodeCondition.Unconfigured, Plan.Config: { Direct: true } config }
        && config.Links.Select(link => nodes.GetValueOrDefault(link.Neighbour))
            .Any(other => other is { Direct: DirectState.On } && LinkTo(other, node.Name) is { Up: true });

    private static LinkState? LinkTo(NodeView? node, string neighbour) =>
        node is { IsRunning: true, State: { } state } ? state.Links.FirstOrDefault(link => link.Neighbour == neighbour) : null;

    private static List<ChannelPlan> Channels(MeshPlan plan, List<NodeView> members)
    {
        IEnumerable<ChannelPlan> reported = members
            .SelectMany(node => node.State!.Estimate.Keys)
            .Distinct()
            .Where(ConfigRules.IsName)
            .Select(channel => new ChannelPlan(channel, FixedPoint.ToDouble(new ChannelConfig().Tolerance)));
        return [.. plan.Channels.Concat(reported).DistinctBy(channel => channel.Name).Take(MaxChannels)];
    }

    private static List<LinkView> Links(List<NodeView> nodes, Dictionary<string, NodeView> byName)
    {
        List<LinkView> links = [];
        HashSet<(string, string)> seen = [];
        foreach (NodeView node in nodes.Where(node => node.Plan is not null))
        {
            Array.ForEach(node.Plan!.Config.Links, link => Add(node, link.Neighbour, planned: true));
        }

        foreach (NodeView node in nodes.Where(node => node.IsRunning))
        {
            foreach (LinkState link in node.State!.Links)
            {
                Add(node, link.Neighbour, planned: false);
            }
        }

        return links;

        void Add(NodeView node, string neighbour, bool planned)
        {
            (string a, string b) =
                string.CompareOrdinal(node.Name, neighbour) < 0 ? (node.Name, neighbour) : (neighbour, node.Name);
            if (a != b && byName.TryGetValue(neighbour, out NodeView? other) && seen.Add((a, b)))
            {
                links.Add(new LinkView(
                    a, b, LinkTo(node, neighbour) is { Up: true } && LinkTo(other, node.Name) is { Up: true }, planned));
            }
        }
    }

    private static List<List<NodeView>> Groups(List<NodeView> nodes, List<LinkView> links, Dictionary<string, NodeView> byName)
    {
        ILookup<string, string> neighbours = links
            .Where(link => link.Up)
            .SelectMany(link => new[] { (From: link.A, To: link.B), (From: link.B, To: link.A) })
            .ToLookup(end => end.From, end => end.To);
        HashSet<string> reached = [];
        List<List<NodeView>> groups = [];
        foreach (NodeView first in nodes.Where(node => node.IsRunning && reached.Add(node.Name)))
        {
            List<NodeView> group = [first];
            for (int i = 0; i < group.Count; i++)
            {
                group.AddRange(neighbours[group[i].Name].Where(reached.Add).Select(name => byName[name]));
            }

            groups.Add(group);
        }

        return [.. groups.OrderByDescending(group => group.Count)];
    }

    private static ChannelSummary Summarise(List<NodeView> nodes, string channel)
    {
        List<double?> estimates = nodes.ConvertAll(node => node.Estimate(channel));
        List<double?> readings = nodes.ConvertAll(node => node.Reading(channel));
        return new ChannelSummary(
            Tidy(estimates.Average()),
            Tidy(readings.Average()),
            Tidy(estimates.Max() - estimates.Min()),
            readings.Count(value => value is not null));
    }

    // Nodes work in millionths; anything finer is the noise of binary arithmetic.
    private static double? Tidy(double? value) => value is { } number ? Math.Round(number, 6) : null;
}
