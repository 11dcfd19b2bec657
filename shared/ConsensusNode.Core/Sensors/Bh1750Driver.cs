using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Numbers;

namespace ConsensusNode.Core.Sensors;

/// <summary>
/// Rohm's BH1750, by single shots. At its usual exposure it is full at 54,612 lx, which is half of sunlight, so a full count is
/// measured again at the shortest.
/// </summary>
internal sealed class Bh1750Driver : I2cDriver
{
    private const int PowerOn = 0x01;
    private const int MeasureOnce = 0x20;
    private const int SetExposureHigh = 0x40;
    private const int SetExposureLow = 0x60;

    // Values of the datasheet's MTreg. A lux is 1.2 counts at the usual one.
    private const int UsualExposure = 69;
    private const int ShortestExposure = 31;

    // 180 ms at most.
    private const int ConversionMs = 200;
    private const int FullScale = 65535;

    private readonly byte[] _reply = new byte[2];
    private int _exposure;

    public Bh1750Driver(SensorConfig sensor, ISensorHardware hardware)
        : base(sensor, hardware)
    {
    }

    private int Count => (_reply[0] << 8) | _reply[1];

    public override int Step(int step)
    {
        if (step > 0 && (!Transfer(null, _reply) || Count < FullScale || _exposure == ShortestExposure))
        {
            return Done;
        }

        _exposure = step == 0 ? UsualExposure : ShortestExposure;
        Send(PowerOn);
        Send(SetExposureHigh | (_exposure >> 5));
        Send(SetExposureLow | (_exposure & 31));
        Send(MeasureOnce);
        return ConversionMs;
    }

    public override long Output(int channel, Quantity quantity) =>
        Count == FullScale ? Fail(OutsideRange) : Count * Fixed.One * UsualExposure * 10 / (12 * _exposure);
}
