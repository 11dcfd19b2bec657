using ConsensusNode.Core.Estimation;
using ConsensusNode.Core.Numbers;

namespace ConsensusNode.Core.Mesh;

/// <summary>
/// Keeps a node's estimates still while its levels cannot be trusted: after a boot, while it is cut off, and while the mesh
/// absorbs the jolt of a link or a reading that has come or gone. Only a jolt starts a hold, and its deadline travels with it,
/// so readings that move cannot keep one going.
/// </summary>
internal sealed class Hold
{
    /// <summary>The <see cref="Unrest"/> of a node that is not calm, and so how many hops away it is felt.</summary>
    public const int MaxUnrest = 5;

    // The longest that one jolt is waited for, however far it travels.
    private const int MaxRounds = 256;

    // How long the levels must have been calm. A node waits longer for neighbours that have not answered since it booted, and
    // longer still, having an estimate to hold, for those that it had before it was cut off.
    private const int CalmRounds = 4;
    private const int BootRounds = 24;
    private const int RejoinRounds = 128;

    // A neighbour's deadline was worked out up to a round before it was sent, and took up to another to arrive.
    private const int StaleRounds = 2;

    // Readings that move keep the levels apart by about as much as they move in this many rounds.
    private const int MotionRounds = 8;

    private const long NotYet = -1;

    public bool Holding = true;

    /// <summary>The node has not settled since it booted, or since it was last cut off.</summary>
    public bool Joining = true;

    /// <summary>It has been so for longer than it may hold, and its estimates are its own readings.</summary>
    public bool Alone;

    /// <summary>Until the deadline. It stands still while the node is cut off, and is zero while nothing is held.</summary>
    public int LeftMs;

    /// <summary>
    /// <see cref="MaxUnrest"/> less the hops to the nearest node that is not calm. A node can agree with all its neighbours
    /// while their whole end of the mesh is still wrong.
    /// </summary>
    public int Unrest = MaxUnrest;

    private long _sinceMs = NotYet;
    private long _reviewedMs;

    // The rounds since the levels were last upset, since the node's own last jolt, and since it was last cut off.
    private int _calmRounds;
    private int _joltRounds;
    private int _linkedRounds;

    // How many links were up when the node last settled.
    private int _settledLinks;

    // The sum of the readings at the last review, and how far it has lately moved in MotionRounds; both as amounts.
    private long _readings = Fixed.None;
    private long _motion;

    /// <summary>A link or a reading of this node's has come or gone.</summary>
    public void Start(MeshNode node)
    {
        long longestMs = (long)MaxRounds * LinkKeeper.SlowestRoundMs(node.Links, node.RoundMs);
        Joining |= node.LiveLinks == 0;
        Unrest = Unrest == 0 ? 1 : Unrest;
        _linkedRounds = node.LiveLinks == 0 ? 0 : _linkedRounds;
        _joltRounds = 0;
        Extend(node, longestMs);
    }

    /// <summary>A neighbour holds. So does this node, unless the trouble is far away and has not upset its levels.</summary>
    public void Follow(MeshNode node, Link link, long leftMs)
    {
        leftMs -= StaleRounds * link.RoundMs;
        if (leftMs > 0 && (link.PeerUnrest > 1 || !IsCalm(node)))
        {
            Extend(node, leftMs);
        }
    }

    /// <summary>Once a round, decides whether to go on holding.</summary>
    public void Review(MeshNode node, long nowMs)
    {
        if (!Holding)
        {
            return;
        }

        int roundMs = LinkKeeper.SlowestRoundMs(node.Links, node.RoundMs);
        bool first = _sinceMs == NotYet;
        if (first || nowMs >= _reviewedMs + roundMs)
        {
            // A node that was frozen has not seen the time pass.
            long elapsedMs = first ? 0 : Fixed.Clamp(nowMs - _reviewedMs, 2 * roundMs);
            _sinceMs = first ? nowMs : _sinceMs;
            _reviewedMs = nowMs;
            if (node.LiveLinks > 0)
            {
                LeftMs -= (int)elapsedMs;
                MeasureMotion(node);
                MeasureUnrest(node);
            }

            Decide(node, nowMs - _sinceMs >= node.Config.HoldMs);
        }

        if (Holding)
        {
            node.WakeAt(_reviewedMs + roundMs);
        }
    }

    private void Extend(MeshNode node, long leftMs)
    {
        leftMs = leftMs < node.Config.HoldMs ? leftMs : node.Config.HoldMs;
        LeftMs = leftMs > LeftMs ? (int)leftMs : LeftMs;
        Holding = true;
        node.WakeAt(0);
    }

    private void Decide(MeshNode node, bool expired)
    {
        if (node.Links.Length == 0 || (expired && !Joining) || (node.LiveLinks > 0 && (Unrest == 0 || LeftMs <= 0)))
        {
            Release(node);
            node.HasNews = true;
        }
        else if (expired && !Alone)
        {
            Alone = true;
            node.HasNews = true;
        }
    }

    private void Release(MeshNode node)
    {
        _settledLinks = node.LiveLinks;
        Holding = Joining = Alone = false;
        LeftMs = Unrest = 0;
        _sinceMs = NotYet;
        _calmRounds = _joltRounds = CalmRounds;
        _readings = Fixed.None;
    }

    private void MeasureMotion(MeshNode node)
    {
        long readings = 0;
        foreach (Channel channel in node.Channels)
        {
            readings += channel.Reading == Fixed.None ? 0 : ((FieldChannel)channel).Input;
        }

        long moved = _readings == Fixed.None ? 0 : Fixed.Clamp(readings - _readings, Units.Tolerance);
        _motion += (moved < 0 ? -moved : moved) - (_motion / MotionRounds);
        _readings = readings;
    }

    private void MeasureUnrest(MeshNode node)
    {
        int unrest = 0;
        int suspended = 0;
        foreach (Link link in node.Links)
        {
            suspended += link.State == LinkState.Suspended ? 1 : 0;
            unrest = link.State == LinkState.Up && link.PeerUnrest - 1 > unrest ? link.PeerUnrest - 1 : unrest;
        }

        _calmRounds = IsCalm(node) ? _calmRounds + 1 : 0;
        _linkedRounds++;
        _joltRounds++;
        if (_calmRounds < CalmRounds || (Joining && AwaitsNeighbours(node, node.LiveLinks + suspended)))
        {
            unrest = MaxUnrest;
        }
        else if (unrest == 0 && (_joltRounds < CalmRounds || (Joining && suspended > 0)))
        {
            // Nothing has been upset yet, so the others need not wait with this node.
            unrest = 1;
        }

        node.HasNews |= unrest != Unrest;
        Unrest = unrest;
    }

    // Without them, the node and those beyond it would take the mean of a few for the mesh's.
    private bool AwaitsNeighbours(MeshNode node, int links) =>
        _settledLinks == 0 ? links < node.Links.Length && _linkedRounds < BootRounds
        : links < _settledLinks && links < node.Links.Length && _linkedRounds < RejoinRounds;

    private bool IsCalm(MeshNode node)
    {
        bool calm = true;
        foreach (Channel channel in node.Channels)
        {
            calm = calm && Answer.IsCalm((FieldChannel)channel, _motion / Units.Step);
        }

        return calm;
    }
}
