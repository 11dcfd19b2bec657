using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Numbers;

namespace ConsensusNode.Core.Sensors;

/// <summary>Aosong's AHT20, and the DHT20 that holds one.</summary>
internal sealed class Aht20Driver : I2cDriver
{
    private const byte Measure = 0xAC;
    private const byte Calibrate = 0xBE;
    private const int BusyBit = 0x80;
    private const int CalibratedBit = 0x08;
    private const int FullScale = 1 << 20;

    // The datasheet says 80 ms, and then to ask again while the sensor is busy.
    private const int ConversionMs = 90;
    private const int MostReads = 3;

    // The status, 20 bits of humidity, 20 of temperature, and a CRC.
    private readonly byte[] _reply = new byte[7];

    public Aht20Driver(SensorConfig sensor, ISensorHardware hardware)
        : base(sensor, hardware)
    {
    }

    public override int Step(int step)
    {
        if (step == 0)
        {
            Transfer(new byte[] { Measure, 0x33, 0x00 }, null);
            return ConversionMs;
        }

        if (Transfer(null, _reply) && (_reply[0] & BusyBit) != 0)
        {
            Fault = step < MostReads ? null : Unfinished;
            return ConversionMs;
        }

        CheckCrc(_reply, 0, 6);
        if ((_reply[0] & CalibratedBit) == 0 && Transfer(new byte[] { Calibrate, 0x08, 0x00 }, null))
        {
            Fault = "the sensor has not loaded its calibration";
        }

        return Done;
    }

    // The humidity is compensated by the temperature, so it is only as good as that.
    public override long Output(int channel, Quantity quantity)
    {
        int humidity = (_reply[1] << 12) | (_reply[2] << 4) | (_reply[3] >> 4);
        int temperature = ((_reply[3] & 15) << 16) | (_reply[4] << 8) | _reply[5];
        long celsius = Rated((200 * Fixed.One * temperature / FullScale) - (50 * Fixed.One), -40, 85);
        return quantity == Quantity.Humidity && celsius != Fixed.None ? 100 * Fixed.One * humidity / FullScale : celsius;
    }
}
