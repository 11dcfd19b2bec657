using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Sensors;
using CsCheck;

namespace ConsensusNode.Core.Tests.Sensors;

public class Sht4xAndScd4xTests
{
    private static SensorReader Sht4x(FakeSht3x sensor) =>
        new(FakeBoard.Config(SensorKind.Sht4x, Quantity.Temperature, Quantity.Humidity), new FakeBoard { Device = sensor });

    private static SensorReader Scd4x(FakeScd4x sensor) => new(
        FakeBoard.Config(SensorKind.Scd4x, Quantity.Co2, Quantity.Temperature, Quantity.Humidity, Quantity.Value),
        new FakeBoard { Device = sensor });

    [Theory]
    [InlineData(0xBEEF, 87.2300)]
    [InlineData(0x0100, 0)]
    [InlineData(0xFF00, 100)]
    public void An_SHT4x_has_a_scale_of_its_own_cropped_to_what_is_possible(int word, double percent)
    {
        using var sensor = new FakeSht3x(0x46) { Reply = [0xBE, 0xEF, 0x92, .. FakeSht3x.Word(word)] };
        double[] values = FakeBoard.Measure(Sht4x(sensor), 2);
        Assert.Equal([0xFD], sensor.Command);
        Assert.Equal(85.523, values[0], 1e-3);
        Assert.Equal(percent, values[1], 1e-3);
    }

    [Fact]
    public void An_SHT4x_agrees_with_Iot_Device_Bindings() =>
        Gen.Select(Gen.Int[2000, 63000], Gen.Int[3200, 55500]).ForAll(20, raw =>
        {
            var sensor = new FakeSht3x { Reply = [.. FakeSht3x.Word(raw.Item1), .. FakeSht3x.Word(raw.Item2)] };
            double[] ours = FakeBoard.Measure(Sht4x(sensor), 2);
            using var theirs = new Iot.Device.Sht4x.Sht4x(sensor);
            (UnitsNet.RelativeHumidity? humidity, UnitsNet.Temperature? temperature) = theirs.ReadHumidityAndTemperature();
            Assert.Equal(temperature!.Value.DegreesCelsius, ours[0], 1e-3);
            Assert.Equal(humidity!.Value.Percent, ours[1], 1e-3);
        });

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void An_SCD4x_gives_the_datasheets_example_whether_or_not_a_restart_left_it_running(bool running)
    {
        using var sensor = new FakeScd4x { Running = running };
        SensorReader reader = Scd4x(sensor);
        for (int i = 1; i <= 3; i++)
        {
            Assert.Equal([500, 25, 37, 500], FakeBoard.Measure(reader, 4).Select(value => Math.Round(value, 1)));
            Assert.InRange(reader.NextPollMs, 500 + (i * 5000), 600 + (i * 5600));
        }

        Assert.Equal((1, null), (sensor.Starts, reader.Fault));
    }

    // One sample, because that driver waits out the sensor's five seconds.
    [Fact]
    public async Task An_SCD4x_agrees_with_Iot_Device_Bindings()
    {
        byte[] reply = [.. FakeSht3x.Word(2345), .. FakeSht3x.Word(19_876), .. FakeSht3x.Word(54_321)];
        using var sensor = new FakeScd4x { Reply = reply };
        double[] ours = FakeBoard.Measure(Scd4x(sensor), 3);
        using var theirs = new Iot.Device.Scd4x.Scd4x(sensor);
        var (co2, humidity, temperature) = await theirs.ReadPeriodicMeasurementAsync(TestContext.Current.CancellationToken);
        Assert.Equal(co2!.Value.PartsPerMillion, ours[0], 1e-3);
        Assert.Equal(temperature!.Value.DegreesCelsius, ours[1], 2e-3);
        Assert.Equal(humidity!.Value.Percent, ours[2], 2e-3);
    }

    [Fact]
    public void An_SCD4x_that_lost_power_gives_no_reading_and_is_started_again()
    {
        using var sensor = new FakeScd4x();
        SensorReader reader = Scd4x(sensor);
        FakeBoard.Measure(reader, 1);
        sensor.Running = false;
        Assert.Equal([double.NaN], FakeBoard.Measure(reader, 1));
        Assert.Equal([500], FakeBoard.Measure(reader, 1));
    }

    [Fact]
    public void Any_flipped_bit_of_an_SCD4x_and_a_concentration_of_zero_are_no_reading()
    {
        using var sensor = new FakeScd4x();
        SensorReader reader = Scd4x(sensor);
        for (int bit = 0; bit < 72; bit++)
        {
            sensor.Reply[bit / 8] ^= (byte)(1 << (bit % 8));
            Assert.All(FakeBoard.Measure(reader, 4), value => Assert.Equal(double.NaN, value));
            sensor.Reply[bit / 8] ^= (byte)(1 << (bit % 8));
        }

        FakeSht3x.Word(0).CopyTo(sensor.Reply, 0);
        Assert.Equal([true, false, false], FakeBoard.Measure(reader, 3).Select(double.IsNaN));
    }
}
