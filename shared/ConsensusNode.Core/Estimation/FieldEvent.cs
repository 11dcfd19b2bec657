using ConsensusNode.Core.Mesh;
using ConsensusNode.Core.Messages;
using ConsensusNode.Core.Numbers;

namespace ConsensusNode.Core.Estimation;

/// <summary>
/// What an event does under the field law: the node moves to the mean of its state and its neighbours' levels, and hands them
/// the difference in the same message.
/// </summary>
internal static class FieldEvent
{
    // Within these gaps an event evens out boldly; beyond them, cautiously.
    private const long OwnBand = 2 * Units.Tolerance;
    private const long NeighbourBand = Units.Tolerance;

    /// <param name="first">The node had no level until now.</param>
    public static void Exchange(FieldChannel channel, bool first, long nowMs)
    {
        int tickMs = channel.Node.TickMs;
        long sinceMs = Fixed.Clamp(nowMs - channel.EventMs, int.MaxValue);
        channel.EventMs = nowMs;
        int roundMs = tickMs;
        int fastestMs = int.MaxValue;
        int degree = channel.Peers;
        foreach (Link link in channel.Links)
        {
            if (link.State == LinkState.Up)
            {
                roundMs = link.RoundMs > roundMs ? link.RoundMs : roundMs;
                fastestMs = link.RoundMs < fastestMs ? link.RoundMs : fastestMs;
                degree = link.PeerDegree > degree ? link.PeerDegree : degree;
            }
        }

        // The fastest link sets the rest: its flow would overshoot a level that stood still for a slow neighbour's round.
        channel.Trigger.RestTick = channel.Ticks + ((fastestMs - tickMs) / tickMs);

        // Neighbours' levels cannot yet show what they were given a moment ago, so an event soon after another does less.
        long share = Units.Share * sinceMs / (sinceMs + ((roundMs - tickMs) * Tuning.CoolingDelays) + (tickMs / 2) + 1);
        long mean = channel.PeerLevels * Units.Step / channel.Peers;
        channel.Epoch = (channel.Newest == null ? channel.Epoch : channel.Newest.PeerEpoch) + 1;
        if (channel.Reading == Fixed.None)
        {
            MoveRelay(channel, first, degree);
            Give(channel, 0, mean, share, degree, 0);
        }
        else
        {
            long state = Aim(channel, share, sinceMs / tickMs);
            SetLevel(channel, state + (Move(channel, mean - state, degree) * share));
            Give(channel, state - (channel.Level * Units.Step), mean, share, degree, sinceMs + (Tuning.MomentumRounds * roundMs));
        }
    }

    /// <summary>
    /// A relay keeps nothing, so that it adds nothing to the average. It gives towards the nearest reading, or what it held
    /// would wander among other relays.
    /// </summary>
    public static void PassOn(FieldChannel channel)
    {
        long held = 0;
        int left = 0;
        foreach (Flow flow in channel.Flows)
        {
            held += flow.Taken - flow.Given;
            left += flow.PeerHops < channel.Hops ? 1 : 0;
        }

        foreach (Flow flow in channel.Flows)
        {
            if (flow.PeerHops < channel.Hops)
            {
                long given = Units.Round(Fixed.Clamp(flow.Given + (held / left), Units.MaxAmount), Units.Coin) * Units.Coin;
                held -= given - flow.Given;
                left--;
                flow.Given = given;
            }
        }
    }

    // Aiming past a steady drift leaves the state at the far side of its band, with further to go to the next event. Momentum
    // does the same job while it lasts, so the aim counts only as far as that has faded since the last event.
    private static long Aim(FieldChannel channel, long share, long ticks)
    {
        share -= share * Units.Whole / (Units.Whole + (channel.Forgetting * ticks));
        long state = channel.State;
        long error = Fixed.Clamp(state - channel.Centre, Units.Tolerance);
        channel.Trend += (error - channel.Trend) * Tuning.TrendShare / Units.Share;
        return state + (channel.Trend * Tuning.LeadShare / Units.Share * share / Units.Share);
    }

    // What a relay holds only nudges its level, which so stays among its neighbours'.
    private static void MoveRelay(FieldChannel channel, bool first, int degree)
    {
        long state = (first ? channel.Input : channel.Centre) - Fixed.Clamp(channel.Passed, Units.Tolerance);
        long nudge = Fixed.Clamp(channel.Passed / 2, Tuning.MaxNudge);
        SetLevel(channel, state + (Move(channel, channel.Input - state, degree) * Units.Share) - nudge);
    }

    // How far the node moves across a gap to its neighbours, for each part of Units.Share that the event has.
    private static long Move(FieldChannel channel, long gap, int degree) =>
        Portion(gap, OwnBand, Units.Share / (channel.Peers + 1), degree) * channel.Peers / Units.Share;

    private static void SetLevel(FieldChannel channel, long amount) =>
        channel.Level = Fixed.Clamp(Units.Round(amount, Units.Step), Units.MaxLevel);

    // Shares the surplus out. Part of each gift goes on as momentum, spread over the given time; none if that is zero.
    private static void Give(FieldChannel channel, long surplus, long mean, long share, int degree, long spreadMs)
    {
        foreach (Flow flow in channel.Flows)
        {
            surplus -= flow.PeerHops == StateFormat.MaxHops ? 0 : Lift(flow, mean, share, degree);
        }

        long each = surplus / channel.Peers;
        long carrying = spreadMs == 0 ? 0 : channel.Node.TickMs * Tuning.MomentumShare;
        foreach (Flow flow in channel.Flows)
        {
            if (flow.PeerHops != StateFormat.MaxHops)
            {
                long gift = each + Lift(flow, mean, share, degree);
                long given = flow.Given + gift;
                flow.Given = given > Units.MaxAmount ? Units.MaxAmount : given < -Units.MaxAmount ? -Units.MaxAmount : given;
                if (carrying != 0)
                {
                    gift = gift > Units.Tolerance ? Units.Tolerance : gift < -Units.Tolerance ? -Units.Tolerance : gift;
                    long momentum = flow.Momentum + (gift * carrying / Units.Share / spreadMs);
                    flow.Momentum = momentum > Units.MaxMomentum ? Units.MaxMomentum
                        : momentum < -Units.MaxMomentum ? -Units.MaxMomentum
                        : momentum;
                }
            }
        }
    }

    // A neighbour that stands below the others gets more, and a little of every flow is taken back.
    private static long Lift(Flow flow, long mean, long share, int degree)
    {
        long leak = (flow.Given - flow.Taken) / Tuning.LeakEvents;
        leak = leak > Tuning.MaxLeak ? Tuning.MaxLeak : leak < -Tuning.MaxLeak ? -Tuning.MaxLeak : leak;
        long gap = mean - (flow.PeerLevel * Units.Step);
        long lift = gap == 0 ? 0 : Portion(gap, NeighbourBand, Tuning.LiftShare, degree);
        return (lift - leak) / Units.Share * share;
    }

    // What one link carries of a gap. Beyond a band it is the cautious Metropolis weight, so that the busiest neighbour can
    // take as much from all its links at once.
    private static long Portion(long gap, long band, long bandShare, int degree)
    {
        long near = gap > band ? band : gap < -band ? -band : gap;
        return (near * bandShare / Units.Share) + ((gap - near) / (degree + 1));
    }
}
