namespace ConsensusNode.Core.Estimation;

/// <summary>
/// The field law's fixed constants. They trade messages against error and settling time, and none affects where a mesh
/// settles. docs/algorithm.md says what each is for. Shares are of <see cref="Units.Share"/>.
/// </summary>
internal static class Tuning
{
    /// <summary>μ(0) unless configured: so low that a small disagreement is mostly left for the next event to settle.</summary>
    public const long RestingGain = Units.GainOne / 2048;

    /// <summary>The gain grows by |d| only beyond this many steps, which is one tolerance.</summary>
    public const long FreeSteps = 2;

    /// <summary>While the gain limits a flow it also compounds, with this time constant.</summary>
    public const long RiseMs = 60_000;

    /// <summary>A message sent for another reason is an event too, if the reading has moved and the error is over this.</summary>
    public const long SpareError = Units.Step;

    /// <summary>The share that each event has in the trend.</summary>
    public const long TrendShare = 48;

    /// <summary>How far an event aims past a steady trend, as a share of a tolerance.</summary>
    public const long LeadShare = 170;

    /// <summary>How much of a small difference between two neighbours an event evens out.</summary>
    public const long LiftShare = 192;

    /// <summary>
    /// How much of what an event gives goes on as momentum, spread over the time since the last and some rounds more.
    /// </summary>
    public const long MomentumShare = 96;
    public const long MomentumRounds = 10;

    /// <summary>
    /// A flow round a loop moves no estimate, so nothing else would stop it from growing. Each event takes back this
    /// fraction of every flow, up to a limit: the paper's γ, counted in events so that a quiet mesh stays quiet.
    /// </summary>
    public const long LeakEvents = 512;
    public const long MaxLeak = Units.Tolerance / 16;

    /// <summary>An event this many delays after the last has half its effect. Below two, slow networks ring.</summary>
    public const long CoolingDelays = 3;

    /// <summary>A node takes a neighbour's newer level if its state is this close to it...</summary>
    public const long AdoptionRoom = Units.Tolerance * 3 / 4;

    /// <summary>...when it next publishes, and at the latest after this long.</summary>
    public const int PatienceMs = 120_000;

    /// <summary>A relay has no reading to defend, and a crowd of patient ones would hold a lone sensor back.</summary>
    public const int RelayPatienceMs = 2000;

    /// <summary>
    /// How far what a relay holds can push its level against rounding. At twice this, dense meshes of relays ring.
    /// </summary>
    public const long MaxNudge = Units.Step / 2;
}
