#nullable disable
using System;
using ConsensusNode.Core.Sensors;

namespace ConsensusNode.Scenarios;

/// <summary>An ESP32 with every sensor attached, each giving its datasheet's worked example until it is changed.</summary>
public sealed class RegisterBoard : IBoardSensors
{
    public const int Calibration = 0x88;
    public const int HumidityCalibration = 0xE1;
    public const int Data = 0xF7;

    /// <summary>The BME280's.</summary>
    public readonly byte[] Registers = new byte[256];
    public readonly byte[] Sht3xReply = { 0xBE, 0xEF, 0x92, 0xBE, 0xEF, 0x92 };
    public readonly byte[] Bh1750Reply = { 0x83, 0x90 };
    public int AdcCount = 122;
    public bool Unplugged;

    private readonly byte[] _scd4xReply = { 0x01, 0xF4, 0x33, 0x66, 0x67, 0xA2, 0x5E, 0xB9, 0x3C };
    private readonly byte[] _aht20Reply = { 0x18, 0x80, 0x00, 0x06, 0x00, 0x00, 0x23 };
    private readonly byte[] _scratchpad = { 0x5E, 0xFF, 0x4B, 0x46, 0x7F, 0xFF, 0x02, 0x10, 0xB6 };
    private int _address;
    private int _sent;

    public RegisterBoard()
    {
        int[] words = { 27504, 26435, -1000, 36477, -10685, 3024, 2855, 140, -7, 15500, -14600, 6000, 75 << 8 };
        for (int i = 0; i < 2 * words.Length; i++)
        {
            Registers[Calibration + i] = (byte)((words[i / 2] >> (i % 2 * 8)) & 255);
        }

        Array.Copy(new byte[] { 0x65, 0x01, 0x00, 0x14, 0x22, 0x03, 0x1E }, 0, Registers, HumidityCalibration, 7);
        Array.Copy(new byte[] { 0x65, 0x5A, 0xC0, 0x7E, 0xED, 0x00, 0x75, 0x30 }, 0, Registers, Data, 8);
        Registers[0xD0] = 0x60;
    }

    public Chip Chip { get; private set; } = Chip.Esp32;

    public string TargetName => "ESP32_REV3";

    public bool HasPsram => false;

    public bool HasOneWire => true;

    public bool I2cTimedOut => false;

    public void SetChip(Chip chip) => Chip = chip;

    public void OpenI2c(int sdaPin, int sclPin, int address) => _address = address;

    public bool Transfer(byte[] write, byte[] read)
    {
        byte[] reply = _address switch
        {
            0x23 => Bh1750Reply,
            0x38 => _aht20Reply,
            0x44 => Sht3xReply,
            0x62 => _scd4xReply,
            0x76 => Registers,
            _ => null,
        };
        if (Unplugged || reply == null)
        {
            return false;
        }

        if (read != null)
        {
            Array.Copy(reply, write == null ? 0 : write[0], read, 0, read.Length);
        }
        else if (reply == Registers)
        {
            // A forced measurement is over at once, which clears the mode bits.
            Registers[write[0]] = (byte)(write[1] & 0xFC);
        }

        return true;
    }

    public void OpenOneWire(int pin)
    {
    }

    public bool ResetOneWire()
    {
        _sent = 0;
        return !Unplugged;
    }

    public int TouchOneWire(int value) => value == 0xFF ? _scratchpad[_sent++] : value;

    public int ReadAdc(int channel) => Unplugged ? throw new InvalidOperationException() : AdcCount;

    public long ReadExternal(int channel, out string fault) => throw new InvalidOperationException();
}
