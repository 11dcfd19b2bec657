using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Estimation;
using ConsensusNode.Core.Messages;
using ConsensusNode.Core.Numbers;

namespace ConsensusNode.Core.Mesh;

/// <summary>
/// Stands between a node's sensor and its channels, and sets a reading aside while the nearest sensors outvote it. Sensors
/// that are set aside still vote, so a change that most of them come to share brings them all back.
/// </summary>
internal sealed class Jury
{
    // A verdict must stand this long before it counts: time for other sensors to see the same change, and to say so.
    private const int VerdictMs = 30_000;

    // A reading that is aside comes back within this many quarters of the outlier's distance.
    private const int ReturnQuarters = 3;
    private const int Quarters = 4;

    // A node casts its vote again when its reading has moved by this part of the outlier's distance. That waits for the next
    // message, but a vote that jumps by the larger part is news.
    private const int GrainParts = 16;
    private const int NewsParts = 4;

    // With every seat taken the votes are only a sample of the mesh, so this many must also be half the distance away.
    private const int SampleMajority = 5;

    private const int FewestVotes = 3;
    private const long Never = long.MaxValue;

    /// <summary>What the sensor gives, by channel, whether or not it counts.</summary>
    public readonly long[] Sensed;

    /// <summary>For each channel, <see cref="StateFormat.VotesPerChannel"/> of the nearest <see cref="Votes"/>.</summary>
    public readonly long[] Seats;

    // By channel: what the nearest other sensor read when there last was one, in steps.
    private readonly long[] _lastOther;

    // Where a channel's seats are filled, to be compared with what they were.
    private readonly long[] _gathered = new long[StateFormat.VotesPerChannel];

    // By channel: when a verdict that differs from the present one comes to count.
    private readonly long[] _verdictMs;
    private readonly int _voter;
    private bool _stale;

    public Jury(NodeConfig config)
    {
        int channels = config.Channels.Length;
        _voter = Votes.Voter(config.Name);
        Seats = new long[channels * StateFormat.VotesPerChannel];
        Sensed = new long[channels];
        _lastOther = new long[channels];
        _verdictMs = new long[channels];
        for (int i = 0; i < channels; i++)
        {
            Sensed[i] = Fixed.None;
            _verdictMs[i] = Never;
        }
    }

    public static bool IsWanted(NodeConfig config)
    {
        bool wanted = false;
        foreach (ChannelConfig channel in config.Channels)
        {
            wanted |= channel.Outlier != 0;
        }

        return wanted;
    }

    /// <summary>A neighbour's votes have changed, so the next tick is to count them again.</summary>
    public void Recount(MeshNode node)
    {
        _stale = true;
        node.WakeAt(0);
    }

    /// <summary>Takes a reading, which the next tick judges.</summary>
    public void Sense(MeshNode node, int channel, long value)
    {
        if (value != Sensed[channel])
        {
            Sensed[channel] = value;
            node.WakeAt(0);
        }
    }

    public void Review(MeshNode node, long nowMs)
    {
        foreach (Channel channel in node.Channels)
        {
            long sensed = Sensed[channel.Index];
            bool judged = channel.Config.Outlier != 0;
            if (judged)
            {
                Count(node, channel, sensed);
            }

            if (judged && sensed != Fixed.None)
            {
                Judge(node, channel, sensed, nowMs);
            }
            else
            {
                Decide(node, channel, false);
                node.Feed(channel, sensed);
            }
        }

        _stale = false;
    }

    private void Count(MeshNode node, Channel channel, long sensed)
    {
        int first = channel.Index * StateFormat.VotesPerChannel;
        long distance = Votes.ToSteps(channel.Config.Outlier, channel.Config);
        long own = sensed == Fixed.None ? 0 : Votes.Cast(_voter, Votes.ToSteps(sensed, channel.Config));
        long cast = Votes.IsOwn(Seats[first]) ? Seats[first] : 0;
        if (Votes.Differ(own, cast, distance / GrainParts))
        {
            // A reading that counts shows itself in events. One that does not has only its vote.
            node.HasNews |= channel.Aside != Fixed.None || _verdictMs[channel.Index] != Never;
            cast = own;
            _stale = true;
        }

        if (_stale)
        {
            long[] seats = _gathered;
            Votes.Gather(seats, node.Links, first, _voter, cast);
            for (int i = 0; i < seats.Length; i++)
            {
                node.HasNews |= Votes.Differ(seats[i], Seats[first + i], distance / NewsParts);
                Seats[first + i] = seats[i];
            }
        }
    }

    // While a reading is in doubt, the channel keeps the last one that was not.
    private void Judge(MeshNode node, Channel channel, long sensed, long nowMs)
    {
        int index = channel.Index;
        bool aside = channel.Aside != Fixed.None;
        long distance = aside ? channel.Config.Outlier * ReturnQuarters / Quarters : channel.Config.Outlier;
        bool far = node.Links.Length > 0 && IsFar(node, channel, sensed, distance);
        if (far == aside)
        {
            _verdictMs[index] = Never;
        }
        else
        {
            _verdictMs[index] = _verdictMs[index] == Never ? nowMs + VerdictMs : _verdictMs[index];

            // A node that is only joining has no good reading to keep meanwhile.
            bool urgent = far ? node.IsJoining : channel.Estimate == Fixed.None;
            if (urgent || nowMs >= _verdictMs[index])
            {
                aside = far;
            }

            node.WakeAt(_verdictMs[index]);
        }

        Decide(node, channel, aside);
        if (aside || !far)
        {
            node.Feed(channel, aside ? Fixed.None : sensed);
        }
    }

    private void Decide(MeshNode node, Channel channel, bool aside)
    {
        if (aside != (channel.Aside != Fixed.None))
        {
            _verdictMs[channel.Index] = Never;
            node.HasNews = true;
        }

        channel.Aside = aside ? Sensed[channel.Index] : Fixed.None;
    }

    // Most votes are beyond the distance on one side, and the mesh's average, of which the reading may be a part, is far too.
    private bool IsFar(MeshNode node, Channel channel, long sensed, long distance)
    {
        int first = channel.Index * StateFormat.VotesPerChannel;
        long own = Votes.ToSteps(sensed, channel.Config);
        long reach = Votes.ToSteps(distance, channel.Config);
        int count = 1;
        while (count < StateFormat.VotesPerChannel && Seats[first + count] != 0)
        {
            count++;
        }

        // Two sensors cannot outvote each other, but a reading that is already aside must find some agreement to come back.
        _lastOther[channel.Index] = count > 1 ? Votes.Steps(Seats[first + 1]) : _lastOther[channel.Index];
        if (count < FewestVotes && channel.Aside != Fixed.None)
        {
            long gap = _lastOther[channel.Index] - own;
            return gap > reach || gap < -reach;
        }

        if (Against(first, count, own, reach) <= count / 2
            || (count == StateFormat.VotesPerChannel && Against(first, count, own, reach / 2) < SampleMajority))
        {
            return false;
        }

        long least = distance * (count - 1) / count;
        return node.IsJoining || channel.Estimate == Fixed.None
            || sensed - channel.Estimate > least || channel.Estimate - sensed > least;
    }

    // How many of the other sensors' votes are further from the node's own than the reach, on the side that has more.
    private int Against(int first, int count, long own, long reach)
    {
        int above = 0;
        int below = 0;
        for (int i = first + 1; i < first + count; i++)
        {
            long gap = Votes.Steps(Seats[i]) - own;
            above += gap > reach ? 1 : 0;
            below += gap < -reach ? 1 : 0;
        }

        return above > below ? above : below;
    }
}
