using ConsensusNode.Core.Estimation;

namespace ConsensusNode.Core.Mesh;

/// <summary>
/// Keeps a node's estimates still while its levels cannot be trusted: after a boot, while it is cut off, and while the mesh
/// absorbs the jolt of a link or a reading that has come or gone. A jolt carries its hold with it from node to node.
/// </summary>
internal sealed class Hold
{
    /// <summary>The longest that one jolt is waited for, however far it travels.</summary>
    public const int MaxRounds = 255;

    // How long the levels must have been calm. A node that is joining waits longer for neighbours that have not yet answered.
    private const int CalmRounds = 6;
    private const int JoiningRounds = 30;

    // Calm levels move by no more than this many steps in that time.
    private const int CalmDrift = 1;

    private const long NotYet = -1;

    public bool Holding = true;

    /// <summary>The node has not settled since it booted, or since it was last cut off.</summary>
    public bool Joining = true;

    /// <summary>It has been so for longer than it may hold, and its estimates are its own readings.</summary>
    public bool Alone;

    /// <summary>What is left of <see cref="MaxRounds"/>. Zero while nothing is held.</summary>
    public int RoundsLeft = MaxRounds;

    private long _sinceMs = NotYet;
    private long _dueMs;
    private int _calmRounds;

    // The sum of the levels when the calm began.
    private long _calmLevels;

    /// <summary>Starts a hold, or starts its wait for calm again.</summary>
    public void Start(MeshNode node, int rounds)
    {
        Holding = true;
        Joining |= node.LiveLinks == 0;
        RoundsLeft = rounds > RoundsLeft ? rounds : RoundsLeft;
        _calmRounds = 0;
        node.WakeAt(_dueMs);
    }

    /// <summary>Once a round, decides whether to go on holding.</summary>
    public void Review(MeshNode node, long nowMs)
    {
        if (Holding && nowMs >= _dueMs)
        {
            _sinceMs = _sinceMs == NotYet ? nowMs : _sinceMs;
            _dueMs = nowMs + LinkKeeper.SlowestRoundMs(node.Links, node.RoundMs);
            bool expired = nowMs - _sinceMs >= node.Config.HoldMs;
            if (node.Links.Length == 0 || (expired && !Joining) || (node.LiveLinks > 0 && HasWaitedEnough(node)))
            {
                Release();
                node.HasNews = true;
            }
            else if (expired && !Alone)
            {
                Alone = true;
                node.HasNews = true;
            }
        }

        if (Holding)
        {
            node.WakeAt(_dueMs);
        }
    }

    private void Release()
    {
        Holding = Joining = Alone = false;
        RoundsLeft = 0;
        _sinceMs = NotYet;
        _dueMs = 0;
    }

    private bool HasWaitedEnough(MeshNode node)
    {
        bool calm = true;
        long levels = 0;
        foreach (Link link in node.Links)
        {
            calm &= !link.Suspended;
        }

        foreach (Channel channel in node.Channels)
        {
            calm &= Answer.IsCalm((FieldChannel)channel);
            levels += channel.Level;
        }

        calm &= levels - _calmLevels <= CalmDrift && _calmLevels - levels <= CalmDrift;
        _calmLevels = calm ? _calmLevels : levels;
        _calmRounds = calm ? _calmRounds + 1 : 0;
        RoundsLeft--;
        return RoundsLeft <= 0 || _calmRounds >= (Joining && node.LiveLinks < node.Links.Length ? JoiningRounds : CalmRounds);
    }
}
