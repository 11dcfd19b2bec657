using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Sensors;

namespace ConsensusNode.Core.Tests.Sensors;

public class I2cFaultTests
{
    private static SensorReader Reader(FakeBoard board) => new(FakeBoard.Config(SensorKind.Bme280, Quantity.Value), board);

    [Theory]
    [InlineData(new int[0], "no answer on I2C at any address: check the wiring")]
    [InlineData(new[] { 0x08, 0x44 }, "no answer on I2C from the bme280; devices at 0x08 0x44")]
    [InlineData(
        new[] { 0x20, 0x21, 0x22, 0x2A, 0x2B, 0x2C, 0x2D, 0x2E },
        "no answer on I2C from the bme280; devices at 0x20 0x21 0x22 0x2A 0x2B 0x2C ...")]
    public void A_silent_sensors_fault_lists_the_addresses_that_answer(int[] addresses, string fault)
    {
        SensorReader reader = Reader(new FakeBoard { Bystanders = addresses });
        reader.Poll(0);
        Assert.Equal(fault, reader.Fault);
        Assert.InRange(reader.Fault.Length, 1, 80);
    }

    [Fact]
    public void A_device_that_answers_a_read_is_not_written_to()
    {
        using var other = new FakeAht20();
        SensorReader reader = Reader(new FakeBoard { Device = other });
        reader.Poll(0);
        Assert.Equal(("no answer on I2C from the bme280; devices at 0x38", 0), (reader.Fault, other.Command.Length));
    }

    [Fact]
    public void The_list_follows_the_bus_within_half_a_minute()
    {
        var board = new FakeBoard();
        SensorReader reader = Reader(board);
        reader.Poll(0);
        board.Bystanders = [0x62];
        Assert.Equal(32_000, Enumerable.Range(1, 60).Select(second => second * 1000).First(ms => reader.Poll(ms)));
        Assert.EndsWith("devices at 0x62", reader.Fault, StringComparison.Ordinal);
    }

    [Fact]
    public void A_bus_that_is_held_low_costs_one_timeout_a_measurement()
    {
        using var sensor = new FakeBmx280();
        var board = new FakeBoard { Device = sensor, BusHeldLow = true };
        SensorReader reader = Reader(board);
        FakeBoard.Measure(reader, 1);
        Assert.Equal(1, board.Transfers);
        Assert.StartsWith("the I2C bus is held low", reader.Fault, StringComparison.Ordinal);

        board.BusHeldLow = false;
        Assert.Equal(25.08, FakeBoard.Measure(reader, 1)[0], 0.01);
    }

    [Theory]
    [InlineData(SensorKind.Sht4x, 0x46, null)]
    [InlineData(SensorKind.Sht3x, 0x46, "address must be 0x44 or 0x45 (sht3x)")]
    [InlineData(SensorKind.Bh1750, 0x5C, null)]
    [InlineData(SensorKind.Aht20, 0x39, "address must be 0x38 (aht20)")]
    public void An_address_must_be_one_that_the_sensor_can_have(SensorKind kind, int address, string? problem)
    {
        NodeConfig config = FakeBoard.Config(kind, Quantity.Value);
        config.Sensor.Address = address;
        Assert.Equal(problem, SensorRules.Problem(config));
    }
}
