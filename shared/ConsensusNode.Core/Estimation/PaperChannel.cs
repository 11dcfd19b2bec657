using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Mesh;
using ConsensusNode.Core.Messages;
using ConsensusNode.Core.Numbers;

namespace ConsensusNode.Core.Estimation;

/// <summary>
/// The paper's law as printed, by forward Euler. Levels are in <see cref="Fixed"/> format; z and μ are in billionths, so
/// that a 1 ms step still moves them.
/// </summary>
internal sealed class PaperChannel : Channel
{
    /// <summary>Billionths in a millionth.</summary>
    public const long Fine = 1000;

    private const long Bound = Fixed.Limit * Fine;
    private const long DefaultGainTolerances = 10;
    private const int RelayLagMs = 10_000;

    private readonly PaperTrigger _trigger;
    private long _input;
    private long _z;

    public PaperChannel(PaperTrigger trigger, ChannelConfig config)
    {
        _trigger = trigger;
        _z = config.InitialZ * Fine;
    }

    /// <summary>x, in <see cref="Fixed"/> format.</summary>
    public long State => (_input + _z) / Fine;

    public override void SetReading(long value)
    {
        Reading = value;
        _input = value == Fixed.None ? _input : value * Fine;
    }

    public override bool Step()
    {
        if (Hops == StateFormat.MaxHops)
        {
            return false;
        }

        // The step from the last tick to this one is taken now, when the messages of the last tick have arrived.
        int tickMs = Node.TickMs;
        long push = 0;
        foreach (Flow flow in Flows)
        {
            long gap = flow.PeerHops == StateFormat.MaxHops ? 0 : Level - flow.PeerLevel;
            push = Fixed.Clamp(push + (gap > 0 ? 2 * flow.Gain : gap < 0 ? -2 * flow.Gain : 0), Fixed.Ceiling);
            flow.Gain = Fixed.Clamp(flow.Gain + Fixed.Scale(gap < 0 ? -gap : gap, tickMs, 1), Bound);
        }

        _z = Fixed.Clamp(_z - Fixed.Scale(Fixed.Multiply(_z, Node.Gamma) + push, tickMs, 1000), Bound);
        if (Reading == Fixed.None)
        {
            _input = Fixed.Clamp(_input + Fixed.Scale(_z, tickMs, RelayLagMs), Bound);
        }

        long error = _input + _z - (Level * Fine);
        long size = error < 0 ? -error : error;
        _trigger.Add(Fixed.Multiply(size, Defaults.Beta(Config)) - Fixed.Scale(push, error, Fixed.One * Fine));
        return Node.Trigger == Trigger.Static && size >= Config.Tolerance * Fine;
    }

    public override bool Publish(bool heartbeat, long nowMs)
    {
        int hops = CountHops();
        if (Hops == StateFormat.MaxHops && Reading == Fixed.None)
        {
            foreach (Flow flow in Flows)
            {
                _input = flow.PeerHops + 1 == hops ? (flow.PeerLevel * Fine) - _z : _input;
            }
        }

        long level = Fixed.Clamp(State, Fixed.Limit);
        bool changed = level != Level || hops != Hops;
        Level = level;
        Hops = hops;
        Estimate = hops == StateFormat.MaxHops ? Fixed.None : level;
        return changed;
    }

    public override void Open(Link link)
    {
        long[] gains = link.Config.InitialGains;
        Flows[link.Place].Gain = (gains == null ? DefaultGainTolerances * Config.Tolerance : gains[Index]) * Fine;
    }

    public override void Hear(Link link, StateMessage message) =>
        Flows[link.Place].PeerLevel = Fixed.Clamp(message.Level(Index), Fixed.Limit);

    // The paper's z belongs to the node, so a link that goes takes nothing with it: γ alone removes the bias.
    public override void Refresh()
    {
    }

    public override void Report(Flow flow, long[] ledger, int at)
    {
        ledger[at + StateFormat.Given] = 0;
        ledger[at + StateFormat.Taken] = 0;
        ledger[at + StateFormat.Momentum] = 0;
        ledger[at + StateFormat.Gain] =
            Fixed.Clamp(Fixed.Scale(flow.Gain, StateFormat.RatesPerTolerance, Config.Tolerance * Fine), Fixed.Limit);
    }
}
