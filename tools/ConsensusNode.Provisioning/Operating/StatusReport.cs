using ConsensusNode.Common.Observation;
using ConsensusNode.Common.Plans;
using ConsensusNode.Hosting;

namespace ConsensusNode.Provisioning.Operating;

/// <param name="Average">The mean of the current estimates.</param>
/// <param name="MeanReading">The mean of the last reported readings.</param>
internal sealed record ChannelStatus(
    string Name, string? Unit, double Tolerance, double? Average, double? MeanReading, double? Disagreement);

/// <summary>What `status` finds. This is its JSON document.</summary>
/// <param name="Converged">
/// The running nodes are one part, every estimate is current, and no two are more than two tolerances apart.
/// </param>
/// <param name="Parts">The running nodes that can reach each other; more than one group means that the mesh is split.</param>
internal sealed record StatusReport(
    string Mesh,
    bool Healthy,
    bool Converged,
    bool SlowNetwork,
    IReadOnlyList<string> Problems,
    IReadOnlyList<string> Notices,
    IReadOnlyList<ChannelStatus> Channels,
    IReadOnlyList<NodeStatusLine> Nodes,
    IReadOnlyList<IReadOnlyList<string>> Parts,
    IReadOnlyList<BrokerReach> Brokers)
{
    // Each estimate may be one tolerance from the mean, on either side; the rest allows for binary fractions.
    private const double AgreedTolerances = 2.001;

    // Moving signals keep a large mesh a few tolerances apart for ever, which is not worth a long wait.
    private const double UnsettledTolerances = 5;

    private static readonly TimeSpan UsualWait = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan SettlingWait = TimeSpan.FromSeconds(25);

    /// <param name="wait">
    /// How long to give a mesh that is not yet healthy and converged. Null is brief, unless it is in order and still settling.
    /// </param>
    public static async Task<StatusReport> ReadAsync(MeshPlan plan, Account? account, TimeSpan? wait, CancellationToken cancel)
    {
        await using MeshConnection mesh = await MeshConnection.OpenAsync(plan, account, cancel);
        var audit = new RetainedAudit(plan, mesh);
        await audit.ReadDiscoveryAsync(cancel);
        bool unsettled = false;
        MeshSnapshot last = await mesh.WaitAsync(IsSettled, wait ?? UsualWait, cancel);
        if (wait is null && unsettled)
        {
            last = await mesh.WaitAsync(now => IsSettled(now) || !IsInOrder(now), SettlingWait, cancel);
        }

        return From(last with { Findings = [.. last.Findings, .. audit.Check(last)] }, plan, mesh.Reach);

        bool IsSettled(MeshSnapshot now)
        {
            unsettled |= TolerancesApart(now) > UnsettledTolerances || !AreCurrent(now);
            return now.Healthy && IsConverged(now);
        }
    }

    private static bool IsInOrder(MeshSnapshot mesh) =>
        mesh.Links.All(link => link.Up || !link.Planned) && mesh.Nodes.All(node =>
            node.Plan is null
            || (node is { IsRunning: true, State.Fault: null } && node.State.Revision == node.Plan.Config.Revision));

    private static bool AreCurrent(MeshSnapshot mesh) =>
        mesh.Nodes.All(node => node.Part is null || node.Standing == EstimateStanding.Current);

    private static double? TolerancesApart(MeshSnapshot mesh) =>
        mesh.Channels.Max(channel => mesh.Summary[channel.Name].Disagreement / channel.Tolerance);

    private static StatusReport From(MeshSnapshot mesh, MeshPlan plan, IReadOnlyList<BrokerReach> brokers)
    {
        List<string> problems = [.. mesh.Findings.Where(finding => finding.IsProblem).Select(finding => finding.Text)];
        List<string> notices = [.. mesh.Findings.Where(finding => !finding.IsProblem).Select(finding => finding.Text)];

        // What other brokers retain of a node proves nothing once all of its own are out of reach.
        HashSet<BrokerPlan> away = [.. plan.Brokers.Where((_, index) => brokers[index].Problem is not null)];
        bool stranded = plan.Nodes.Any(node => plan.BrokersOf(node).All(away.Contains));
        (stranded ? problems : notices).AddRange(brokers.Select(broker => broker.Problem).OfType<string>());

        ILookup<string, LinkView> live = mesh.Links.Where(link => link.Up)
            .SelectMany(link => new[] { (End: link.A, Link: link), (End: link.B, Link: link) })
            .ToLookup(end => end.End, end => end.Link);
        List<NodeStatusLine> nodes =
            [.. mesh.Nodes.Select(node => new NodeStatusLine(node, mesh.Channels, live[node.Name].Count()))];
        return new StatusReport(
            mesh.Name,
            Healthy: problems.Count == 0,
            IsConverged(mesh),
            SlowNetwork: nodes.Exists(node => node is { Slow: true, Planned: true }),
            problems,
            notices,
            [.. mesh.Channels.Select(channel => Line(channel, mesh.Summary[channel.Name]))],
            nodes,
            [.. mesh.Parts.Select(part => part.Nodes)],
            brokers);
    }

    private static bool IsConverged(MeshSnapshot mesh) =>
        mesh.Parts.Count == 1 && AreCurrent(mesh) && TolerancesApart(mesh) <= AgreedTolerances;

    private static ChannelStatus Line(ChannelPlan channel, ChannelSummary summary) =>
        new(channel.Name, channel.Unit, channel.Tolerance, summary.Average, summary.MeanReading, summary.Disagreement);
}
