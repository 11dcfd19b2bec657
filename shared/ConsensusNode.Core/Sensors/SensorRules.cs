using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Numbers;

namespace ConsensusNode.Core.Sensors;

/// <summary>
/// What a sensor's configuration must satisfy on any hardware. The planner and the node apply these same rules.
/// </summary>
public static class SensorRules
{
    public const int MaxIntervalMs = 3_600_000;
    public const int MaxSamples = 64;

    internal const string AdcPinRule =
        "pin must be on ADC1, as Wi-Fi takes ADC2: GPIO 32-39 (ESP32), 1-10 (S2, S3), 0-4 (C3), 0-6 (C6)";

    private const int MinHardwareIntervalMs = 100;

    // Made afresh for each use, which is seldom: kept, they would hold some 700 bytes of a board's heap.
    internal static string[] KindNames => new[]
    {
        "none", "generated", "adc", "sht3x", "bmp280", "bme280", "chip", "external",
        "ds18b20", "sht4x", "aht20", "scd4x", "bh1750",
    };

    internal static string[] QuantityNames =>
        new[] { "none", "value", "temperature", "humidity", "pressure", "co2", "illuminance" };

    /// <summary>
    /// Why no node could read this sensor, or null. The configuration must have passed <see cref="ConfigRules"/>.
    /// </summary>
    public static string Problem(NodeConfig config)
    {
        SensorConfig sensor = config.Sensor;
        for (int i = 0; i < config.Channels.Length; i++)
        {
            string problem = ChannelProblem(config.Channels[i], sensor.Kind);
            if (problem != null)
            {
                return "channel " + config.Channels[i].Name + ": " + problem;
            }
        }

        return Outside(sensor.IntervalMs, IsHardware(sensor.Kind) ? MinHardwareIntervalMs : 1, MaxIntervalMs)
                ? "sensor interval must be from 100ms (1ms if generated or external) to 1h"
            : TooLarge(sensor.Level) || Outside(sensor.Swing, 0, Fixed.Limit) ? "level must be within 1e9, and swing 0 to 1e9"
            : Outside(sensor.Samples, 1, MaxSamples) ? "samples must be from 1 to 64"
            : sensor.Kind == SensorKind.Adc ? AdcProblem(sensor)
            : sensor.Kind == SensorKind.Ds18b20 && NoGpio(sensor.Pin) ? "pin must be a GPIO"
            : IsI2c(sensor.Kind) ? I2cProblem(sensor)
            : null;
    }

    /// <summary>Whether a channel can take this quantity from this kind of sensor.</summary>
    public static bool Measures(SensorKind kind, Quantity quantity) => !IsHardware(kind) || quantity switch
    {
        Quantity.Temperature => kind is not (SensorKind.Adc or SensorKind.Bh1750),
        Quantity.Humidity =>
            kind is SensorKind.Sht3x or SensorKind.Bme280 or SensorKind.Sht4x or SensorKind.Aht20 or SensorKind.Scd4x,
        Quantity.Pressure => kind is SensorKind.Bmp280 or SensorKind.Bme280,
        Quantity.Co2 => kind == SensorKind.Scd4x,
        Quantity.Illuminance => kind == SensorKind.Bh1750,
        _ => true,
    };

    internal static bool IsHardware(SensorKind kind) => kind >= SensorKind.Adc && kind != SensorKind.External;

    internal static bool IsI2c(SensorKind kind) => I2cAddresses(kind) != null;

    /// <summary>The addresses that a kind of sensor can have, the usual one first; null if it is not on I2C.</summary>
    internal static byte[] I2cAddresses(SensorKind kind) => kind switch
    {
        SensorKind.Sht3x => new byte[] { 0x44, 0x45 },
        SensorKind.Sht4x => new byte[] { 0x44, 0x45, 0x46 },
        SensorKind.Bmp280 or SensorKind.Bme280 => new byte[] { 0x76, 0x77 },
        SensorKind.Aht20 => new byte[] { 0x38 },
        SensorKind.Scd4x => new byte[] { 0x62 },
        SensorKind.Bh1750 => new byte[] { 0x23, 0x5C },
        _ => null,
    };

    internal static string Hex(int address) => "0x" + address.ToString("X2");

    internal static bool Outside(long value, long minimum, long maximum) => value < minimum || value > maximum;

    private static string ChannelProblem(ChannelConfig channel, SensorKind kind) =>
        !Measures(kind, channel.Quantity) ? KindNames[(int)kind] + " does not measure " + QuantityNames[(int)channel.Quantity]
        : TooLarge(channel.Scale) || TooLarge(channel.Offset) || TooLarge(channel.Minimum) || TooLarge(channel.Maximum)
            ? "scale, offset and range must be within 1e9"
        : channel.Scale == 0 ? "scale must not be 0"
        : channel.Minimum >= channel.Maximum ? "min must be below max"
        : Outside(channel.Spike, 0, Fixed.Limit) ? "spike must be from 0 to 1e9"
        : Outside(channel.SmoothingMs, 0, MaxIntervalMs) ? "smoothing must be from 0 to 1h"
        : null;

    private static string AdcProblem(SensorConfig sensor) =>
        Outside(sensor.Pin, SensorConfig.Default, 10) && Outside(sensor.Pin, 32, 39) ? AdcPinRule : null;

    private static string I2cProblem(SensorConfig sensor)
    {
        bool known = sensor.Address == SensorConfig.Default;
        string choices = null;
        foreach (byte address in I2cAddresses(sensor.Kind))
        {
            known |= address == sensor.Address;
            choices = (choices == null ? "" : choices + " or ") + Hex(address);
        }

        return !known ? "address must be " + choices + " (" + KindNames[(int)sensor.Kind] + ")"
            : NoGpio(sensor.SdaPin) || NoGpio(sensor.SclPin) || (sensor.SdaPin >= 0 && sensor.SdaPin == sensor.SclPin)
                ? "sda and scl must be two different GPIOs"
            : null;
    }

    private static bool NoGpio(int pin) => Outside(pin, SensorConfig.Default, Pins.Highest);

    private static bool TooLarge(long value) => Outside(value, -Fixed.Limit, Fixed.Limit);
}
