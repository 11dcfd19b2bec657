using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Numbers;

namespace ConsensusNode.Core.Sensors;

/// <summary>Maxim's DS18B20, alone on its 1-Wire bus and with a supply of its own.</summary>
internal sealed class Ds18b20Driver : Driver
{
    private const int SkipRom = 0xCC;
    private const int Convert = 0x44;
    private const int ReadScratchpad = 0xBE;

    // 750 ms at most.
    private const int ConversionMs = 800;

    // The scratchpad's bytes: the temperature (0 and 1), the resolution, a remainder, and the CRC (8).
    private const int ConfigurationByte = 4;
    private const int RemainderByte = 6;
    private const int CountsPerDegree = 16;

    // The register holds 85 °C, with a good CRC, from power-on until the first conversion. Maxim's chips mark each conversion
    // in the remainder: 16 less the fraction. Copies leave it as it was, so their 85 counts only next to a reading near it.
    private const int PowerOnCounts = 85 * CountsPerDegree;
    private const int PowerOnRemainder = 0x0C;
    private const int GradualCounts = 5 * CountsPerDegree;

    private readonly IBoardSensors _board;
    private readonly int _pin;
    private readonly byte[] _scratchpad = new byte[9];
    private bool _open;
    private bool _marksConversions;
    private int _counts;

    public Ds18b20Driver(SensorConfig sensor, IBoardSensors board)
    {
        _board = board;
        _pin = Pins.Data(board.Chip, sensor);
    }

    public override int Step(int step)
    {
        if (!_open)
        {
            _board.OpenOneWire(_pin);
        }

        // Cleared first, so that a call that throws also has the bus reopened.
        _open = false;
        _open = _board.ResetOneWire();
        if (!_open)
        {
            // The next sensor on this wire may be another.
            _counts = 0;
            _marksConversions = false;
            Fault = "no answer on 1-Wire: check the wiring and the pull-up";
            return Done;
        }

        // A command that the bus garbled would leave the last conversion to be read again.
        int command = step == 0 ? Convert : ReadScratchpad;
        if (_board.TouchOneWire(SkipRom) != SkipRom || _board.TouchOneWire(command) != command)
        {
            Fault = "the 1-Wire bus is held low: look for a short, and check the pull-up";
        }
        else if (step > 0)
        {
            Fetch();
        }

        return step == 0 ? ConversionMs : Done;
    }

    public override long Output(int channel, Quantity quantity) => Rated(_counts * Fixed.One / CountsPerDegree, -55, 125);

    private void Fetch()
    {
        // x⁸ + x⁵ + x⁴ + 1, lowest bit first. Over the data and their CRC it leaves nothing.
        int remainder = 0;
        for (int i = 0; i < _scratchpad.Length; i++)
        {
            _scratchpad[i] = (byte)_board.TouchOneWire(0xFF);
            remainder ^= _scratchpad[i];
            for (int bit = 0; bit < 8; bit++)
            {
                remainder = (remainder >> 1) ^ ((remainder & 1) * 0x8C);
            }
        }

        // The configuration is 0RR11111, and each step of resolution below the finest leaves one more low bit undefined.
        // Its fixed bits also expose nine zeros, whose CRC is good, and a DS18S20, whose counts are another size.
        int configuration = _scratchpad[ConfigurationByte];
        int counts = ((Signed(_scratchpad[1]) << 8) | _scratchpad[0]) & (-8 >> ((configuration >> 5) & 3));
        int mark = _scratchpad[RemainderByte];
        bool marked = mark != PowerOnRemainder && mark == CountsPerDegree - (counts & 15);
        bool unmeasured = counts == PowerOnCounts && !marked
            && (_marksConversions || SensorRules.Outside(counts - _counts, -GradualCounts, GradualCounts));
        Fault = remainder != 0 ? BadCrc
            : (configuration & 0x9F) != 0x1F ? "the device is not a DS18B20"
            : unmeasured ? "the sensor gives its power-on value of 85 C: check its supply"
            : null;
        if (Fault == null)
        {
            _counts = counts;
            _marksConversions |= marked;
        }
    }
}
