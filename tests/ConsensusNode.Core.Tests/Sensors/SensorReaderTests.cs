using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Numbers;
using ConsensusNode.Core.Sensors;

namespace ConsensusNode.Core.Tests.Sensors;

public class SensorReaderTests
{
    [Fact]
    public void The_adc_is_oversampled_and_calibrated()
    {
        int conversions = 0;
        NodeConfig config = FakeBoard.Config(SensorKind.Adc, Quantity.Value);
        (config.Channels[0].Scale, config.Channels[0].Offset) = (100 * Fixed.One, -50 * Fixed.One);
        var reader = new SensorReader(config, new FakeBoard { Chip = Chip.Esp32S3, Adc = _ => 930 + (conversions++ % 2) });
        Assert.Equal((930.5 / 4095 * 3.3 * 100) - 50, FakeBoard.Measure(reader, 1)[0], 1e-4);
        Assert.Equal(16, conversions);
    }

    // ESP-IDF's line up to 2880 counts and its table above, for a reference of 1100 mV.
    [Theory]
    [InlineData(1, 143, 1)]
    [InlineData(755, 750, 1)]
    [InlineData(2048, 1792, 1)]
    [InlineData(2880, 2453, 20)]
    [InlineData(3200, 2711, 20)]
    [InlineData(3520, 2911, 20)]
    [InlineData(3840, 3052, 20)]
    [InlineData(4094, 3134, 20)]
    public void A_classic_ESP32s_counts_follow_Espressifs_nominal_curve(int count, int millivolts, int within)
    {
        var reader = new SensorReader(FakeBoard.Config(SensorKind.Adc, Quantity.Value), new FakeBoard { Adc = _ => count });
        Assert.Equal(millivolts, FakeBoard.Measure(reader, 1)[0] * 1000, (double)within);
    }

    [Theory]
    [InlineData(SensorKind.Adc, 0, "value: the ADC is at the end of its range")]
    [InlineData(SensorKind.Adc, 4095, "value: the ADC is at the end of its range")]
    [InlineData(SensorKind.Adc, -1, "the ADC failed")]
    [InlineData(SensorKind.Chip, 128, "value: this chip has no thermometer")]
    public void A_conversion_that_measures_nothing_is_no_reading(SensorKind kind, int count, string fault)
    {
        var reader = new SensorReader(FakeBoard.Config(kind, Quantity.Value), new FakeBoard { Adc = _ => count });
        Assert.True(reader.Poll(0));
        Assert.Equal((Fixed.None, fault), (reader.Reading(0), reader.Fault));
    }

    [Fact]
    public void Hardware_that_throws_is_a_fault_until_it_works()
    {
        var board = new FakeBoard();
        var reader = new SensorReader(FakeBoard.Config(SensorKind.Chip, Quantity.Temperature), board);
        Assert.Equal([double.NaN], FakeBoard.Measure(reader, 1));
        Assert.Equal("the hardware reported an error", reader.Fault);
        board.Adc = channel => channel == 8 ? 122 : 0;
        Assert.Equal([50], FakeBoard.Measure(reader, 1));
        Assert.Null(reader.Fault);
    }

    [Theory]
    [InlineData(Chip.Esp32, new[] { 36, 37, 38, 39, 32, 33, 34, 35 })]
    [InlineData(Chip.Esp32S2, new[] { 1, 2, 3, 4, 5, 6, 7, 8, 9, 10 })]
    [InlineData(Chip.Esp32S3, new[] { 1, 2, 3, 4, 5, 6, 7, 8, 9, 10 })]
    [InlineData(Chip.Esp32C3, new[] { 0, 1, 2, 3, 4 })]
    [InlineData(Chip.Esp32C6, new[] { 0, 1, 2, 3, 4, 5, 6 })]
    [InlineData(Chip.Other, new int[0])]
    public void Each_adc1_pin_reads_its_channel_and_every_other_pin_is_refused(Chip chip, int[] pinsByChannel)
    {
        for (int pin = 0; pin < 60; pin++)
        {
            int read = -1;
            var board = new FakeBoard { Chip = chip, Adc = channel => read = channel };
            NodeConfig config = FakeBoard.Config(SensorKind.Adc, Quantity.Value);
            config.Sensor.Pin = pin;
            string? refusal = SensorRules.Problem(config) ?? SensorReader.Refusal(config, board);
            new SensorReader(config, board).Poll(0);
            Assert.Equal(Array.IndexOf(pinsByChannel, pin), read);
            Assert.Equal(read < 0, refusal?.Contains("Wi-Fi takes ADC2", StringComparison.Ordinal) ?? false);
        }
    }

    [Theory]
    [InlineData(Chip.Esp32, 21, "0 2 4-5 12-19 21-23 25-27 32-33")]
    [InlineData(Chip.Esp32S2, 8, "0-18 21 33-42 45")]
    [InlineData(Chip.Esp32S3, 8, "0-18 21 33-42 45-48")]
    [InlineData(Chip.Esp32C3, 6, "0-10")]
    [InlineData(Chip.Esp32C6, 6, "0-11 14-15 18-23")]
    public void I2c_has_default_pins_and_takes_only_free_outputs(Chip chip, int sda, string usable)
    {
        using var sensor = new FakeSht3x();
        var board = new FakeBoard { Chip = chip, Device = sensor };
        NodeConfig config = FakeBoard.Config(SensorKind.Sht3x, Quantity.Value);
        new SensorReader(config, board).Poll(0);
        Assert.Equal((sda, sda + 1, 0x44), board.Opened);

        int[][] ranges = [.. usable.Split(' ').Select(range => range.Split('-').Select(int.Parse).ToArray())];
        for (int pin = 0; pin <= 56; pin++)
        {
            config.Sensor.SclPin = pin;
            Assert.Equal(pin != sda && ranges.Any(r => pin >= r[0] && pin <= r[^1]), SensorReader.Refusal(config, board) is null);
        }
    }

    [Theory]
    [InlineData(Chip.Esp32, SensorKind.External, "a board cannot read")]
    [InlineData(Chip.Host, SensorKind.Bme280, "bme280 needs a board")]
    [InlineData(Chip.Esp32C3, SensorKind.Chip, "only the classic ESP32")]
    [InlineData(Chip.Other, SensorKind.Sht3x, "sda and scl")]
    public void What_the_hardware_lacks_is_refused_and_never_touched(Chip chip, SensorKind kind, string reason)
    {
        var board = new FakeBoard { Chip = chip };
        var reader = new SensorReader(FakeBoard.Config(kind, Quantity.Value), board);
        Assert.False(reader.Poll(0));
        Assert.StartsWith(reason, reader.Fault, StringComparison.Ordinal);
        Assert.Equal((Fixed.None, 0), (reader.Reading(0), board.Transfers));
    }

    [Theory]
    [InlineData(SensorKind.Adc, "Value")]
    [InlineData(SensorKind.Chip, "Value Temperature")]
    [InlineData(SensorKind.Sht3x, "Value Temperature Humidity")]
    [InlineData(SensorKind.Bmp280, "Value Temperature Pressure")]
    [InlineData(SensorKind.Bme280, "Value Temperature Humidity Pressure")]
    [InlineData(SensorKind.Ds18b20, "Value Temperature")]
    [InlineData(SensorKind.Sht4x, "Value Temperature Humidity")]
    [InlineData(SensorKind.Aht20, "Value Temperature Humidity")]
    [InlineData(SensorKind.Scd4x, "Value Temperature Humidity Co2")]
    [InlineData(SensorKind.Bh1750, "Value Illuminance")]
    [InlineData(SensorKind.Generated, "Value Temperature Humidity Pressure Co2 Illuminance")]
    public void Each_sensor_offers_its_own_quantities(SensorKind kind, string expected) => Assert.Equal(
        "None " + expected,
        string.Join(' ', Enum.GetValues<Quantity>().Where(q => SensorRules.Problem(FakeBoard.Config(kind, q)) is null)));

    [Fact]
    public void One_channels_fault_leaves_the_others_and_a_relayed_channel_is_no_fault()
    {
        long second = Fixed.None;
        NodeConfig config = FakeBoard.Config(SensorKind.External, Quantity.None, Quantity.Humidity, Quantity.Value);
        config.Channels[1].Maximum = 100 * Fixed.One;
        var reader = new SensorReader(config, new FakeBoard { Chip = Chip.Host, External = c => c == 1 ? second : Fixed.One });

        Assert.Equal([double.NaN, double.NaN, 1], FakeBoard.Measure(reader, 3));
        Assert.Equal("humidity: the file is missing", reader.Fault);
        second = 101 * Fixed.One;
        Assert.True(reader.Poll(1000));
        Assert.Equal("humidity: out of range", reader.Fault);
        second = 40 * Fixed.One;
        Assert.Equal([double.NaN, 40, 1], FakeBoard.Measure(reader, 3));
        Assert.Null(reader.Fault);
        Assert.False(reader.Poll(3000));
    }

    [Fact]
    public void With_no_sensor_there_is_no_reading_no_fault_and_no_work()
    {
        var reader = new SensorReader(FakeBoard.Config(SensorKind.None, Quantity.Value), null);
        Assert.False(reader.Poll(0));
        Assert.Equal((Fixed.None, null, long.MaxValue), (reader.Reading(0), reader.Fault, reader.NextPollMs));
    }

    [Fact]
    public void A_generated_sensor_gives_each_quantity_a_fitting_level()
    {
        NodeConfig config = FakeBoard.Config(
            SensorKind.Generated, Quantity.Value, Quantity.Humidity, Quantity.Pressure, Quantity.Co2, Quantity.Illuminance);
        double[] values = FakeBoard.Measure(new SensorReader(config, null), 5);
        Assert.Equal(new GeneratedSignal("node", 0, config.Sensor.Level, config.Sensor.Swing).At(0) / 1e6, values[0]);
        Assert.InRange(values[1], 42, 58);
        Assert.InRange(values[2], 101_275, 101_375);
        Assert.InRange(values[3], 500, 700);
        Assert.InRange(values[4], 200, 400);
    }

    [Fact]
    public void Measuring_allocates_nothing()
    {
        var board = new FakeBoard { Adc = _ => 2000 };
        foreach (SensorKind kind in new[] { SensorKind.Generated, SensorKind.Adc })
        {
            var reader = new SensorReader(FakeBoard.Config(kind, Quantity.Value), board);
            reader.Poll(0);
            long before = GC.GetAllocatedBytesForCurrentThread();
            for (int second = 1; second < 100; second++)
            {
                reader.Poll(second * 1000);
            }

            Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        }
    }
}
