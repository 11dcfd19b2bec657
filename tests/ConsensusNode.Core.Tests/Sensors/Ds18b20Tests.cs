using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Sensors;

namespace ConsensusNode.Core.Tests.Sensors;

/// <summary>Iot.Device.Bindings leaves this sensor's bytes to Linux, so it has no conversion to compare with.</summary>
public class Ds18b20Tests
{
    private static NodeConfig Config => FakeBoard.Config(SensorKind.Ds18b20, Quantity.Temperature);

    private static SensorReader Reader(FakeDs18b20 sensor) => new(Config, new FakeBoard { Thermometer = sensor });

    private static double Measure(SensorReader reader) => FakeBoard.Measure(reader, 1)[0];

    [Theory]
    [InlineData(0x07D0, 125)]
    [InlineData(0x0550, 85)]
    [InlineData(0x0191, 25.0625)]
    [InlineData(0x00A2, 10.125)]
    [InlineData(0x0008, 0.5)]
    [InlineData(0x0000, 0)]
    [InlineData(0xFFF8, -0.5)]
    [InlineData(0xFF5E, -10.125)]
    [InlineData(0xFE6F, -25.0625)]
    [InlineData(0xFC90, -55)]
    [InlineData(0x07FF, double.NaN)]
    public void It_gives_the_datasheets_table(int counts, double celsius) =>
        Assert.Equal(celsius, Measure(Reader(new FakeDs18b20 { Counts = counts })));

    [Fact]
    public void A_real_sensors_scratchpad_is_read_after_the_conversion_time()
    {
        var sensor = new FakeDs18b20 { Forced = [0x24, 0x01, 0x4B, 0x46, 0x7F, 0xFF, 0x0C, 0x10, 0x48] };
        var board = new FakeBoard { Thermometer = sensor };
        var reader = new SensorReader(Config, board);
        Assert.False(reader.Poll(0) || reader.Poll(760));
        Assert.Equal((18.25, 4), (Measure(reader), board.OneWirePin));
    }

    [Theory]
    [InlineData(0x1F, 25.5)]
    [InlineData(0x3F, 25.75)]
    [InlineData(0x5F, 25.875)]
    public void The_undefined_bits_of_a_lower_resolution_are_left_out(byte configuration, double celsius) =>
        Assert.Equal(celsius, Measure(Reader(new FakeDs18b20 { Counts = 0x019F, Configuration = configuration })));

    [Fact]
    public void The_power_on_value_is_no_reading_however_often_it_comes()
    {
        var sensor = new FakeDs18b20();
        SensorReader reader = Reader(sensor);
        int?[] conversions = [null, null, 21 * 16, null, null, 84 * 16, null];
        double[] readings = [.. conversions.Select(counts =>
        {
            sensor.Counts = counts;
            return Measure(reader);
        })];
        Assert.Equal([double.NaN, double.NaN, 21, double.NaN, double.NaN, 84, double.NaN], readings);
    }

    [Fact]
    public void A_copy_that_warms_gradually_to_85_counts_and_goes_on_counting()
    {
        var sensor = new FakeDs18b20 { IsCopy = true };
        SensorReader reader = Reader(sensor);
        Assert.All([78, 81, 85, 85, 85, 88, 85], celsius =>
        {
            sensor.Counts = celsius * 16;
            Assert.Equal(celsius, Measure(reader));
        });
    }

    [Fact]
    public void Any_flipped_bit_and_nine_zeros_are_no_reading()
    {
        var sensor = new FakeDs18b20 { Counts = 0x0191 };
        SensorReader reader = Reader(sensor);
        Measure(reader);
        for (int bit = 0; bit < 72; bit++)
        {
            sensor.Forced = [.. sensor.Scratchpad];
            sensor.Forced[bit / 8] ^= (byte)(1 << (bit % 8));
            Assert.Equal((double.NaN, "bad CRC: check the wiring"), (Measure(reader), reader.Fault));
        }

        sensor.Forced = new byte[9];
        Assert.Equal(double.NaN, Measure(reader));
    }

    [Fact]
    public void Unplugged_or_shorted_it_says_which_and_then_rejoins()
    {
        var board = new FakeBoard();
        var reader = new SensorReader(Config, board);
        Assert.Equal(double.NaN, Measure(reader));
        Assert.StartsWith("no answer on 1-Wire", reader.Fault, StringComparison.Ordinal);
        board.Thermometer = new FakeDs18b20 { Counts = 320, Mask = 0 };
        Assert.Equal(double.NaN, Measure(reader));
        Assert.StartsWith("the 1-Wire bus is held low", reader.Fault, StringComparison.Ordinal);
        board.Thermometer.Mask = 0xFF;
        Assert.Equal((20, null), (Measure(reader), reader.Fault));
    }

    [Theory]
    [InlineData(false, 4, "this board's runtime has no OneWire")]
    [InlineData(true, 34, "pin must be a free output pin")]
    [InlineData(true, 16, "pin must be a free output pin")]
    public void A_board_that_cannot_read_it_says_why_and_touches_no_pin(bool hasOneWire, int pin, string reason)
    {
        NodeConfig config = Config;
        config.Sensor.Pin = pin;
        var board = new FakeBoard { HasOneWire = hasOneWire, HasPsram = true };
        new SensorReader(config, board).Poll(0);
        Assert.StartsWith(reason, SensorReader.Refusal(config, board), StringComparison.Ordinal);
        Assert.Equal(-1, board.OneWirePin);
    }
}
