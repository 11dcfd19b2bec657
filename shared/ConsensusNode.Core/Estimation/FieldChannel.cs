using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Mesh;
using ConsensusNode.Core.Messages;
using ConsensusNode.Core.Numbers;

namespace ConsensusNode.Core.Estimation;

/// <summary>
/// One channel under the field law, whose equations are in docs/algorithm.md. It holds the state, in <see cref="Units"/>, and
/// says in what order the parts of the law act on it: <see cref="Estimator"/>, <see cref="Gains"/>, <see cref="FieldTrigger"/>,
/// <see cref="FieldEvent"/> and <see cref="Neighbours"/>. Most are static, since every object and field costs a board heap.
/// </summary>
internal sealed class FieldChannel : Channel
{
    // What a relay holds is missing from the average, so it counts double in the trigger.
    private const int RelayWeight = 2;

    public readonly FieldTrigger Trigger;

    /// <summary>φ. A relay's is a mean of its neighbours' levels.</summary>
    public long Input;

    /// <summary>Σ f: what the links have taken.</summary>
    public long Passed;

    /// <summary>What is left of z(0).</summary>
    public long Offset;

    /// <summary>x̂ as an amount.</summary>
    public long Centre;

    /// <summary>w h: what the links take on each tick.</summary>
    public long Outflow;

    /// <summary>γ h, as a share of <see cref="Units.Whole"/>.</summary>
    public long Forgetting;

    public long Ticks;

    /// <summary>How many more links may be found at rest before all are.</summary>
    public int TurnsLeft;

    /// <summary>The neighbours that have a level: how many, their levels' sum, and the one with a newer level, if any.</summary>
    public int Peers;
    public long PeerLevels;
    public Flow Newest;

    /// <summary>How long a newer level may yet go without being adopted. Zero if there is none.</summary>
    public int PatienceTicks;

    /// <summary>Which way the error has tended to leave, from minus to plus one tolerance.</summary>
    public long Trend;
    public long EventMs;

    /// <summary>The span of levels that readings vouch for: see <see cref="Answer"/>. It is empty until there is one.</summary>
    public long Low = Units.MaxLevel;
    public long High = -Units.MaxLevel;

    // The link that was last revised.
    private int _turn;

    // The reading has changed since the last message.
    private bool _moved;

    public FieldChannel(int boot)
    {
        Trigger = new FieldTrigger(boot);
    }

    /// <summary>x = φ + z(0)'s remainder − Σ f.</summary>
    public long State => Fixed.Clamp(Input + Offset - Passed, Units.MaxAmount);

    public override void Configure(NodeConfig node, int index, Link[] links)
    {
        bool first = Node == null;
        base.Configure(node, index, links);
        _turn = 0;
        Forgetting = Units.SharePerTick(node.Gamma, node.TickMs);
        Trigger.Configure(node, Config, first);
        Offset = first ? Units.ToAmount(Config.InitialZ, Config) : Offset;
    }

    public override void SetReading(long value)
    {
        bool relayed = Reading == Fixed.None;
        Reading = value;
        _moved = true;
        if (value != Fixed.None)
        {
            long input = Fixed.Scale(value, Units.Tolerance, Config.Tolerance);
            Input = input > Units.MaxAmount ? Units.MaxAmount : input < -Units.MaxAmount ? -Units.MaxAmount : input;
        }
        else if (!relayed)
        {
            Neighbours.Survey(this);
        }
    }

    public override bool Step()
    {
        Ticks++;
        long outflow = Outflow;
        if (TurnsLeft != 0)
        {
            // Flows run at steady rates, and one link a tick has its rate revised, so a tick costs the same at any degree.
            Passed += outflow;
            _turn = _turn == 0 ? Flows.Length - 1 : _turn - 1;
            TurnsLeft = Estimator.Revise(this, _turn) ? Flows.Length : TurnsLeft - 1;
        }

        long error = Input - (Reading == Fixed.None ? Passed * RelayWeight : Passed) - Centre;
        if (Offset != 0)
        {
            Offset = Fixed.Scale(Offset, Units.Whole - Forgetting, Units.Whole);
            error += Offset;
        }

        if (Trigger.Step(this, error, outflow))
        {
            return true;
        }

        if (PatienceTicks == 0)
        {
            return false;
        }

        PatienceTicks--;
        return PatienceTicks == 0 && Neighbours.Persuade(this);
    }

    public override bool Publish(bool heartbeat, long nowMs)
    {
        Estimator.SettleAll(this);
        long level = Level;
        int hops = Hops;
        Hops = CountHops();
        bool relaying = Reading == Fixed.None;

        // Gaining or losing a reading is an event too.
        bool fired = Trigger.Fired || (heartbeat && Node.Trigger == Configuration.Trigger.Periodic) || (hops == 0) == relaying;
        Trigger.Fired = false;
        if (Hops != StateFormat.MaxHops && Peers > 0)
        {
            ChooseLevel(fired, hops == StateFormat.MaxHops, nowMs);
        }
        else if (Hops != StateFormat.MaxHops && (fired || Passed == 0))
        {
            // With nobody to agree with, the level is the state; but while links are only suspended it waits for an event.
            Centre = State;
            Level = Units.Round(Centre, Units.Step);
        }

        _moved = false;
        Answer.Narrow(this);
        Estimator.RoundToCoins(this);
        PatienceTicks = 0;
        Refresh();
        return fired || level != Level || hops != Hops;
    }

    public override void Open(Link link)
    {
        Flow flow = Flows[link.Place];
        flow.Gain = Gains.Resting(this, link);
        flow.Tick = Ticks;
    }

    /// <summary>Stops a link's flow where it stands, until the neighbour is next heard.</summary>
    public void Freeze(Link link)
    {
        Flow flow = Flows[link.Place];
        Estimator.Settle(this, flow, link);
        flow.Momentum = flow.PeerMomentum = 0;
        flow.PeerHops = StateFormat.MaxHops;
    }

    public override void Hear(Link link, StateMessage message)
    {
        Flow flow = Flows[link.Place];
        if (flow.Tick != Ticks)
        {
            Estimator.Settle(this, flow, link);
        }

        long level = message.Level(Index);
        flow.PeerLevel = level > Units.MaxLevel ? Units.MaxLevel : level < -Units.MaxLevel ? -Units.MaxLevel : level;
        if (flow.PeerLevel == Level && flow.PeerEpoch > Epoch)
        {
            Epoch = flow.PeerEpoch;
        }

        if (message.HasLedger)
        {
            long taken = Fixed.Clamp(message.Given(Index), Units.MaxAmount / Units.Coin) * Units.Coin;
            Estimator.Correct(this, flow, taken, Units.ToMomentum(message.Momentum(Index), Node.TickMs));
            Gains.Adopt(flow, link, message.Gain(Index));
        }

        Estimator.Revise(this, link.Place);
        TurnsLeft = Flows.Length;
        Neighbours.Survey(this);
    }

    public override void Refresh()
    {
        Estimator.ReviseAll(this);
        Neighbours.Survey(this);
    }

    public override void Report(Flow flow, long[] ledger, int at)
    {
        long rateCoin = Node.TickMs * Units.RateCoin;
        long scaled = flow.Momentum * Units.MsPerSecond;
        ledger[at + StateFormat.Given] = (flow.Given + (Units.Coin / 2)) >> Units.CoinBits;
        ledger[at + StateFormat.Taken] = (flow.Taken + (Units.Coin / 2)) >> Units.CoinBits;
        ledger[at + StateFormat.Momentum] = (scaled < 0 ? scaled - (rateCoin / 2) : scaled + (rateCoin / 2)) / rateCoin;
        ledger[at + StateFormat.Gain] = ((flow.Gain < 0 ? -flow.Gain : flow.Gain) + (Units.GainCoin / 2)) / Units.GainCoin;
    }

    private bool HasSpareError()
    {
        long error = State - Centre;
        return Reading != Fixed.None && (error > Tuning.SpareError || error < -Tuning.SpareError);
    }

    private void ChooseLevel(bool fired, bool first, long nowMs)
    {
        if (fired || first || (_moved && HasSpareError()))
        {
            FieldEvent.Exchange(this, first, nowMs);
        }
        else if (Neighbours.Persuade(this))
        {
            Level = Newest.PeerLevel;
            Epoch = Newest.PeerEpoch;
        }

        if (Reading == Fixed.None)
        {
            FieldEvent.PassOn(this);
        }

        Centre = Level * Units.Step;
    }
}
