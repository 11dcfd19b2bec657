using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Numbers;

namespace ConsensusNode.Core.Sensors;

/// <summary>One kind of sensor. A measurement goes in steps, so that nothing sleeps while the sensor converts.</summary>
internal abstract class Driver
{
    public const int Done = 0;

    protected const string BadCrc = "bad CRC: check the wiring";
    protected const string Unfinished = "the sensor did not finish measuring";
    protected const string OutsideRange = "outside the sensor's range";

    /// <summary>Why the last call gave nothing. The caller clears it.</summary>
    public string Fault;

    /// <summary>The time of this step and of its outputs. The caller sets it.</summary>
    public long NowMs;

    /// <summary>
    /// Does one step of a measurement, counting from zero. Returns how many milliseconds to leave before the next, or
    /// <see cref="Done"/>. A fault also ends the measurement.
    /// </summary>
    public virtual int Step(int step) => Done;

    /// <summary>An output of a measurement that had no fault, or <see cref="Fixed.None"/> with a fault of its own.</summary>
    public abstract long Output(int channel, Quantity quantity);

    /// <summary>A byte as two's complement.</summary>
    protected static int Signed(int value) => value < 0x80 ? value : value - 0x100;

    protected long Fail(string fault)
    {
        Fault = fault;
        return Fixed.None;
    }

    /// <summary>The value, if it lies in the range (in whole units) that the sensor's datasheet gives.</summary>
    protected long Rated(long value, int minimum, int maximum) =>
        SensorRules.Outside(value, minimum * Fixed.One, maximum * Fixed.One) ? Fail(OutsideRange) : value;
}
