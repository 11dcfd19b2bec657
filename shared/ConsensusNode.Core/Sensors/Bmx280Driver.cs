using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Numbers;

namespace ConsensusNode.Core.Sensors;

/// <summary>
/// Bosch's BMP280 and BME280 in forced mode, with the datasheets' integer compensation. These chips send no checksum, so the
/// calibration is read afresh with every measurement: a corrupted copy, or that of a swapped sensor, then cannot last.
/// </summary>
internal sealed class Bmx280Driver : I2cDriver
{
    private const int CalibrationRegister = 0x88;
    private const int IdRegister = 0xD0;
    private const int HumidityCalibrationRegister = 0xE1;
    private const int HumidityControlRegister = 0xF2;
    private const int ControlRegister = 0xF4;
    private const int DataRegister = 0xF7;
    private const int Bmp280Id = 0x58;
    private const int Bme280Id = 0x60;

    // Oversampling: temperature ×2, pressure ×16, humidity ×1. That takes 46.1 ms at most; the board's clock steps by 10 ms.
    private const int Oversampling = 0x54;
    private const int ForcedMode = 1;
    private const int ConversionMs = 60;

    private readonly byte[] _register = new byte[1];
    private readonly byte[] _setting = new byte[2];
    private readonly byte[] _byte = new byte[1];
    private readonly byte[] _data = new byte[8];
    private readonly byte[] _calibration = new byte[26];
    private readonly byte[] _humidityCalibration = new byte[7];
    private bool _hasHumidity;

    public Bmx280Driver(SensorConfig sensor, ISensorHardware hardware)
        : base(sensor, hardware)
    {
    }

    public override int Step(int step) => step == 0 ? Start() : Fetch();

    public override long Output(int channel, Quantity quantity)
    {
        // The datasheet's t_fine, in 1/5120 °C. The other two outputs depend on it. A blank calibration would give 0 °C.
        long raw = Raw(3);
        long t1 = Word(0) & 0xFFFF;
        long step = (raw >> 4) - t1;
        long fine = ((((raw >> 3) - (t1 << 1)) * Word(2)) >> 11) + ((((step * step) >> 12) * Word(4)) >> 14);
        long temperature = t1 == 0 || t1 == 0xFFFF
            ? Fail("the sensor's calibration is blank")
            : Rated(fine * Fixed.One / 5120, -40, 85);
        return temperature == Fixed.None || quantity <= Quantity.Temperature ? temperature
            : quantity == Quantity.Pressure ? Rated(Pressure(fine), 30_000, 110_000)
            : _hasHumidity ? Humidity(fine)
            : Fail("the device is a BMP280, which has no humidity");
    }

    private int Start()
    {
        if (Read(IdRegister, _byte) && _byte[0] != Bmp280Id && _byte[0] != Bme280Id)
        {
            Fault = "the device is not a BMP280 or BME280";
        }

        _hasHumidity = _byte[0] == Bme280Id;
        if (_hasHumidity)
        {
            Write(HumidityControlRegister, 1);
        }

        Write(ControlRegister, Oversampling | ForcedMode);
        return ConversionMs;
    }

    private int Fetch()
    {
        // A finished measurement clears the mode bits, and a reset clears them all. Otherwise the data would be old.
        if (Read(ControlRegister, _byte) && _byte[0] != Oversampling)
        {
            Fault = Unfinished;
        }

        Read(DataRegister, _data);
        Read(CalibrationRegister, _calibration);
        if (_hasHumidity)
        {
            Read(HumidityCalibrationRegister, _humidityCalibration);
        }

        return Done;
    }

    // Word(6) to Word(22) are the datasheet's dig_P1 to dig_P9.
    private long Pressure(long fine)
    {
        long t = fine - 128_000;
        long offset = (t * t * Word(16)) + ((t * Word(14)) << 17) + (Word(12) << 35);
        long sensitivity = (((1L << 47) + ((t * t * Word(10)) >> 8) + ((t * Word(8)) << 12)) * (Word(6) & 0xFFFF)) >> 33;
        if (sensitivity <= 0)
        {
            return Fixed.None;
        }

        long p = (((1_048_576 - Raw(0)) << 31) - offset) * 3125 / sensitivity;
        p += ((Word(22) * (p >> 13) * (p >> 13)) >> 25) + ((Word(20) * p) >> 19);
        return Fixed.Scale((p >> 8) + (Word(18) << 4), Fixed.One, 256);
    }

    private long Humidity(long fine)
    {
        byte[] c = _humidityCalibration;
        long h2 = (Signed(c[1]) << 8) | c[0];
        long h4 = (Signed(c[3]) << 4) | (c[4] & 15);
        long h5 = (Signed(c[5]) << 4) | (c[4] >> 4);
        long t = fine - 76_800;
        long counts = ((((_data[6] << 8) | _data[7]) << 14) - (h4 << 20) - (h5 * t) + 16_384) >> 15;
        long drift = (((t * Signed(c[6])) >> 10) * (((t * c[2]) >> 11) + 32_768)) >> 10;
        long h = counts * ((((drift + 2_097_152) * h2) + 8192) >> 14);
        h -= ((((h >> 15) * (h >> 15)) >> 7) * _calibration[25]) >> 4;

        // In 2⁻²² %. The datasheet clamps it, since a wet sensor reads a little over 100.
        return h < 0 ? 0 : Fixed.Clamp(Fixed.Scale(h, Fixed.One, 1 << 22), 100 * Fixed.One);
    }

    // A signed little-endian word of the calibration.
    private long Word(int offset) => (Signed(_calibration[offset + 1]) << 8) | _calibration[offset];

    // A 20-bit conversion.
    private long Raw(int offset) => (_data[offset] << 12) | (_data[offset + 1] << 4) | (_data[offset + 2] >> 4);

    private bool Read(int register, byte[] into)
    {
        _register[0] = (byte)register;
        return Transfer(_register, into);
    }

    private void Write(int register, int value)
    {
        _setting[0] = (byte)register;
        _setting[1] = (byte)value;
        Transfer(_setting, null);
    }
}
