using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Numbers;
using ConsensusNode.Core.Sensors;
using CsCheck;
using Iot.Device.Sht3x;

namespace ConsensusNode.Core.Tests.Sensors;

public class Sht3xTests
{
    private static SensorReader Reader(FakeBoard board) =>
        new(FakeBoard.Config(SensorKind.Sht3x, Quantity.Temperature, Quantity.Humidity), board);

    [Fact]
    public void The_datasheets_crc_example_is_read_after_the_conversion_time()
    {
        using var sensor = new FakeSht3x();
        var board = new FakeBoard { Device = sensor };
        SensorReader reader = Reader(board);

        Assert.False(reader.Poll(0));
        Assert.Equal([0x24, 0x00], sensor.Command);
        Assert.False(reader.Poll(25));
        Assert.Equal((1, Fixed.None), (board.Transfers, reader.Reading(0)));
        Assert.True(reader.Poll(30));

        Assert.Equal(-45 + (175.0 * 0xBEEF / 65535), reader.Reading(0) / 1e6, 2e-6);
        Assert.Equal(100.0 * 0xBEEF / 65535, reader.Reading(1) / 1e6, 2e-6);
        Assert.Equal((null, "sht3x", 1000), (reader.Fault, reader.Kind, reader.NextPollMs));
    }

    // Few samples, because that driver sleeps through every read. It also rounds the temperature to 0.1.
    [Fact]
    public void It_agrees_with_Iot_Device_Bindings() =>
        Gen.Select(Gen.Int[2000, 63000], Gen.Int[0, 65535]).ForAll(20, raw =>
        {
            var sensor = new FakeSht3x { Reply = [.. FakeSht3x.Word(raw.Item1), .. FakeSht3x.Word(raw.Item2)] };
            double[] ours = FakeBoard.Measure(Reader(new FakeBoard { Device = sensor }), 2);
            using var theirs = new Sht3x(sensor);
            Assert.Equal(theirs.Temperature.DegreesCelsius, ours[0], 0.0501);
            Assert.Equal(theirs.Humidity.Percent, ours[1], 0.0501);
        });

    [Fact]
    public void Any_flipped_bit_is_no_reading_rather_than_the_last_one()
    {
        using var sensor = new FakeSht3x();
        SensorReader reader = Reader(new FakeBoard { Device = sensor });
        for (int bit = 0; bit < 48; bit++)
        {
            Assert.All(FakeBoard.Measure(reader, 2), value => Assert.InRange(value, 70, 90));
            sensor.Reply[bit / 8] ^= (byte)(1 << (bit % 8));
            Assert.Equal([double.NaN, double.NaN], FakeBoard.Measure(reader, 2));
            Assert.StartsWith("bad CRC", reader.Fault, StringComparison.Ordinal);
            sensor.Reply[bit / 8] ^= (byte)(1 << (bit % 8));
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0xFFFF)]
    public void A_temperature_outside_the_rated_range_is_no_reading(int word)
    {
        using var sensor = new FakeSht3x { Reply = [.. FakeSht3x.Word(word), .. FakeSht3x.Word(0xFFFF)] };
        SensorReader reader = Reader(new FakeBoard { Device = sensor });
        Assert.Equal([double.NaN, 100], FakeBoard.Measure(reader, 2));
        Assert.Equal("temperature: outside the sensor's range", reader.Fault);
    }

    [Fact]
    public void Unplugged_it_says_why_and_backs_off_and_replugged_it_rejoins()
    {
        using var sensor = new FakeSht3x();
        var board = new FakeBoard { Device = sensor };
        SensorReader reader = Reader(board);
        double[] before = FakeBoard.Measure(reader, 2);

        board.Device = null;
        Assert.True(reader.Poll(1000));
        Assert.Equal(Fixed.None, reader.Reading(0));
        Assert.StartsWith("no answer on I2C", reader.Fault, StringComparison.Ordinal);
        for (long nowMs = 1000; nowMs < 60_000; nowMs += 10)
        {
            Assert.False(reader.Poll(nowMs));
        }

        const int twoScans = 2 * 2 * 112;
        Assert.Equal(2 + 3 + 11 + twoScans, board.Transfers);
        board.Device = sensor;
        Assert.Equal(before, FakeBoard.Measure(reader, 2));
        Assert.Equal((null, 64_000), (reader.Fault, reader.NextPollMs));
    }

    [Theory]
    [InlineData(SensorConfig.Default, true)]
    [InlineData(0x45, true)]
    [InlineData(0x44, false)]
    public void The_second_address_is_found_unless_the_first_was_asked_for(int address, bool found)
    {
        using var sensor = new FakeSht3x(0x45);
        NodeConfig config = FakeBoard.Config(SensorKind.Sht3x, Quantity.Value);
        config.Sensor.Address = address;
        var reader = new SensorReader(config, new FakeBoard { Device = sensor });
        Assert.Equal(found, FakeBoard.Measure(reader, 1)[0] > 80);
    }
}
