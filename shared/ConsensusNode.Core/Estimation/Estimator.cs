using ConsensusNode.Core.Mesh;
using ConsensusNode.Core.Messages;
using ConsensusNode.Core.Numbers;

namespace ConsensusNode.Core.Estimation;

/// <summary>
/// The field law's estimator: how the links' flows move between messages. It is the paper's dz = −γ z − w, kept link by link.
/// It runs on every busy tick, so it is written flat: the interpreter charges more for a call than for the arithmetic.
/// </summary>
internal static class Estimator
{
    /// <summary>Makes up a link's totals, and sets its rate anew: u = clamp(k d, ±2 μ).</summary>
    /// <returns>False if it is at rest.</returns>
    public static bool Revise(FieldChannel channel, int place)
    {
        Flow flow = channel.Flows[place];
        Link link = channel.Links[place];
        if (flow.Tick != channel.Ticks)
        {
            Settle(channel, flow, link);
        }

        long rate = flow.PeerHops == StateFormat.MaxHops || channel.Hops == StateFormat.MaxHops
            ? 0
            : (channel.Level - flow.PeerLevel) * link.Coupling / 2;
        if (rate != 0)
        {
            if (rate > 0 ? flow.Gain <= 0 : flow.Gain >= 0)
            {
                Gains.Turn(channel, flow, link, rate > 0);
            }

            // The paper's 2 μ sgn(d) far from agreement, without its chatter close to it.
            long limit = flow.Gain * channel.Node.TickMs / (2 * Units.GainPerAmount);
            rate = (rate > 0 ? rate > limit : rate < limit) ? limit : rate;
        }

        channel.Outflow += 2 * (rate - flow.Rate);
        flow.Rate = rate;
        return rate != 0 || (flow.Momentum | flow.PeerMomentum) != 0;
    }

    /// <summary>Revises every link, and sums the channel's totals afresh.</summary>
    public static void ReviseAll(FieldChannel channel)
    {
        long passed = 0;
        long outflow = 0;
        Flow[] flows = channel.Flows;
        for (int i = flows.Length - 1; i >= 0; i--)
        {
            Revise(channel, i);
            Flow flow = flows[i];
            passed += flow.Given - flow.Taken;
            outflow += (2 * flow.Rate) + flow.Momentum - flow.PeerMomentum;
        }

        channel.Passed = passed;
        channel.Outflow = outflow;
        channel.TurnsLeft = flows.Length;
    }

    /// <summary>Makes every link's totals up to the present tick.</summary>
    public static void SettleAll(FieldChannel channel)
    {
        Flow[] flows = channel.Flows;
        for (int i = flows.Length - 1; i >= 0; i--)
        {
            if (flows[i].Tick != channel.Ticks)
            {
                Settle(channel, flows[i], channel.Links[i]);
            }
        }
    }

    /// <summary>Replaces the prediction of a neighbour's total and momentum with what its message says.</summary>
    public static void Correct(FieldChannel channel, Flow flow, long taken, long momentum)
    {
        channel.Passed -= taken - flow.Taken;
        channel.Outflow -= momentum - flow.PeerMomentum;
        flow.Taken = taken;
        flow.PeerMomentum = momentum;
    }

    /// <summary>Applies the ticks since the flow was last settled to its totals, its momenta and its gain.</summary>
    public static void Settle(FieldChannel channel, Flow flow, Link link)
    {
        long ticks = channel.Ticks - flow.Tick;
        flow.Tick = channel.Ticks;
        long momentum = flow.Momentum;
        long peerMomentum = flow.PeerMomentum;
        long rate = flow.Rate;
        long given = flow.Given + ((momentum + rate) * ticks);
        long taken = flow.Taken + ((peerMomentum - rate) * ticks);
        flow.Given = given;
        flow.Taken = taken;
        if (given > Units.MaxAmount || given < -Units.MaxAmount || taken > Units.MaxAmount || taken < -Units.MaxAmount)
        {
            flow.Given = Fixed.Clamp(given, Units.MaxAmount);
            flow.Taken = Fixed.Clamp(taken, Units.MaxAmount);
            channel.Passed += flow.Given - given - (flow.Taken - taken);
        }

        if ((momentum | peerMomentum) != 0)
        {
            long keep = Units.Whole * Units.Whole / (Units.Whole + (channel.Forgetting * ticks));
            flow.Momentum = momentum * keep / Units.Whole;
            flow.PeerMomentum = peerMomentum * keep / Units.Whole;
            channel.Outflow += flow.Momentum - momentum - (flow.PeerMomentum - peerMomentum);
        }

        if (rate != 0)
        {
            Gains.Rise(channel, flow, link, ticks);
        }
    }

    /// <summary>Both ends must go on from the very numbers in the message.</summary>
    public static void RoundToCoins(FieldChannel channel)
    {
        long rateCoin = channel.Node.TickMs * Units.RateCoin;
        long half = rateCoin / 2;
        foreach (Flow flow in channel.Flows)
        {
            flow.Given = (flow.Given + (Units.Coin / 2)) & -Units.Coin;
            long scaled = flow.Momentum * Units.MsPerSecond;
            flow.Momentum = (scaled < 0 ? scaled - half : scaled + half) / rateCoin * rateCoin / Units.MsPerSecond;
        }
    }
}
