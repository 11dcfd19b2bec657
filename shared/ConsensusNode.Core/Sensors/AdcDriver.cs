using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Numbers;

namespace ConsensusNode.Core.Sensors;

/// <summary>The mean of several conversions: volts on a pin, or the classic ESP32's own temperature.</summary>
internal sealed class AdcDriver : Driver
{
    private const int FullScale = 4095;

    // Nominal. The runtime applies no factory calibration, so the channel's scale and offset must.
    private const long FullScaleVolts = Fixed.One * 33 / 10;

    // A classic ESP32 counts nothing below this, and above the knee it gains counts ever faster. These follow Espressif's
    // line and table for a chip with the nominal reference of 1.1 V.
    private const long ClassicOffsetVolts = Fixed.One * 142 / 1000;
    private const int ClassicKneeCount = 3100;
    private const long ClassicBendVolts = Fixed.One * 308 / 1000;

    // nanoCLR serves the chip's thermometer as this channel, in °F. A chip that lacks it always gives 128.
    private const int ThermometerChannel = 8;
    private const int NoThermometer = 128;

    private readonly ISensorHardware _hardware;
    private readonly bool _thermometer;
    private readonly int _channel;
    private readonly int _samples;
    private long _sum;

    public AdcDriver(SensorConfig sensor, ISensorHardware hardware)
    {
        _hardware = hardware;
        _thermometer = sensor.Kind == SensorKind.Chip;
        _channel = _thermometer ? ThermometerChannel : Pins.AdcChannel(hardware.Chip, sensor);
        _samples = sensor.Samples;
    }

    public override int Step(int step)
    {
        _sum = 0;
        for (int i = 0; i < _samples; i++)
        {
            int count = _hardware.ReadAdc(_channel);
            _sum += count;
            if (count < 0 || count > FullScale)
            {
                Fault = "the ADC failed";
            }
        }

        return Done;
    }

    public override long Output(int channel, Quantity quantity)
    {
        if (_thermometer)
        {
            return _sum == NoThermometer * _samples
                ? Fail("this chip has no thermometer")
                : Rated(((_sum * Fixed.One / _samples) - (32 * Fixed.One)) * 5 / 9, -40, 125);
        }

        // At either rail the true voltage is unknown, and a broken wire looks the same.
        if (_sum == 0 || _sum == FullScale * _samples)
        {
            return Fail("the ADC is at the end of its range");
        }

        long volts = _sum * FullScaleVolts / (FullScale * _samples);
        long pastKnee = (_sum / _samples) - ClassicKneeCount;
        const int kneeToTop = FullScale - ClassicKneeCount;
        long bend = pastKnee > 0 ? ClassicBendVolts * pastKnee * pastKnee / (kneeToTop * kneeToTop) : 0;
        return _hardware.Chip == Chip.Esp32 ? volts + ClassicOffsetVolts - bend : volts;
    }
}
