using System.Diagnostics;
using ConsensusNode.Common;
using ConsensusNode.Common.Observation;
using ConsensusNode.Common.Plans;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Messages;
using ConsensusNode.Provisioning.HomeAssistant;

namespace ConsensusNode.Provisioning.Operating;

/// <summary>
/// Makes what the brokers retain match a plan. It keeps no state and each message stands alone, so a run that is
/// interrupted anywhere is finished by the next.
/// </summary>
internal sealed class Provisioner(MeshPlan plan, MeshConnection mesh, DiscoverySync discovery)
{
    private static readonly TimeSpan ReminderInterval = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan HandshakeTime = TimeSpan.FromSeconds(5);

    private readonly Dictionary<string, byte[]> _payloads =
        plan.Nodes.ToDictionary(node => node.Name, node => ConfigCodec.Write(node.Config));
    private readonly Removal _removal = new(plan, mesh);

    /// <summary>What would change. Publishes nothing.</summary>
    public async Task<ProvisionReport> CompareAsync(CancellationToken cancel)
    {
        RefuseNewerConfigurations();
        List<string> warnings = [.. mesh.Reach.Where(broker => broker.Problem is not null).Select(broker =>
            $"{broker.Problem} Provision again when it is back, or it will hand out old configurations.")];
        var entities = new DiscoveryChange(0, 0, 0);
        await DespiteRefusalAsync(async () => entities = await discovery.CompareAsync(mesh, cancel), warnings);
        List<NodeChange> nodes =
            [.. plan.Nodes.Select(Compare), .. _removal.Names.Select(name => new NodeChange(name, ChangeKind.Remove, [], null))];
        return new ProvisionReport(plan.Name, DryRun: true, nodes, entities, mesh.Reach, warnings);
    }

    /// <summary>Publishes the changes, and waits for no node that stays. Only those that are removed get an outcome.</summary>
    /// <param name="changes">From <see cref="CompareAsync"/>.</param>
    public async Task<ProvisionReport> PublishAsync(ProvisionReport changes, CancellationToken cancel)
    {
        // A node tries again to store its configuration when it hears it again.
        List<(string, byte[])> unstored = [.. Unstored(mesh.Snapshot()).Select(Message)];
        await mesh.EachAsync(broker => broker.Client.RetainAllAsync(unstored, cancel));

        // Nodes apply a configuration live and keep the links that remain, so the mesh tracks throughout.
        await mesh.EachAsync(broker => broker.EnsureAsync(_payloads.Keys.Select(Message), cancel));
        HashSet<string> lingering = await _removal.RunAsync(cancel);
        List<string> warnings = [.. changes.Warnings];
        await mesh.EachAsync(broker => DespiteRefusalAsync(() => discovery.ApplyAsync(broker, cancel), warnings));
        List<NodeChange> nodes = [.. changes.Nodes.Select(change => change.Change == ChangeKind.Remove
            ? change with { Outcome = lingering.Contains(change.Name) ? NodeOutcome.Lingering : NodeOutcome.Removed }
            : change)];
        return changes with { DryRun = false, Nodes = nodes, Warnings = [.. warnings.Distinct()] };
    }

    /// <summary>Publishes the changes, and waits for the nodes' answers.</summary>
    /// <param name="changes">From <see cref="CompareAsync"/>.</param>
    /// <param name="patience">
    /// How long to go on waiting after the latest answer, for nodes that may be starting. Zero waits for none.
    /// </param>
    public async Task<ProvisionReport> ApplyAsync(ProvisionReport changes, TimeSpan patience, CancellationToken cancel)
    {
        ProvisionReport published = await PublishAsync(changes, cancel);
        List<string> warnings = [.. published.Warnings];
        await WaitForAnswersAsync(patience, cancel);
        MeshSnapshot last = await mesh.WaitAsync(now => LinksDown(now).Count == 0, Min(HandshakeTime, patience), cancel);
        if (patience > TimeSpan.Zero && LinksDown(last) is { Count: > 0 } down)
        {
            warnings.Add($"Links that are not up yet: {Wording.List(down)}."
                + (plan.Brokers.Count > 1 ? " Are the brokers bridged?" : ""));
        }

        if (Unstored(last) is { Count: > 0 } unstored)
        {
            warnings.Add(Wording.Sentence(unstored, "could not store its configuration", "could not store their configurations")
                + ". Flash a board again, or make a computer's state folder writable, and provision again.");
        }

        Dictionary<string, NodeView> views = last.Nodes.ToDictionary(node => node.Name);
        List<NodeChange> nodes = [.. published.Nodes.Select(change => change.Change == ChangeKind.Remove
            ? change
            : Answered(change, views[change.Name], waited: patience > TimeSpan.Zero))];
        return published with { Nodes = nodes, Warnings = warnings };
    }

    private static List<string> Unstored(MeshSnapshot snapshot) =>
        [.. snapshot.Nodes.Where(node => node is { Plan: not null, HasNotStored: true }).Select(node => node.Name)];

    private static TimeSpan Min(TimeSpan a, TimeSpan b) => a < b ? a : b;

    private static NodeChange Answered(NodeChange change, NodeView node, bool waited) => OutcomeOf(node) switch
    {
        NodeOutcome.Refused => change with { Outcome = NodeOutcome.Refused, Reason = node.Acknowledgement!.Reason },
        NodeOutcome.Offline or NodeOutcome.Silent when !waited => change with { Outcome = NodeOutcome.Sent },
        NodeOutcome outcome => change with { Outcome = outcome },
    };

    // A refusal with no revision may be the answer to something unreadable that this run has just replaced.
    private static bool IsAwaited(NodeView node) => node.Plan is not null && OutcomeOf(node) switch
    {
        NodeOutcome.Acknowledged => false,
        NodeOutcome.Refused => node.Acknowledgement!.Revision == 0,
        _ => true,
    };

    private static NodeOutcome OutcomeOf(NodeView node)
    {
        int revision = node.Plan!.Config.Revision;
        return node switch
        {
            { IsRunning: false, Condition: not NodeCondition.Unconfigured } => NodeOutcome.Offline,

            // A state message proves it even where the acknowledgement was lost.
            { IsRunning: true, State: { } state } when state.Revision == revision => NodeOutcome.Acknowledged,
            { Acknowledgement: { Ok: false } answer } when answer.Revision == revision || answer.Revision == 0 =>
                NodeOutcome.Refused,
            { IsRunning: true, Acknowledgement: { Ok: true } answer } when answer.Revision == revision =>
                NodeOutcome.Acknowledged,
            _ => NodeOutcome.Silent,
        };
    }

    private static List<string> LinksDown(MeshSnapshot snapshot)
    {
        HashSet<string> ready = [.. Having(snapshot, NodeOutcome.Acknowledged)];
        return [.. snapshot.Links
            .Where(link => link is { Planned: true, Up: false } && ready.Contains(link.A) && ready.Contains(link.B))
            .Select(link => $"{link.A}–{link.B}")];
    }

    private static IEnumerable<string> Having(MeshSnapshot snapshot, NodeOutcome outcome) =>
        snapshot.Nodes.Where(node => node.Plan is not null && OutcomeOf(node) == outcome).Select(node => node.Name);

    // A broker whose ACL leaves out Home Assistant's topics still runs the mesh.
    private static async Task DespiteRefusalAsync(Func<Task> job, List<string> warnings)
    {
        try
        {
            await job();
        }
        catch (JobFailedException error)
        {
            lock (warnings)
            {
                warnings.Add($"Home Assistant discovery is incomplete. {error.Message}");
            }
        }
    }

    private void RefuseNewerConfigurations()
    {
        string? newer = (
            from broker in mesh.Brokers
            from topic in broker.Topics
            where topic.EndsWith("/" + Topics.Config, StringComparison.Ordinal)
            where ConfigDifference.IsNewerFormat(broker.PayloadOf(topic))
            select topic).FirstOrDefault();
        if (newer is not null)
        {
            throw new JobFailedException(
                $"{newer} was written by a newer version of this tool, so nothing was changed. Update the tool.");
        }
    }

    private (string Topic, byte[] Payload) Message(string node) => (Topics.Of(plan.Name, node, Topics.Config), _payloads[node]);

    private NodeChange Compare(NodePlan node)
    {
        (string topic, byte[] payload) = Message(node.Name);
        List<BrokerCopy> behind = [.. mesh.Brokers.Where(broker => !broker.Holds(topic, payload))];
        byte[]? old = behind.Select(broker => broker.PayloadOf(topic)).FirstOrDefault(held => held is not null);
        (ChangeKind kind, List<string> details) =
            behind.Count == 0 ? (ChangeKind.None, [])
            : old is not null ? (ChangeKind.Update, ConfigDifference.Describe(old, node.Config))
            : behind.Count < mesh.Brokers.Count
                ? (ChangeKind.Update, behind.ConvertAll(broker => $"copy to {BrokerUrl.Format(broker.Client.Broker.Url)}"))
            : (ChangeKind.Add, [.. node.Config.Links.Select(link => $"link +{link.Neighbour}")]);
        return new NodeChange(node.Name, kind, details, node.Config.Revision);
    }

    private async Task WaitForAnswersAsync(TimeSpan patience, CancellationToken cancel)
    {
        var sinceAnswer = Stopwatch.StartNew();
        var sinceReminder = Stopwatch.StartNew();
        int fewest = int.MaxValue;
        while (fewest > 0 && sinceAnswer.Elapsed < patience)
        {
            await Task.Delay(MeshConnection.PollInterval, cancel);
            MeshSnapshot now = mesh.Snapshot();
            int awaited = now.Nodes.Count(IsAwaited);
            if (awaited < fewest)
            {
                fewest = awaited;
                sinceAnswer.Restart();
            }

            // A node's inbox is bounded, and its answer travels at most once.
            if (sinceReminder.Elapsed > ReminderInterval)
            {
                List<(string, byte[])> reminders = [.. Having(now, NodeOutcome.Silent).Select(Message)];
                await mesh.EachAsync(broker => broker.Client.RetainAllAsync(reminders, cancel));
                sinceReminder.Restart();
            }
        }
    }
}
