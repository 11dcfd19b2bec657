using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Estimation;
using ConsensusNode.Core.Numbers;

namespace ConsensusNode.Core.Mesh;

/// <summary>
/// A vote is one sensor's reading, on its way to the sensors near it, through whatever nodes lie between. It is one number:
/// the reading in steps, above the hops that it has come, above a hash of the sensor's name. Zero is no vote.
/// </summary>
internal static class Votes
{
    private const int NameBits = 18;
    private const int HopBits = 5;
    private const int RankBits = NameBits + HopBits;
    private const long NameMask = (1L << NameBits) - 1;
    private const long RankMask = (1L << RankBits) - 1;
    private const long OneHop = 1L << NameBits;
    private const long MaxSteps = 1L << 32;

    // A prime below 2^NameBits, and a multiplier that spreads short names over it.
    private const int Names = 262_139;
    private const int NameSpread = 257;

    /// <summary>What stands for a node's name. It is never zero.</summary>
    public static int Voter(string name)
    {
        int hash = 0;
        for (int i = 0; i < name.Length; i++)
        {
            hash = ((hash * NameSpread) + name[i]) % Names;
        }

        return hash + 1;
    }

    public static long ToSteps(long value, ChannelConfig channel) =>
        Fixed.Clamp(Units.Round(Units.ToAmount(value, channel), Units.Step), MaxSteps);

    public static long Cast(int voter, long steps) => (steps << RankBits) | (long)voter;

    public static long Steps(long vote) => vote >> RankBits;

    public static bool IsOwn(long vote) => (vote & RankMask) < OneHop;

    /// <summary>True unless they are one sensor's, from as far away, and within so many steps.</summary>
    public static bool Differ(long a, long b, long steps)
    {
        long moved = (a >> RankBits) - (b >> RankBits);
        return moved > steps || moved < -steps || (a & RankMask) != (b & RankMask);
    }

    /// <summary>Fills the seats with the nearest of the neighbours' votes on a channel, behind the node's own.</summary>
    /// <param name="first">Where the channel's votes begin in each link's.</param>
    /// <param name="own">Zero if the node has no reading.</param>
    public static void Gather(long[] seats, Link[] links, int first, int voter, long own)
    {
        int end = first + seats.Length;
        for (int i = 0; i < seats.Length; i++)
        {
            seats[i] = i == 0 ? own : 0;
        }

        foreach (Link link in links)
        {
            for (int i = first; link.Votes != null && i < end; i++)
            {
                // A dead sensor's vote goes round until its hops run out.
                long vote = link.Votes[i];
                if ((vote & NameMask) != 0 && (vote & NameMask) != voter && (vote & RankMask) + OneHop <= RankMask)
                {
                    Seat(seats, vote + OneHop);
                }
            }
        }
    }

    // Inserts a vote nearest first. Of two from one sensor, the nearer stays.
    private static void Seat(long[] seats, long vote)
    {
        long name = vote & NameMask;
        for (int i = 0; i < seats.Length; i++)
        {
            long seated = seats[i];
            if (seated == 0 || (vote & RankMask) < (seated & RankMask))
            {
                seats[i] = vote;
                vote = seated;
            }

            if (seated == 0 || (seated & NameMask) == name)
            {
                return;
            }
        }
    }
}
