using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Numbers;

namespace ConsensusNode.Core.Outputs;

/// <summary>A thermostat: two thresholds, and least on and off times. It starts off, and is free to switch on at once.</summary>
internal sealed class OutputRule
{
    /// <summary>May be replaced while the rule runs. The state stays, and so does the time of the last switch.</summary>
    public OutputConfig Config;

    public bool IsOn;

    private long _switchedMs = -ConfigRules.MaxLeastTimeMs;

    public OutputRule(OutputConfig config)
    {
        Config = config;
    }

    /// <summary>Switches if the value is beyond a threshold. True if it did.</summary>
    /// <param name="value">In <see cref="Fixed"/> format; never <see cref="Fixed.None"/>.</param>
    /// <param name="nowMs">From zero up.</param>
    public bool Follow(long value, long nowMs)
    {
        OutputConfig config = Config;
        long threshold = IsOn ? config.OffAt : config.OnAt;
        bool awaitsRise = (config.OnAt > config.OffAt) != IsOn;
        return (awaitsRise ? value > threshold : value < threshold) && Switch(!IsOn, nowMs);
    }

    /// <summary>Switches to this state, unless the other has yet to last its least time. True if it did.</summary>
    public bool Switch(bool on, long nowMs)
    {
        if (on == IsOn || nowMs - _switchedMs < (IsOn ? Config.MinOnMs : Config.MinOffMs))
        {
            return false;
        }

        IsOn = on;
        _switchedMs = nowMs;
        return true;
    }
}
