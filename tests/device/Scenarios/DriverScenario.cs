#nullable disable
using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Numbers;
using ConsensusNode.Core.Sensors;

namespace ConsensusNode.Scenarios;

/// <summary>
/// Each driver on its datasheet's example, unplugged, replugged, and then on registers that decay into garbage.
/// </summary>
internal static class DriverScenario
{
    // Longer than any sensor takes.
    private const int IntervalMs = 10_000;

    public static void Run(Transcript transcript)
    {
        Run(transcript, SensorKind.Sht3x, Quantity.Temperature, Quantity.Humidity);
        Run(transcript, SensorKind.Bmp280, Quantity.Temperature, Quantity.Pressure);
        Run(transcript, SensorKind.Bme280, Quantity.Humidity, Quantity.Pressure);
        Run(transcript, SensorKind.Sht4x, Quantity.Temperature, Quantity.Humidity);
        Run(transcript, SensorKind.Scd4x, Quantity.Co2, Quantity.Temperature);
        Run(transcript, SensorKind.Aht20, Quantity.Temperature, Quantity.Humidity);
        Run(transcript, SensorKind.Bh1750, Quantity.Illuminance, Quantity.Value);
        Run(transcript, SensorKind.Ds18b20, Quantity.Temperature, Quantity.Value);
        Run(transcript, SensorKind.Adc, Quantity.Value, Quantity.Value);
        Run(transcript, SensorKind.Chip, Quantity.Temperature, Quantity.None);
        Run(transcript, SensorKind.Generated, Quantity.Value, Quantity.Pressure);

        var config = new NodeConfig { Channels = new[] { new ChannelConfig { Name = "first" }, new ChannelConfig() } };
        config.Sensor.Kind = SensorKind.Bh1750;
        config.Sensor.Address = 0x5C;
        config.Sensor.IntervalMs = IntervalMs;
        transcript.Line("a wrong address: " + Measure(new SensorReader(config, new RegisterBoard())));
    }

    private static void Run(Transcript transcript, SensorKind kind, Quantity first, Quantity second)
    {
        var plain = new ChannelConfig { Name = "first", Quantity = first };
        var filtered = new ChannelConfig { Name = "second", Quantity = second };
        var config = new NodeConfig { Name = "node", Channels = new[] { plain, filtered } };
        config.Sensor.Kind = kind;
        config.Sensor.IntervalMs = IntervalMs;
        var board = new RegisterBoard();
        var reader = new SensorReader(config, board);
        for (int i = 0; i < 3; i++)
        {
            board.Unplugged = i == 1;
            transcript.Line(reader.Kind + (board.Unplugged ? " unplugged: " : ": ") + Measure(reader));
        }

        filtered.Scale = -1_234_567;
        filtered.Offset = 3 * Fixed.One;
        filtered.Spike = 2000 * Fixed.One;
        filtered.SmoothingMs = 5000;
        reader = new SensorReader(config, board);
        var dice = new Dice();
        for (int i = 0; i < 200; i++)
        {
            int register = i < 100 || dice.Percent(80) ? RegisterBoard.Data + dice.Below(8)
                : dice.Percent(30) ? RegisterBoard.HumidityCalibration + dice.Below(7)
                : RegisterBoard.Calibration + dice.Below(26);
            board.Registers[register] = (byte)dice.Below(256);
            board.Sht3xReply[2] = (byte)(dice.Percent(50) ? 0x92 : dice.Below(256));
            board.Bh1750Reply[i % 2] = (byte)dice.Below(256);
            board.AdcCount = dice.Below(dice.Percent(50) ? 256 : 4200);
            transcript.Fold(Measure(reader));
        }

        transcript.Checkpoint(reader.Kind + " on 200 random measurements");
    }

    private static string Measure(SensorReader reader)
    {
        // One measurement is over once the next poll is a whole interval after its start.
        long nextMs = reader.NextPollMs + IntervalMs;
        while (reader.NextPollMs < nextMs)
        {
            reader.Poll(reader.NextPollMs);
        }

        return Transcript.Number(reader.Reading(0)) + " " + Transcript.Number(reader.Reading(1)) + " " + (reader.Fault ?? "ok");
    }
}
