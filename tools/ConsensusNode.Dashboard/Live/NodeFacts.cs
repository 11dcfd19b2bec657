using ConsensusNode.Common.Observation;
using ConsensusNode.Dashboard.History;

namespace ConsensusNode.Dashboard.Live;

/// <summary>What a node did, to follow one name or several.</summary>
internal sealed record Deed(Tone Tone, string One, string? Many = null);

/// <summary>The things about a node whose changes are worth a line in the log.</summary>
/// <param name="Condition">A relay counts as online; <paramref name="Fault"/> tells when it became one against its will.</param>
/// <param name="Aside">The channels whose readings it has set aside; empty for none.</param>
internal sealed record NodeFacts(
    NodeCondition Condition, int? Boot, string? Reboot, int? Revision, string? Fault, bool Slow, Acknowledgement? Refusal,
    string Aside, bool Alone, bool Direct)
{
    public static NodeFacts Of(NodeView node) => new(
        node.IsRunning ? NodeCondition.Online : node.Condition,
        node.State?.Boot,
        node.State?.Reboot,
        node.State?.Revision,
        node.SensorFault is { } sensor ? $"a sensor fault: {sensor}"
            : node.OutputFault is { } output ? $"a fault: {output}"
            : null,
        node.State?.Slow ?? false,
        node.Acknowledgement is { Ok: false } ? node.Acknowledgement : null,
        string.Join(" and ", node.State?.Aside.Keys ?? []),
        node.Standing == EstimateStanding.Alone,
        node.Direct == DirectState.On);

    /// <param name="before">Null for a node that was not known.</param>
    /// <param name="after">Null for a node that is gone.</param>
    public static IEnumerable<Deed> Deeds(NodeFacts? before, NodeFacts? after)
    {
        if (after is null)
        {
            return [new Deed(Tone.Plain, "was removed", "were removed")];
        }

        Deed?[] deeds =
        [
            before?.Condition == after.Condition ? null : Became(after.Condition, known: before is not null),
            after.Refusal is { } refusal && refusal != before?.Refusal
                ? new Deed(Tone.Bad, $"refused a configuration: {refusal.Reason}")
                : null,
            after is { Condition: NodeCondition.Online, Fault: { } fault } && fault != before?.Fault
                ? new Deed(Tone.Bad, $"has {fault}", $"have {fault}")
                : null,
            .. before?.Condition == NodeCondition.Online && after.Condition == NodeCondition.Online
                ? WhileRunning(before, after)
                : [],
        ];
        return deeds.OfType<Deed>();
    }

    private static Deed? Became(NodeCondition condition, bool known) => condition switch
    {
        NodeCondition.Online => known ? new Deed(Tone.Good, "came online") : new Deed(Tone.Good, "is online", "are online"),
        NodeCondition.Offline => known ? new Deed(Tone.Bad, "went offline") : new Deed(Tone.Bad, "is offline", "are offline"),
        NodeCondition.Stale => new Deed(Tone.Bad, "has gone silent", "have gone silent"),
        NodeCondition.Unconfigured => new Deed(Tone.Plain, "is waiting for a configuration", "are waiting for a configuration"),
        _ => null,
    };

    private static Deed?[] WhileRunning(NodeFacts before, NodeFacts after) =>
    [
        after.Revision != before.Revision ? new Deed(Tone.Plain, "took a new configuration")
            : after.Boot != before.Boot ? new Deed(Tone.Plain, after.Reboot is null ? "restarted" : $"restarted ({after.Reboot})")
            : null,
        before.Fault is not null && after.Fault is null
            ? new Deed(Tone.Good, "works again", "work again")
            : null,
        before.Aside == after.Aside ? null
            : after.Aside == "" ? new Deed(Tone.Good, "agrees with the rest again", "agree with the rest again")
            : new Deed(Tone.Bad, $"set its {after.Aside} aside, as too far from the rest", $"set their {after.Aside} aside"),
        before.Alone == after.Alone ? null
            : after.Alone ? new Deed(Tone.Bad, "is alone, and goes by its own reading", "are alone, and go by their own readings")
            : new Deed(Tone.Good, "is no longer alone", "are no longer alone"),
        before.Direct == after.Direct ? null
            : after.Direct ? new Deed(Tone.Plain, "carries on over direct links", "carry on over direct links")
            : new Deed(Tone.Good, "links through the broker again", "link through the broker again"),
        before.Slow == after.Slow ? null
            : after.Slow ? new Deed(Tone.Bad, "slowed down for a slow network")
            : new Deed(Tone.Good, "returned to full speed"),
    ];
}
