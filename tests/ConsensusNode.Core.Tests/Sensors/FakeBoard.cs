using System.Device.I2c;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Numbers;
using ConsensusNode.Core.Sensors;

namespace ConsensusNode.Core.Tests.Sensors;

/// <summary>A board with an I2C device, which is the same object that Iot.Device.Bindings' drivers take.</summary>
internal sealed class FakeBoard : IBoardSensors
{
    public Chip Chip { get; set; } = Chip.Esp32;

    public string TargetName { get; init; } = "ESP32_REV3";

    public bool HasPsram { get; init; }

    public bool HasOneWire { get; init; } = true;

    /// <summary>While it is set, every transfer times out.</summary>
    public bool BusHeldLow { get; set; }

    public bool I2cTimedOut { get; private set; }

    /// <summary>Addresses at which other devices acknowledge a write, but not a read, as Sensirion's do when idle.</summary>
    public int[] Bystanders { get; set; } = [];

    /// <summary>Null while it is unplugged.</summary>
    public FakeDs18b20? Thermometer { get; set; }

    public int OneWirePin { get; private set; } = -1;

    /// <summary>Null while it is unplugged.</summary>
    public I2cDevice? Device { get; set; }

    public (int Sda, int Scl, int Address) Opened { get; private set; }

    public int Transfers { get; private set; }

    /// <summary>The number of a transfer that is not acknowledged.</summary>
    public int FailingTransfer { get; set; } = -1;

    public Func<int, int> Adc { get; set; } = _ => throw new InvalidOperationException("No ADC.");

    public Func<int, long> External { get; set; } = _ => Fixed.None;

    public static NodeConfig Config(SensorKind kind, params Quantity[] quantities) => new()
    {
        Name = "node",
        Channels = [.. quantities.Select(q => new ChannelConfig { Name = q.ToString().ToLowerInvariant(), Quantity = q })],
        Links = [],
        Sensor = new SensorConfig { Kind = kind },
    };

    /// <summary>Polls through one whole measurement, and returns the readings; NaN where there is none.</summary>
    public static double[] Measure(SensorReader reader, int channels)
    {
        do
        {
            reader.Poll(reader.NextPollMs);
        }
        while (reader.IsMeasuring);

        return [.. Enumerable.Range(0, channels).Select(channel => Common.FixedPoint.ToDouble(reader.Reading(channel)))];
    }

    public void OpenI2c(int sdaPin, int sclPin, int address) => Opened = (sdaPin, sclPin, address);

    public bool Transfer(byte[]? write, byte[]? read)
    {
        I2cTimedOut = BusHeldLow;
        if (Transfers++ == FailingTransfer || BusHeldLow)
        {
            return false;
        }

        if (Device?.ConnectionSettings.DeviceAddress != Opened.Address)
        {
            return read is null && Bystanders.Contains(Opened.Address);
        }

        try
        {
            Device.WriteRead(write, read);
            return true;
        }
        catch (IOException)
        {
            return false;
        }
    }

    public void SetChip(Chip chip) => Chip = chip;

    public void OpenOneWire(int pin) => OneWirePin = pin;

    public bool ResetOneWire() => Thermometer?.Reset() ?? false;

    public int TouchOneWire(int value) => Thermometer?.Touch(value) ?? value;

    public int ReadAdc(int channel) => Adc(channel);

    public long ReadExternal(int channel, out string fault)
    {
        fault = "the file is missing";
        return External(channel);
    }
}
