using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Messages;
using ConsensusNode.Core.Numbers;

namespace ConsensusNode.Core.Estimation;

/// <summary>
/// The field law's dynamic trigger, for one channel: fire when θ·drive ≥ η. Divided through by β (θ + δ/α), that weighs the
/// present drive against the remembered one, and compares the blend with one tolerance.
/// </summary>
internal sealed class FieldTrigger
{
    /// <summary>η₀ / (β (θ + δ/α)). A hair under one tolerance, since the memory only approaches a lasting error.</summary>
    public const long Threshold = Units.Tolerance * 63 / 64;

    // A larger error fires no sooner, and would overflow.
    private const long MaxError = 64 * Units.Tolerance;
    private const long MaxBetaPerTick = Units.MaxAmount / (2 * Units.Share);

    // An error that the links are already removing counts for less, but never for under half.
    private const long MaxRelief = Units.Share / 2;

    // The coin is one bit of a Lehmer generator, whose state is never zero, and below its modulus.
    private const int CoinSeedMask = 0x3FFFFFFF;
    private const long CoinMultiplier = 48271;
    private const long CoinModulus = int.MaxValue;
    private const long CoinBit = 256;

    /// <summary>It has fired since the node last published.</summary>
    public bool Fired;

    /// <summary>On a slow network, events wait for this tick: more of them would all act on the same stale levels.</summary>
    public long RestTick;

    /// <summary>η, kept as the drive that it remembers: η = η₀ − (δ/α) β × this.</summary>
    public long Memory;

    private long _coin;

    // α h and θ / (θ + δ/α), as shares of Units.Whole; and β h, as an amount.
    private long _relaxing;
    private long _presentShare;
    private long _betaPerTick;

    public FieldTrigger(int boot)
    {
        _coin = (boot & CoinSeedMask) + 1;
    }

    /// <param name="first">The node has just started, so η(0) applies.</param>
    public void Configure(NodeConfig node, ChannelConfig channel, bool first)
    {
        long beta = Defaults.Beta(channel);
        long lasting = Fixed.Scale(node.Delta, Fixed.One, node.Alpha);
        _relaxing = Units.SharePerTick(node.Alpha, node.TickMs);
        long betaPerTick = Fixed.Scale(Units.ToAmount(beta, channel), node.TickMs, Units.MsPerSecond);
        _betaPerTick = Fixed.Clamp(betaPerTick, MaxBetaPerTick) + 1;
        _presentShare = node.Trigger == Trigger.Static ? Units.Whole : Fixed.Scale(node.Theta, Units.Whole, node.Theta + lasting);
        if (first && node.InitialEta != 0)
        {
            long budget = Units.ToAmount(Fixed.Scale(node.InitialEta, Fixed.One, beta), channel);
            long resting = Fixed.Scale(Threshold, node.Theta + lasting, Fixed.One);
            Memory = Fixed.Clamp(Fixed.Scale(resting - budget, Fixed.One, lasting), MaxError);
        }
    }

    /// <summary>Advances one tick, given ε and w h. True if it has fired.</summary>
    public bool Step(FieldChannel channel, long error, long outflow)
    {
        long size = error < 0 ? -error : error;
        if (size > MaxError)
        {
            size = MaxError;
        }

        // β|ε| − w·ε, over β.
        long drive = size;
        if (outflow != 0)
        {
            long relief = outflow * Units.Share / _betaPerTick;
            relief = relief > MaxRelief ? MaxRelief : relief < -MaxRelief ? -MaxRelief : relief;
            drive -= (error < 0 ? -size : size) * relief / Units.Share;
        }

        long memory = Memory;
        if (size > Units.Step && memory + ((drive - memory) * _presentShare / Units.Whole) >= Threshold && !Hesitates(channel))
        {
            drive = 0;
            Fired = channel.Node.Trigger != Trigger.Periodic && channel.Hops != StateFormat.MaxHops;
        }

        Memory = memory + ((drive - memory) * _relaxing / Units.Whole);
        return Fired;
    }

    // Two nodes that have only each other cross their thresholds together, and would swap levels. Each tosses a coin first.
    private bool Hesitates(FieldChannel channel)
    {
        if (channel.Ticks < RestTick || channel.Peers != 1)
        {
            return channel.Ticks < RestTick;
        }

        _coin = _coin * CoinMultiplier % CoinModulus;
        return (_coin & CoinBit) == 0;
    }
}
