using ConsensusNode.Common.Messages;
using ConsensusNode.Common.Plans;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Messages;

namespace ConsensusNode.Common.Observation;

/// <summary>
/// A mesh as a listener on its brokers knows it. It is handed every message under <see cref="TopicFilter"/> and the time, and
/// does no I/O. Anything may be published there, so its memory is bounded and what it cannot read is counted. Thread-safe.
/// </summary>
public sealed class MeshView(MeshPlan plan)
{
    /// <summary>How many nodes that are not in the plan are followed at once.</summary>
    public const int MaxStrangers = 1000;

    // Several times the largest message that a node sends or accepts.
    private const int MaxPayloadBytes = 16 * 1024;
    private static readonly TimeSpan RetainedReplayTime = TimeSpan.FromSeconds(10);

    private readonly Lock _gate = new();
    private readonly Dictionary<string, NodeRecord> _strangers = [];
    private Dictionary<string, NodeRecord> _planned = plan.Nodes.ToDictionary(node => node.Name, _ => new NodeRecord());
    private MeshPlan _plan = plan;
    private DateTimeOffset? _replayStarted;

    // When the latest replay of retained messages began, once it has had time to end.
    private DateTimeOffset? _replayed;
    private long _garbage;

    public string TopicFilter { get; } = $"{Topics.Root}/{plan.Name}/#";

    /// <summary>
    /// The mesh is provisioned through its brokers, so it is a problem when they no longer retain a running node's
    /// configuration. That is judged some seconds after each call of <see cref="Reconnected"/> that ends a time of deafness.
    /// </summary>
    public bool ExpectsConfigurations { get; init; }

    /// <param name="retained">The broker replayed it on subscription, so its age is unknown.</param>
    public void Accept(string topic, ReadOnlySpan<byte> payload, bool retained, DateTimeOffset now)
    {
        lock (_gate)
        {
            if (topic.Split('/') is not [Topics.Root, var mesh, var name, var leaf]
                || mesh != _plan.Name || !ConfigRules.IsName(name) || payload.Length > MaxPayloadBytes)
            {
                _garbage++;
                return;
            }

            NodeRecord record = _planned.GetValueOrDefault(name) ?? _strangers.GetValueOrDefault(name) ?? new NodeRecord();
            if (!(payload.IsEmpty ? Clear(record, leaf) : Read(record, leaf, payload, retained, now)))
            {
                _garbage++;
                return;
            }

            record.MentionedAt = now;
            if (!_planned.ContainsKey(name))
            {
                KeepStranger(name, record);
            }
        }
    }

    /// <summary>Call this on connecting, before the broker replays what it retains.</summary>
    /// <param name="deafSince">When the last broker was lost; <paramref name="now"/> if another could be heard all along.</param>
    public void Reconnected(DateTimeOffset deafSince, DateTimeOffset now)
    {
        lock (_gate)
        {
            if (deafSince < now)
            {
                (_replayStarted, _replayed) = (now, null);
                foreach (NodeRecord record in _planned.Values.Concat(_strangers.Values))
                {
                    record.Doubt(deafSince, now);
                }
            }
        }
    }

    /// <summary>Takes a new plan of the same mesh, and keeps what has been heard.</summary>
    public void Replan(MeshPlan next)
    {
        lock (_gate)
        {
            Dictionary<string, NodeRecord> known = _planned.Concat(_strangers).ToDictionary();
            (_plan, _planned) =
                (next, next.Nodes.ToDictionary(node => node.Name, node => known.GetValueOrDefault(node.Name) ?? new()));
            _strangers.Clear();
            foreach ((string name, NodeRecord record) in known.Where(entry => !_planned.ContainsKey(entry.Key)))
            {
                KeepStranger(name, record);
            }
        }
    }

    public MeshSnapshot Snapshot(DateTimeOffset now)
    {
        List<NodeView> nodes = [];
        HashSet<string> unconfirmed = [];
        MeshPlan current;
        long garbage;
        lock (_gate)
        {
            ForgetStrangersNotReplayed(now);
            (current, garbage) = (_plan, _garbage);
            foreach (NodePlan node in current.Nodes)
            {
                Add(node.Name, node, _planned[node.Name]);
            }

            foreach ((string name, NodeRecord record) in _strangers.OrderBy(entry => entry.Key, StringComparer.Ordinal))
            {
                Add(name, null, record);
            }
        }

        return SnapshotBuilder.Build(current, now, nodes, unconfirmed, garbage);

        void Add(string name, NodePlan? planned, NodeRecord record)
        {
            var node = new NodeView(
                name, record.ConditionAt(now), planned, record.State, record.Acknowledgement, record.LastHeard, record.Events)
            {
                HasTwin = record.HasTwin(now),
                LostByBroker = ExpectsConfigurations && planned is not null && record.Acknowledgement is not null
                    && _replayed is { } since && !(record.ProvisionedAt >= since),
            };

            // A removed node's last will comes after its topics were cleared, and must not bring it back.
            if (planned is not null || node.IsRunning || !record.Removed)
            {
                nodes.Add(node);
            }

            if (!record.Confirmed)
            {
                unconfirmed.Add(name);
            }
        }
    }

    private static bool Read(NodeRecord record, string leaf, ReadOnlySpan<byte> payload, bool retained, DateTimeOffset now)
    {
        switch (leaf)
        {
            case Topics.State when MessageReader.ReadState(payload) is { } state:
                record.Accept(state, retained, now);
                return true;
            case Topics.Status when MessageReader.ReadStatus(payload) is { } status:
                record.Accept(status, retained, now);
                return true;
            case Topics.Ack when Acknowledgement.Read(payload) is { } acknowledgement:
                record.Acknowledgement = acknowledgement;
                return true;
            case Topics.Config:
                // Whether it is any good is for the node to say, in its acknowledgement.
                (record.ProvisionedAt, record.Removed) = (now, false);
                return true;
            default:
                return false;
        }
    }

    private static bool Clear(NodeRecord record, string leaf)
    {
        switch (leaf)
        {
            case Topics.State:
                record.ClearState();
                return true;
            case Topics.Status:
                record.ClearStatus();
                return true;
            case Topics.Ack:
                record.Acknowledgement = null;
                return true;
            case Topics.Config:
                (record.ProvisionedAt, record.Removed) = (null, true);
                return true;
            default:
                return false;
        }
    }

    private void KeepStranger(string name, NodeRecord record)
    {
        if (record is { IsEmpty: true, Removed: false })
        {
            _strangers.Remove(name);
        }
        else if (_strangers.TryAdd(name, record) && _strangers.Count > MaxStrangers)
        {
            _strangers.Remove(_strangers.MinBy(entry => entry.Value.MentionedAt).Key);
        }
    }

    // A node that was removed while nobody listened leaves no message to say so.
    private void ForgetStrangersNotReplayed(DateTimeOffset now)
    {
        if (now - _replayStarted > RetainedReplayTime)
        {
            foreach ((string name, _) in _strangers.Where(entry => entry.Value.MentionedAt < _replayStarted))
            {
                _strangers.Remove(name);
            }

            (_replayed, _replayStarted) = (_replayStarted, null);
        }
    }
}
