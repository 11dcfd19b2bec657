using ConsensusNode.Core.Numbers;

namespace ConsensusNode.Core.Configuration;

/// <summary>What an output does while its node has no estimate, or has been alone for too long.</summary>
public enum OutputFallback
{
    Off,
    On,

    /// <summary>Stays as it is.</summary>
    Hold,

    /// <summary>Follows its rule on the node's own reading.</summary>
    Reading,
}

/// <summary>A thermostat rule on a node's estimate. Every <c>long</c> is in <see cref="Fixed"/> format.</summary>
public sealed class OutputConfig
{
    /// <summary>The <see cref="Pin"/> of an output that a computer drives, through a file or a topic.</summary>
    public const int NoPin = -1;

    public string Name;

    /// <summary>The channel's place in the configuration.</summary>
    public int Channel;

    public int Pin = NoPin;

    /// <summary>Above <see cref="OffAt"/>, the output is on while the estimate is high; below it, while that is low.</summary>
    public long OnAt;

    public long OffAt;
    public int MinOnMs;
    public int MinOffMs;

    /// <summary>On is a low level, as many relay boards need.</summary>
    public bool Inverted;

    public OutputFallback Fallback;
}
