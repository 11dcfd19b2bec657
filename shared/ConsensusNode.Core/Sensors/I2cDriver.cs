using ConsensusNode.Core.Configuration;

namespace ConsensusNode.Core.Sensors;

/// <summary>
/// A sensor on the I2C bus. With no address given, it tries each that the sensor can have and keeps the one that answers.
/// When the sensor is silent, the fault says which addresses are not.
/// </summary>
internal abstract class I2cDriver : Driver
{
    // The standard reserves the addresses outside these.
    private const int LowestAddress = 0x08;
    private const int HighestAddress = 0x77;

    // As many as fit in the 80 characters that a state message gives a fault.
    private const int MostListed = 6;
    private const int ScanSpacingMs = 30_000;
    private const string StuckBus = "the I2C bus is held low: look for a short, or a sensor without power";

    private readonly SensorConfig _sensor;
    private readonly ISensorHardware _hardware;
    private int _address;
    private bool _open;
    private long _nextScanMs;
    private string _scanned;

    protected I2cDriver(SensorConfig sensor, ISensorHardware hardware)
    {
        _sensor = sensor;
        _hardware = hardware;
        _address = sensor.Address;
    }

    private bool TimedOut => _hardware is IBoardSensors { I2cTimedOut: true };

    /// <summary>False, without touching the bus, once this measurement has a fault.</summary>
    protected bool Transfer(byte[] write, byte[] read)
    {
        if (Fault != null)
        {
            return false;
        }

        if (_address == SensorConfig.Default ? Search(write, read) : TransferAt(_address, write, read))
        {
            _scanned = null;
            return true;
        }

        if (!TimedOut && NowMs >= _nextScanMs)
        {
            _nextScanMs = NowMs + ScanSpacingMs;
            _scanned = Scan();
        }

        Fault = TimedOut ? StuckBus : _scanned ?? "no answer on I2C: check the wiring";
        return false;
    }

    /// <summary>Sends a command of one byte, or of two if it is above 0xFF.</summary>
    protected void Send(int command) =>
        Transfer(command > 0xFF ? new[] { (byte)(command >> 8), (byte)command } : new[] { (byte)command }, null);

    /// <summary>Checks the CRC that follows some bytes: Sensirion's and Aosong's, x⁸ + x⁵ + x⁴ + 1 from 0xFF.</summary>
    protected void CheckCrc(byte[] bytes, int start, int count)
    {
        int remainder = 0xFF;
        for (int i = start; i < start + count; i++)
        {
            remainder ^= bytes[i];
            for (int bit = 0; bit < 8; bit++)
            {
                remainder = (remainder << 1) ^ (remainder >= 0x80 ? 0x131 : 0);
            }
        }

        if (remainder != bytes[start + count])
        {
            Fault ??= BadCrc;
        }
    }

    private bool Search(byte[] write, byte[] read)
    {
        foreach (byte address in SensorRules.I2cAddresses(_sensor.Kind))
        {
            if (TransferAt(address, write, read))
            {
                _address = address;
                return true;
            }

            if (TimedOut)
            {
                break;
            }
        }

        return false;
    }

    private bool TransferAt(int address, byte[] write, byte[] read)
    {
        if (!_open)
        {
            _hardware.OpenI2c(Pins.Sda(_hardware.Chip, _sensor), Pins.Scl(_hardware.Chip, _sensor), address);
        }

        // Cleared first, so that a transfer that throws also has the bus reopened.
        _open = false;
        _open = _hardware.Transfer(write, read);
        return _open;
    }

    // The runtime cannot send an address alone. Reading changes nothing, but Sensirion's chips refuse a read while they have
    // no data, so a silent address is also offered a zero. A missing acknowledgement is quick; a timeout ends the scan.
    private string Scan()
    {
        byte[] zero = new byte[1];
        byte[] ignored = new byte[1];
        string found = "";
        int count = 0;
        for (int address = LowestAddress; address <= HighestAddress && count <= MostListed && !TimedOut; address++)
        {
            if (TransferAt(address, null, ignored) || (!TimedOut && _hardware.Transfer(zero, null)))
            {
                found += count++ < MostListed ? " " + SensorRules.Hex(address) : " ...";
            }

            _open = false;
        }

        return TimedOut ? null
            : count == 0 ? "no answer on I2C at any address: check the wiring"
            : "no answer on I2C from the " + SensorRules.KindNames[(int)_sensor.Kind] + "; devices at" + found;
    }
}
