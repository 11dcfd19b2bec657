using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Sensors;
using CsCheck;
using Iot.Device.Ahtxx;

namespace ConsensusNode.Core.Tests.Sensors;

public class Aht20Tests
{
    private static readonly double[] Nothing = [double.NaN, double.NaN];

    private static SensorReader Reader(FakeAht20 sensor) =>
        new(FakeBoard.Config(SensorKind.Aht20, Quantity.Temperature, Quantity.Humidity), new FakeBoard { Device = sensor });

    [Fact]
    public void It_follows_the_datasheets_command_and_formulas()
    {
        using var sensor = new FakeAht20();
        Assert.Equal([25, 50], FakeBoard.Measure(Reader(sensor), 2));
        Assert.Equal([0xAC, 0x33, 0x00], sensor.Command);
    }

    // Few samples, because that driver sleeps through every read.
    [Fact]
    public void It_agrees_with_Iot_Device_Bindings() =>
        Gen.Select(Gen.Int[0, 0xFFFFF], Gen.Int[53_000, 707_000]).ForAll(10, raw =>
        {
            var sensor = new FakeAht20 { Raw = raw };
            double[] ours = FakeBoard.Measure(Reader(sensor), 2);
            using var theirs = new Aht20(sensor);
            Assert.Equal(theirs.GetTemperature().DegreesCelsius, ours[0], 1e-5);
            Assert.Equal(theirs.GetHumidity().Percent, ours[1], 1e-5);
        });

    [Theory]
    [InlineData(2, null)]
    [InlineData(3, "the sensor did not finish measuring")]
    public void A_busy_sensor_is_asked_again_but_not_for_ever(int busyReads, string? fault)
    {
        using var sensor = new FakeAht20 { BusyReads = busyReads };
        SensorReader reader = Reader(sensor);
        Assert.Equal(fault is null ? [25, 50] : Nothing, FakeBoard.Measure(reader, 2));
        Assert.Equal(fault, reader.Fault);
    }

    [Fact]
    public void An_uncalibrated_sensor_gives_no_reading_until_it_has_loaded_its_calibration()
    {
        using var sensor = new FakeAht20 { Calibrated = false };
        SensorReader reader = Reader(sensor);
        Assert.Equal(Nothing, FakeBoard.Measure(reader, 2));
        Assert.Equal([25, 50], FakeBoard.Measure(reader, 2));
    }

    [Fact]
    public void Any_flipped_bit_and_an_empty_measurement_are_no_reading()
    {
        using var sensor = new FakeAht20();
        SensorReader reader = Reader(sensor);
        for (sensor.FlippedBit = 55; sensor.FlippedBit >= 0; sensor.FlippedBit--)
        {
            Assert.Equal(Nothing, FakeBoard.Measure(reader, 2));
        }

        sensor.Raw = (0, 0);
        Assert.Equal(Nothing, FakeBoard.Measure(reader, 2));
    }
}
