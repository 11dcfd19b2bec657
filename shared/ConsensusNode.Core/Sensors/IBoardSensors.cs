namespace ConsensusNode.Core.Sensors;

/// <summary>What a board's runtime adds to <see cref="ISensorHardware"/>. Hardware without it has no 1-Wire bus.</summary>
public interface IBoardSensors : ISensorHardware
{
    /// <summary>The name of the runtime's build, such as ESP32_PSRAM_REV3 or AtomS3.</summary>
    string TargetName { get; }

    /// <summary>Whether the runtime is using PSRAM, which takes some GPIOs.</summary>
    bool HasPsram { get; }

    bool HasOneWire { get; }

    /// <summary>Whether the last I2C transfer waited in vain for the bus, which blocks the board for up to a second.</summary>
    bool I2cTimedOut { get; }

    /// <summary>Takes the core's decision, for <see cref="ISensorHardware.Chip"/> to give from now on.</summary>
    void SetChip(Chip chip);

    /// <summary>Puts the 1-Wire bus on a GPIO, releasing the previous one. Called again after any failure.</summary>
    void OpenOneWire(int pin);

    /// <summary>Sends a reset pulse. True if a device answered it.</summary>
    bool ResetOneWire();

    /// <summary>Sends a byte and returns what the bus carried meanwhile, so sending 0xFF reads one.</summary>
    int TouchOneWire(int value);
}
