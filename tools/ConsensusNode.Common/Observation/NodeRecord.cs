using ConsensusNode.Common.Messages;

namespace ConsensusNode.Common.Observation;

/// <summary>
/// What has been heard from one node. Messages come late, twice and out of order: a will trails the next connection, a
/// bridge repeats what it holds, and each broker retains its own last word. Within one boot the node's counters order them.
/// Boots have no order, so the last few are kept, and the one that last showed life speaks for the node.
/// </summary>
internal sealed class NodeRecord
{
    private const int BootsKept = 4;

    // One heartbeat may be lost and the next be late before a node is doubted.
    private const double HeartbeatsMissed = 2.5;
    private static readonly TimeSpan DeliveryAllowance = TimeSpan.FromSeconds(5);

    private readonly List<Life> _lives = [];
    private readonly Rivalry _rivalry = new();
    private Life? _current;

    public Acknowledgement? Acknowledgement { get; set; }

    /// <summary>When a broker last showed a configuration for this node; null if none did, or it was withdrawn.</summary>
    public DateTimeOffset? ProvisionedAt { get; set; }

    /// <summary>The operator was seen to withdraw its configuration.</summary>
    public bool Removed { get; set; }

    /// <summary>When any message about this node last arrived, new or not.</summary>
    public DateTimeOffset MentionedAt { get; set; }

    public DateTimeOffset? LastHeard { get; private set; }

    public long Events { get; private set; }

    public NodeState? State => _current?.State;

    /// <summary>The node has published while the observer was listening, so what is known is not just a retained relic.</summary>
    public bool Confirmed => _current is { Confirmed: true };

    public bool IsSilent => _current is null or { State: null, Status: null };

    public bool IsEmpty => IsSilent && ProvisionedAt is null && Acknowledgement is null;

    public bool HasTwin(DateTimeOffset now) =>
        _rivalry.IsOn(now) || (Acknowledgement is { Twin: true } && _current is { HasEnded: false });

    public void Accept(NodeState state, bool retained, DateTimeOffset now)
    {
        Life life = LifeOf(state.Boot);
        if (life.State is { } known && state.Sequence <= known.Sequence)
        {
            return;
        }

        life.State = state;
        if (!retained)
        {
            Events++;
            _rivalry.Heard(state.Boot, now);
        }

        Weigh(life, showsLife: !retained, now);
    }

    public void Accept(NodeStatus status, bool retained, DateTimeOffset now)
    {
        // Twins on bridged brokers answer each other's birth message with their own, again and again.
        if (!retained && status.Online)
        {
            _rivalry.Heard(status.Boot, now);
        }

        Life life = LifeOf(status.Boot);
        if (life.Status is { } known
            && (status == known || status.Session < known.Session
                || (status.Session == known.Session && status.Online && retained)))
        {
            return;
        }

        life.Status = status;
        Weigh(life, showsLife: !retained && status.Online, now);
    }

    public void ClearState() => _lives.ForEach(life => life.State = null);

    public void ClearStatus() => _lives.ForEach(life => life.Status = null);

    /// <summary>The observer was deaf for a while: the node may have done anything, and its silence proves nothing.</summary>
    public void Doubt(DateTimeOffset lostAt, DateTimeOffset now)
    {
        if (_current is not null && !IsOverdue(_current, lostAt))
        {
            _current.Confirmed = false;
            _current.SilentSince = now;
        }
    }

    public NodeCondition ConditionAt(DateTimeOffset now) => _current switch
    {
        null or { State: null, Status: null } => NodeCondition.Missing,
        { HasEnded: true } => NodeCondition.Offline,
        { State: null } => NodeCondition.Unconfigured,

        // A node announces itself on every connection, so a retained state with no status is a leftover.
        { Status: null, Confirmed: false } => NodeCondition.Stale,
        _ when IsOverdue(_current, now) => NodeCondition.Stale,
        _ => _current.State.Reading.Values.Any(reading => reading is not null) ? NodeCondition.Online : NodeCondition.Relay,
    };

    private static bool IsOverdue(Life life, DateTimeOffset now) =>
        life.State is { } state
        && (now - life.SilentSince - DeliveryAllowance).TotalSeconds
            > (HeartbeatsMissed * state.Heartbeat.TotalSeconds) + state.Delay.TotalSeconds;

    private void Weigh(Life life, bool showsLife, DateTimeOffset now)
    {
        life.SilentSince = now;
        if (showsLife)
        {
            life.Confirmed = true;
            LastHeard = now;
        }

        bool outranks = _current is null
            || (life is { Status.Online: true } && (!_current.Confirmed || _current.HasEnded || IsOverdue(_current, now)))
            || (life.Status is not null && _current is { Status: null, Confirmed: false });
        if (showsLife || outranks)
        {
            _current = life;
        }
    }

    private Life LifeOf(int boot)
    {
        Life? life = _lives.Find(known => known.Boot == boot);
        if (life is null)
        {
            if (_lives.Count == BootsKept)
            {
                _lives.RemoveAt(_lives[0] == _current ? 1 : 0);
            }

            _lives.Add(life = new Life(boot));
        }

        return life;
    }

    private sealed class Life(int boot)
    {
        public int Boot { get; } = boot;

        public NodeState? State { get; set; }

        public NodeStatus? Status { get; set; }

        public bool Confirmed { get; set; }

        public DateTimeOffset SilentSince { get; set; }

        public bool HasEnded => Status is { Online: false } && Status.Session >= (State?.Session ?? 0);
    }
}
