namespace ConsensusNode.Hosting;

public sealed record HostingOptions
{
    /// <summary>The nodes to run; null runs all of the plan's.</summary>
    public IReadOnlyList<string>? Names { get; init; }

    public Secrets Secrets { get; init; } = Secrets.None;

    /// <summary>
    /// The nodes run the plan as it stands and heed no other. Otherwise they wait to be provisioned, as boards do.
    /// </summary>
    public bool Preconfigured { get; init; }

    /// <summary>Where the nodes store their configuration; null keeps it in memory.</summary>
    public string? StateFolder { get; init; }

    /// <summary>
    /// The present value for a node and a channel, in place of the plan's external sources. NaN is no reading. It must not wait,
    /// since one thread runs every node.
    /// </summary>
    public Func<string, string, Sample>? Sensor { get; init; }

    /// <summary>Told a node's name and each line of its log.</summary>
    public Action<string, string>? Log { get; init; }

    /// <summary>
    /// How many times faster than the real clock the nodes' own runs, so that a test need not sit out their back-off.
    /// </summary>
    internal int ClockRate { get; init; } = 1;

    /// <summary>Told a node's name and each state message that it writes while it has no broker. It must not wait.</summary>
    internal Action<string, byte[]>? Unpublished { get; init; }
}
