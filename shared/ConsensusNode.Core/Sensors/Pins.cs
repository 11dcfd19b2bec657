using ConsensusNode.Core.Configuration;

namespace ConsensusNode.Core.Sensors;

/// <summary>What each chip's GPIOs can do.</summary>
internal static class Pins
{
    /// <summary>No ESP32 has a GPIO above this.</summary>
    public const int Highest = 56;

    public static int Sda(Chip chip, SensorConfig sensor) => sensor.SdaPin >= 0 ? sensor.SdaPin : DefaultSda(chip);

    public static int Scl(Chip chip, SensorConfig sensor) => sensor.SclPin >= 0 ? sensor.SclPin : DefaultSda(chip) + 1;

    /// <summary>The GPIO of an ADC or a DS18B20.</summary>
    public static int Data(Chip chip, SensorConfig sensor) =>
        sensor.Pin >= 0 ? sensor.Pin : chip == Chip.Esp32 && sensor.Kind == SensorKind.Adc ? 34 : 4;

    /// <summary>Whether an output may drive this GPIO: the chip allows it, and the sensor is not wired to it.</summary>
    public static bool IsFree(ISensorHardware hardware, SensorConfig sensor, int pin)
    {
        Chip chip = hardware.Chip;
        bool taken = SensorRules.IsI2c(sensor.Kind) ? pin == Sda(chip, sensor) || pin == Scl(chip, sensor)
            : sensor.Kind is SensorKind.Adc or SensorKind.Ds18b20 && pin == Data(chip, sensor);
        return !taken && CanDrive(hardware, pin);
    }

    /// <summary>The ADC1 channel of the sensor's GPIO, or -1. ADC2 is left out because Wi-Fi takes it.</summary>
    public static int AdcChannel(Chip chip, SensorConfig sensor)
    {
        int pin = Data(chip, sensor);
        return chip switch
        {
            // Channels 0 to 3 are GPIOs 36 to 39, and channels 4 to 7 are GPIOs 32 to 35.
            Chip.Esp32 when pin >= 32 && pin <= 39 => (pin - 32) ^ 4,
            Chip.Esp32S2 or Chip.Esp32S3 when pin <= 10 => pin - 1,
            Chip.Esp32C3 when pin <= 4 => pin,
            Chip.Esp32C6 when pin <= 6 => pin,
            _ => -1,
        };
    }

    /// <summary>Whether the chip can drive this GPIO, and this board's PSRAM is not on it.</summary>
    public static bool CanDrive(ISensorHardware hardware, int pin)
    {
        Chip chip = hardware.Chip;
        bool psramPin = chip == Chip.Esp32 ? pin is 16 or 17 : chip == Chip.Esp32S3 && pin is >= 33 and <= 37;
        return CanDriveI2c(chip, pin) && !(psramPin && hardware is IBoardSensors { HasPsram: true });
    }

    /// <summary>False for a GPIO that is missing, is an input only, or carries the flash, USB or the serial port.</summary>
    public static bool CanDriveI2c(Chip chip, int pin)
    {
        // Bit n stands for GPIO n.
        long usable = chip switch
        {
            Chip.Esp32 => 0x3_0EEF_F035,                    // 0, 2, 4, 5, 12-19, 21-23, 25-27, 32, 33
            Chip.Esp32S2 => 0x27FE_0027_FFFF,               // 0-18, 21, 33-42, 45
            Chip.Esp32S3 => 0x1_E7FE_0027_FFFF,             // 0-18, 21, 33-42, 45-48
            Chip.Esp32C3 => 0x7FF,                          // 0-10
            Chip.Esp32C6 => 0xFC_CFFF,                      // 0-11, 14, 15, 18-23
            _ => long.MaxValue,
        };
        return pin >= 0 && pin <= Highest && ((usable >> pin) & 1) != 0;
    }

    // The clock's default is the next pin up, so on an unknown chip neither has one.
    private static int DefaultSda(Chip chip) => chip == Chip.Esp32 ? 21 : chip <= Chip.Esp32S3 ? 8 : chip == Chip.Other ? -2 : 6;
}
