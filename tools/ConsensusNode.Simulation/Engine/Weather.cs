namespace ConsensusNode.Simulation.Engine;

/// <summary>How the network treats whatever crosses it, through the broker or in a datagram.</summary>
internal sealed class Weather(int nodes, Random random)
{
    public double DelayMs { get; set; }

    /// <summary>A message takes the delay, give or take this share of it.</summary>
    public double Jitter { get; set; } = 0.5;

    /// <summary>By node: the delay and jitter with which it hears everything, where they are not the network's.</summary>
    public (double DelayMs, double Jitter)?[] OwnDelays { get; } = new (double, double)?[nodes];

    public double Loss { get; set; }

    public double Duplicates { get; set; }

    /// <summary>The chance that a datagram is followed by a forged, replayed, oversized or foreign one.</summary>
    public double Junk { get; set; }

    /// <summary>Each is true of a sender and a receiver between which nothing gets through.</summary>
    public List<Func<SimulatedNode, SimulatedNode, bool>> Blocks { get; } = [];

    public bool IsBlocked(SimulatedNode from, SimulatedNode to) => Blocks.Count > 0 && from != to && IsBlockedByAny(from, to);

    public bool Happens(double chance) => chance > 0 && random.NextDouble() < chance;

    /// <summary>How long one message takes to reach a node.</summary>
    public long DrawDelayMs(SimulatedNode receiver)
    {
        (double delayMs, double jitter) = OwnDelays[receiver.Index] ?? (DelayMs, Jitter);
        return (long)Math.Round(delayMs * (1 + (jitter * ((2 * random.NextDouble()) - 1))));
    }

    private bool IsBlockedByAny(SimulatedNode from, SimulatedNode to) => Blocks.Exists(block => block(from, to));
}
