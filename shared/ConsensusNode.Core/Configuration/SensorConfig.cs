using ConsensusNode.Core.Numbers;

namespace ConsensusNode.Core.Configuration;

public enum SensorKind
{
    /// <summary>No sensor: the node relays.</summary>
    None,
    Generated,
    Adc,
    Sht3x,
    Bmp280,
    Bme280,

    /// <summary>The microcontroller's own temperature.</summary>
    Chip,

    /// <summary>Supplied by the computer that hosts the node: a recording, a file or an MQTT topic. A board refuses it.</summary>
    External,
    Ds18b20,
    Sht4x,

    /// <summary>Also the DHT20, which is an AHT20 in a case.</summary>
    Aht20,
    Scd4x,
    Bh1750,
}

/// <summary>One output of a sensor.</summary>
public enum Quantity
{
    None,

    /// <summary>The sensor's main output: volts, CO₂, illuminance, a generated or external value, else the temperature.</summary>
    Value,

    /// <summary>°C.</summary>
    Temperature,

    /// <summary>Relative humidity, %.</summary>
    Humidity,

    /// <summary>Pa.</summary>
    Pressure,

    /// <summary>Carbon dioxide, ppm.</summary>
    Co2,

    /// <summary>lx.</summary>
    Illuminance,
}

/// <summary>Which sensor a node has, and where it is wired.</summary>
public sealed class SensorConfig
{
    /// <summary>A pin or an address that is left to the sensor's or the board's default.</summary>
    public const int Default = -1;

    public SensorKind Kind;

    /// <summary>The time between measurements.</summary>
    public int IntervalMs = 1000;

    /// <summary>The I2C address.</summary>
    public int Address = Default;
    public int SdaPin = Default;
    public int SclPin = Default;

    /// <summary>The GPIO of an ADC or a DS18B20.</summary>
    public int Pin = Default;

    /// <summary>How many ADC conversions make one measurement.</summary>
    public int Samples = 16;

    /// <summary>A generated signal wanders about this level, in <see cref="Fixed"/> format...</summary>
    public long Level = 21 * Fixed.One;

    /// <summary>...by up to this much; zero holds it constant.</summary>
    public long Swing = 2 * Fixed.One;
}
