using ConsensusNode.Core.Numbers;

namespace ConsensusNode.Core.Configuration;

/// <summary>One averaged quantity, and how this node measures it. Every <c>long</c> is in <see cref="Fixed"/> format.</summary>
public sealed class ChannelConfig
{
    public string Name;

    /// <summary>q: how far a settled estimate may be from the true mean. The same on every node.</summary>
    public long Tolerance = Fixed.One / 10;

    /// <summary>β, units per second: the trigger's bound on how fast signals move. Zero derives it from the tolerance.</summary>
    public long Beta;

    /// <summary>z(0): the estimator's first offset from the reading.</summary>
    public long InitialZ;

    /// <summary>The sensor output that feeds this channel; <see cref="Quantity.None"/> makes the node relay it.</summary>
    public Quantity Quantity = Quantity.Value;

    /// <summary>Calibration: reading = output × <see cref="Scale"/> + <see cref="Offset"/>.</summary>
    public long Scale = Fixed.One;
    public long Offset;

    /// <summary>A calibrated reading outside this range is no reading.</summary>
    public long Minimum = -Fixed.Limit;
    public long Maximum = Fixed.Limit;

    /// <summary>A jump larger than this must last before it is believed. Zero believes every sample.</summary>
    public long Spike;

    /// <summary>The time constant of the low-pass filter on the reading. Zero turns it off.</summary>
    public int SmoothingMs;

    /// <summary>A reading this far from the other nodes' is set aside. Zero sets none aside.</summary>
    public long Outlier;
}
