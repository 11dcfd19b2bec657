using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Sensors;
using CsCheck;
using Iot.Device.Bh1750fvi;

namespace ConsensusNode.Core.Tests.Sensors;

public class Bh1750Tests
{
    private static SensorReader Reader(FakeBh1750 sensor) =>
        new(FakeBoard.Config(SensorKind.Bh1750, Quantity.Illuminance), new FakeBoard { Device = sensor });

    // The datasheet's examples: 0x8390 is 28,067 lx, and 0x0110 is 227.
    [Theory]
    [InlineData(0x8390, 28_067)]
    [InlineData(0x0110, 227)]
    [InlineData(0, 0)]
    public void It_gives_the_datasheets_examples(int count, double lux)
    {
        using var sensor = new FakeBh1750(0x5C) { Lux = count / 1.2 };
        Assert.Equal(lux, FakeBoard.Measure(Reader(sensor), 1)[0], 0.5);
    }

    [Fact]
    public void It_agrees_with_Iot_Device_Bindings() => Gen.Int[0, 54_000].ForAll(100, lux =>
    {
        var sensor = new FakeBh1750 { Lux = lux };
        double ours = FakeBoard.Measure(Reader(sensor), 1)[0];
        using var theirs = new Bh1750fvi(sensor);
        Assert.Equal(theirs.Illuminance.Lux, ours, 1e-3);
    });

    [Fact]
    public void Full_sunlight_is_measured_and_more_than_the_sensor_can_count_is_no_reading()
    {
        using var sensor = new FakeBh1750 { Lux = 110_000 };
        SensorReader reader = Reader(sensor);
        Assert.Equal(110_000, FakeBoard.Measure(reader, 1)[0], 1.0);
        sensor.Lux = 130_000;
        Assert.Equal([double.NaN], FakeBoard.Measure(reader, 1));
        sensor.Lux = 2.5;
        Assert.Equal([2.5], FakeBoard.Measure(reader, 1));
    }
}
