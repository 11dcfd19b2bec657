using ConsensusNode.Common.Plans;

namespace ConsensusNode.Common.Observation;

/// <summary>Decides whether a mesh is healthy, and says why not.</summary>
internal sealed class HealthRules(MeshSnapshot mesh)
{
    // Estimates move in steps and a change takes some hops to spread, so a few tolerances apart is ordinary.
    private const double SettlingTolerances = 5;
    private const double DisagreeingTolerances = 20;
    private const int ReasonsShown = 5;

    private readonly List<NodeView> _expected = [.. mesh.Nodes.Where(node => node.Plan is not null)];
    private readonly List<NodeView> _running = [.. mesh.Nodes.Where(node => node.Part is not null)];

    public static List<Finding> Check(MeshSnapshot mesh)
    {
        var rules = new HealthRules(mesh);
        IEnumerable<Finding?> findings =
            [.. rules.Presence(), .. rules.Configurations(), .. rules.Hardware(), .. rules.Estimates(), .. rules.Remarks()];
        return [.. findings.OfType<Finding>().OrderByDescending(finding => finding.IsProblem)];
    }

    private static bool IsOutOfDate(NodeView node) =>
        node.Plan is { } plan && plan.Config.Revision != node.State!.Revision && Refusal(node) is null;

    // A refusal is history once the node runs what is planned for it.
    private static string? Refusal(NodeView node) =>
        node.Plan is { } plan && plan.Config.Revision == node.State?.Revision ? null : node.Acknowledgement?.Reason;

    private static IEnumerable<Finding?> ByReason(
        List<NodeView> nodes, Func<NodeView, string?> reason, string one, string many) =>
        nodes.GroupBy(reason)
            .Where(group => group.Key is not null)
            .Take(ReasonsShown)
            .Select(group => Problem(group, $"{one}: {group.Key}", $"{many}: {group.Key}"));

    private static Finding? Problem(IEnumerable<NodeView> nodes, string one, string many, string? remedy = null) =>
        nodes.Select(node => node.Name).ToList() is { Count: > 0 } names
            ? new Finding(true, Wording.Sentence(names, one, many) + (remedy is null ? "" : $": {remedy}"))
            : null;

    private static Finding? Notice(IEnumerable<NodeView> nodes, string one, string many, string? remedy = null) =>
        Problem(nodes, one, many, remedy) is { } finding ? finding with { IsProblem = false } : null;

    private static string Amount(double? value, ChannelPlan channel) =>
        $"{Math.Round(value ?? 0, Wording.Decimals(channel.Tolerance, finer: 1)):0.######} {channel.Unit}".TrimEnd();

    // "122 °C" for one node, and "45 °C to 122 °C" for several.
    private static string Amounts(List<NodeView> nodes, Func<NodeView, double?> value, ChannelPlan channel) =>
        string.Join(" to ", new[] { nodes.Min(value), nodes.Max(value) }.Select(end => Amount(end, channel)).Distinct());

    // What is seen of twins is whichever spoke last, and tells nothing about either.
    private IEnumerable<NodeView> In(NodeCondition condition) =>
        _expected.Where(node => node.Condition == condition && node is { IsHeardDirectly: false, HasTwin: false });

    private Finding?[] Presence() =>
    [
        Problem(
            mesh.Nodes.Where(node => node.HasTwin), "is the name of two nodes", "are each the name of two nodes",
            "switch one of the two off, or give it a name of its own"),
        _running.Count == 0 && !In(NodeCondition.Unconfigured).Any() ? new Finding(true, "no node is running") : null,
        mesh.Parts.Count > 1 ? new Finding(true, $"the mesh is split in {mesh.Parts.Count} parts") : null,
        Problem(In(NodeCondition.Offline), "is offline", "are offline"),
        Problem(In(NodeCondition.Stale), "has gone silent", "have gone silent"),
        Problem(In(NodeCondition.Missing), "has not been seen", "have not been seen"),
        Problem(
            _expected.Where(node => node.IsHeardDirectly),
            "has lost the broker, and carries on over direct links", "have lost the broker, and carry on over direct links"),
        LinksDown(),
    ];

    private Finding?[] Configurations() =>
    [
        Problem(
            In(NodeCondition.Unconfigured).Where(node => Refusal(node) is null),
            "is waiting for a configuration", "are waiting for a configuration", "run `consensus provision`"),
        .. ByReason(_expected, Refusal, "refused its configuration", "refused their configurations"),
        Problem(
            _running.Where(IsOutOfDate), "runs another configuration than planned", "run other configurations than planned",
            "run `consensus provision`"),
        Problem(
            _running.Where(node => node.HasNotStored),
            "could not store its configuration, and cannot restart without the broker",
            "could not store their configurations, and cannot restart without the broker",
            "flash a board again, or make a computer's state folder writable, and then run `consensus provision`"),
        Problem(
            _running.Where(node => node.LostByBroker),
            "runs a configuration that the broker has lost", "run configurations that the broker has lost",
            "run `consensus provision`, and turn on the broker's persistence"),

        // A fan that never switches is a fault. The mesh still does its job without the other settings.
        .. _running.Where(node => node.IgnoredSettings.Count > 0)
            .GroupBy(node => Wording.List([.. node.IgnoredSettings.Select(key => $"`{key}`")]))
            .Select(group => Problem(
                group, $"has old firmware that ignores {group.Key}", $"have old firmware that ignores {group.Key}",
                "flash a board again, or update the tool on a computer")! with
            {
                IsProblem = group.First().Plan!.Config.Outputs is { Length: > 0 },
            }),
        Notice(
            _running.Where(node => node.Direct == DirectState.NoKey),
            "has no key for direct links, and needs the broker", "have no key for direct links, and need the broker",
            "flash a board again, or restart a computer's nodes with the mesh's secrets file"),
        Notice(
            _running.Where(node => node.Direct == DirectState.Blocked),
            "cannot reach every neighbour directly", "cannot reach every neighbour directly",
            "let UDP through any firewall, turn off the Wi-Fi's client isolation, and see that all nodes have the same key"),
    ];

    private Finding?[] Hardware() =>
    [
        .. ByReason(_running, node => node.SensorFault, "has a sensor fault", "have a sensor fault"),
        .. ByReason(_running, node => node.OutputFault, "cannot switch", "cannot switch"),
        .. mesh.Channels.SelectMany(Readings),
    ];

    private Finding?[] Readings(ChannelPlan channel)
    {
        List<NodeView> aside = _running.FindAll(node => node.SetAside(channel.Name) is not null);
        List<NodeView> far = Doubted(ReadingDoubt.FarFromRest);
        List<NodeView> outside = Doubted(ReadingDoubt.OutsideRange);
        string setAside = $"set aside a {channel.Name} of {Amounts(aside, node => node.SetAside(channel.Name), channel)}, "
            + "as too far from the rest";
        string isFar = $"a {channel.Name} of {Amounts(far, Reading, channel)}, far from the rest, which pulls the average";
        string isOutside = $"a {channel.Name} of {Amounts(outside, Reading, channel)}, outside the channel's range of "
            + $"{channel.Range?.Low:0.######} to {Amount(channel.Range?.High, channel)}";
        return
        [
            Problem(aside, $"has {setAside}", $"have {setAside}", "check the sensor, or raise `outlier`"),
            Notice(
                far, $"reads {isFar}", $"read {isFar}",
                channel.Outlier is null ? "check the sensor; `outlier` would set it aside" : "check the sensor"),
            Notice(outside, $"reads {isOutside}", $"read {isOutside}", "check the sensor, or widen `range`"),
        ];

        double? Reading(NodeView node) => node.Reading(channel.Name);

        List<NodeView> Doubted(ReadingDoubt why) =>
            _running.FindAll(node => node.Doubts.TryGetValue(channel.Name, out ReadingDoubt doubt) && doubt == why);
    }

    private Finding?[] Estimates() =>
    [
        .. mesh.Channels.Select(channel => _running.Count == 0 ? null : Agreement(channel, mesh.Summary[channel.Name])),
        Problem(
            _running.Where(node => node.Standing == EstimateStanding.Alone),
            "is cut off, and gives its own reading as its estimate", "are cut off, and give their own readings as estimates"),
        Notice(
            _running.Where(node => node.Standing == EstimateStanding.Held),
            "holds its last estimate until it has settled", "hold their last estimates until they have settled"),
        Notice(
            _running.Where(node => node is { Standing: EstimateStanding.None, State.Settled: false }),
            "does not know the average yet", "do not know the average yet"),
    ];

    private Finding?[] Remarks() =>
    [
        Notice(
            _running.Where(node => node.State!.Slow),
            "finds the network slow, and has slowed down", "find the network slow, and have slowed down"),
        Notice(mesh.Nodes.Where(node => node.Plan is null), "is not in the mesh file", "are not in the mesh file"),
    ];

    // The links of a node that is itself away are not news.
    private Finding? LinksDown()
    {
        HashSet<string> names = [.. _running.Select(node => node.Name)];
        List<string> down = [.. mesh.Links
            .Where(link => !link.Up && names.Contains(link.A) && names.Contains(link.B))
            .Select(link => $"{link.A}–{link.B}")];
        return down.Count == 0 ? null
            : new Finding(
                true, down.Count == 1 ? $"the link {down[0]} is down" : $"{down.Count} links are down: {Wording.List(down)}");
    }

    private static Finding? Agreement(ChannelPlan channel, ChannelSummary summary)
    {
        double tolerances = Math.Round((summary.Disagreement ?? 0) / channel.Tolerance, 3);
        string gap = Amount(summary.Disagreement, channel);
        return summary.Readings == 0 ? new Finding(true, $"no node has a reading of {channel.Name}")
            : tolerances > DisagreeingTolerances ? new Finding(true, $"estimates of {channel.Name} disagree by {gap}")
            : tolerances > SettlingTolerances ? new Finding(false, $"estimates of {channel.Name} are settling, {gap} apart")
            : null;
    }
}
