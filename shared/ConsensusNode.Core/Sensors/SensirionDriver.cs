using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Numbers;

namespace ConsensusNode.Core.Sensors;

/// <summary>
/// Sensirion's SHT3x, SHT4x and SCD4x. Each replies with big-endian words, a CRC after each: CO₂ (SCD4x only), temperature and
/// humidity. None answers a read unless it has a new measurement, so an old one is never repeated.
/// </summary>
internal sealed class SensirionDriver : I2cDriver
{
    // Single shots of high repeatability, with no clock stretching, which would block the bus for the whole conversion.
    private const int MeasureSht3x = 0x2400;
    private const int MeasureSht4x = 0xFD;

    // An SCD40 has no single shots: once started, it measures every 5 s. While it runs, it refuses another start.
    private const int StopScd4x = 0x3F86;
    private const int StartScd4x = 0x21B1;
    private const int ReadScd4x = 0xEC05;
    private const int StopMs = 520;
    private const int PeriodMs = 5500;

    // 15.5 ms at most, and the board's clock moves in steps of 10 ms.
    private const int ReplyMs = 30;
    private const int WordBytes = 3;
    private const int FullScale = 65535;

    private readonly SensorKind _kind;
    private readonly byte[] _reply;
    private bool _running;

    public SensirionDriver(SensorConfig sensor, ISensorHardware hardware)
        : base(sensor, hardware)
    {
        _kind = sensor.Kind;
        _reply = new byte[(_kind == SensorKind.Scd4x ? 3 : 2) * WordBytes];
    }

    public override int Step(int step)
    {
        if (_kind == SensorKind.Scd4x && step < 2)
        {
            if (!_running)
            {
                Send(step == 0 ? StopScd4x : StartScd4x);
            }

            return step == 1 ? PeriodMs : _running ? 1 : StopMs;
        }

        // Until a reply shows otherwise, the sensor may have lost power, and with it the start.
        _running = false;
        if (step == (_kind == SensorKind.Scd4x ? 2 : 0))
        {
            Send(_kind == SensorKind.Scd4x ? ReadScd4x : _kind == SensorKind.Sht4x ? MeasureSht4x : MeasureSht3x);
            return ReplyMs;
        }

        _running = Transfer(null, _reply);
        for (int start = 0; start < _reply.Length; start += WordBytes)
        {
            CheckCrc(_reply, start, 2);
        }

        return Done;
    }

    public override long Output(int channel, Quantity quantity)
    {
        if (_kind == SensorKind.Scd4x && quantity is Quantity.Value or Quantity.Co2)
        {
            return Rated(Word(0), 1, 40_000);
        }

        if (quantity != Quantity.Humidity)
        {
            return Rated((175 * Word(_reply.Length - (2 * WordBytes)) / FullScale) - (45 * Fixed.One), -40, 125);
        }

        // An SHT4x's scale runs from −6 to 119 %, and its datasheet crops that.
        long raw = Word(_reply.Length - WordBytes);
        long humidity = _kind == SensorKind.Sht4x ? (125 * raw / FullScale) - (6 * Fixed.One) : 100 * raw / FullScale;
        return humidity < 0 ? 0 : Fixed.Clamp(humidity, 100 * Fixed.One);
    }

    // In fixed point.
    private long Word(int offset) => ((_reply[offset] << 8) | _reply[offset + 1]) * Fixed.One;
}
