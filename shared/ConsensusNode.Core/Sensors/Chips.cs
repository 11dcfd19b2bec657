namespace ConsensusNode.Core.Sensors;

/// <summary>
/// Decides which chip a board has. The runtime tells a program only the name of its build, so the first choice is the chip
/// that was found when the board was flashed.
/// </summary>
internal static class Chips
{
    /// <summary>Tells a board its chip, and returns the name to report; null for hardware that is no such board.</summary>
    /// <param name="recorded">Espressif's name for the chip, such as "ESP32-C3"; null if none was recorded.</param>
    public static string Identify(ISensorHardware hardware, string recorded)
    {
        if (hardware is not IBoardSensors board)
        {
            return null;
        }

        Chip chip = recorded == null ? OfTarget(board.TargetName) : Named(recorded);
        board.SetChip(chip);
        return recorded ?? Name(chip) ?? board.TargetName;
    }

    /// <summary>Espressif's name for a chip; null for a host, or a chip that is not known here.</summary>
    public static string Name(Chip chip) => chip switch
    {
        Chip.Esp32 => "ESP32",
        Chip.Esp32S2 => "ESP32-S2",
        Chip.Esp32S3 => "ESP32-S3",
        Chip.Esp32C3 => "ESP32-C3",
        Chip.Esp32C6 => "ESP32-C6",
        _ => null,
    };

    public static Chip Named(string name)
    {
        Chip chip = Chip.Esp32;
        while (chip < Chip.Other && Name(chip) != name)
        {
            chip++;
        }

        return chip;
    }

    /// <summary>A name that says nothing certain gives <see cref="Chip.Other"/>, since a wrong guess means wrong pins.</summary>
    public static Chip OfTarget(string target)
    {
        // Underscores mark the ends of words, so that ESP32_P4_REV_LESS3 is not taken for an S3.
        string name = "_" + target + "_";
        return name.Contains("_S3_") || name.Contains("AtomS3") ? Chip.Esp32S3
            : name.Contains("_S2_") || name.Contains("KALUGA") ? Chip.Esp32S2
            : name.Contains("_C3_") || name.Contains("ESP32C3") ? Chip.Esp32C3
            : name.Contains("_C6_") ? Chip.Esp32C6
            : IsClassic(name) ? Chip.Esp32
            : Chip.Other;
    }

    // Every later series is a letter and a digit straight after "_ESP32_", as in C5 or P4.
    private static bool IsClassic(string name)
    {
        const int seriesDigit = 8;
        return name.Contains("_ESP32_")
            ? name.Length <= seriesDigit || name[seriesDigit] is < '0' or > '9'
            : name.Contains("WROVER") || name.Contains("TWatch202") || name.Contains("M5StickC") || name.Contains("_M5Stack_")
                || name.Contains("_M5Core_") || name.Contains("_M5Core2_");
    }
}
