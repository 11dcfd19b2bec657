using System.Buffers.Binary;
using System.Device.I2c;

namespace ConsensusNode.Core.Tests.Sensors;

internal abstract class FakeDevice(int address) : I2cDevice
{
    public override I2cConnectionSettings ConnectionSettings { get; } = new(1, address);

    public override void WriteRead(ReadOnlySpan<byte> writeBuffer, Span<byte> readBuffer)
    {
        if (!writeBuffer.IsEmpty)
        {
            Write(writeBuffer);
        }

        Read(readBuffer);
    }
}

internal sealed class FakeSht3x(int address = 0x44) : FakeDevice(address)
{
    /// <summary>The datasheet's example of the CRC, for both words.</summary>
    public byte[] Reply { get; set; } = [0xBE, 0xEF, 0x92, 0xBE, 0xEF, 0x92];

    public byte[] Command { get; private set; } = [];

    public static byte[] Word(int value) => WithCrc((byte)(value >> 8), (byte)value);

    /// <summary>Bytes and their CRC, as the datasheet gives it.</summary>
    public static byte[] WithCrc(params byte[] bytes)
    {
        byte crc = 0xFF;
        foreach (byte b in bytes)
        {
            crc ^= b;
            for (int bit = 0; bit < 8; bit++)
            {
                crc = (byte)(crc >= 0x80 ? (crc << 1) ^ 0x31 : crc << 1);
            }
        }

        return [.. bytes, crc];
    }

    public override void Write(ReadOnlySpan<byte> buffer) => Command = buffer.ToArray();

    public override void Read(Span<byte> buffer) => Reply.AsSpan(0, buffer.Length).CopyTo(buffer);
}

/// <summary>Like the real one, it refuses a read while it has nothing new, and a start while it runs.</summary>
internal sealed class FakeScd4x() : FakeDevice(0x62)
{
    private byte[] _pending = [];

    /// <summary>The datasheet's example: 500 ppm, 25 °C and 37 %.</summary>
    public byte[] Reply { get; set; } = [0x01, 0xF4, 0x33, 0x66, 0x67, 0xA2, 0x5E, 0xB9, 0x3C];

    public bool Running { get; set; }

    public int Starts { get; private set; }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        int command = buffer.Length < 2 ? 0 : BinaryPrimitives.ReadUInt16BigEndian(buffer);
        Starts += command == 0x21B1 ? 1 : 0;
        Running = command == 0x21B1 ? (Running ? throw new IOException() : true) : Running && command != 0x3F86;
        _pending = command == 0xE4B8 ? FakeSht3x.Word(Running ? 0x8006 : 0x8000) : command == 0xEC05 && Running ? Reply : [];
    }

    public override void Read(Span<byte> buffer) =>
        (buffer.Length <= _pending.Length ? _pending : throw new IOException()).AsSpan(0, buffer.Length).CopyTo(buffer);
}

internal sealed class FakeAht20() : FakeDevice(0x38)
{
    public (int Humidity, int Temperature) Raw { get; set; } = (0x80000, 0x60000);

    public bool Calibrated { get; set; } = true;

    /// <summary>How many more reads find it busy.</summary>
    public int BusyReads { get; set; }

    /// <summary>The number of a bit that the wire turns over, or -1.</summary>
    public int FlippedBit { get; set; } = -1;

    public byte[] Command { get; private set; } = [];

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        Command = buffer.ToArray();
        Calibrated |= Command is [0xBE, 0x08, 0x00];
    }

    public override void Read(Span<byte> buffer)
    {
        if (buffer.IsEmpty)
        {
            return;
        }

        (int h, int t) = Raw;
        int status = 0x10 | (Calibrated ? 0x08 : 0) | (BusyReads-- > 0 ? 0x80 : 0);
        int[] bytes = [status, h >> 12, h >> 4, (h << 4) | (t >> 16), t >> 8, t];
        FakeSht3x.WithCrc([.. bytes.Select(b => (byte)b)]).AsSpan(0, buffer.Length).CopyTo(buffer);
        if (FlippedBit >= 0)
        {
            buffer[FlippedBit / 8] ^= (byte)(1 << (FlippedBit % 8));
        }
    }
}

internal sealed class FakeBh1750(int address = 0x23) : FakeDevice(address)
{
    private int _exposure = 69;
    private int _count;

    public double Lux { get; set; }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        int command = buffer[0];
        _exposure = command >> 3 == 0b01000 ? ((command & 7) << 5) | (_exposure & 31)
            : command >> 5 == 0b011 ? (_exposure & ~31) | (command & 31)
            : _exposure;
        _count = command is 0x10 or 0x20 ? (int)Math.Min(65535, Math.Round(Lux * 1.2 * _exposure / 69)) : _count;
    }

    public override void Read(Span<byte> buffer) =>
        new[] { (byte)(_count >> 8), (byte)_count }.AsSpan(0, buffer.Length).CopyTo(buffer);
}

/// <summary>A DS18B20 as its bus sees it. It has just been powered on.</summary>
internal sealed class FakeDs18b20
{
    private readonly Queue<byte> _sending = [];
    private int _heard;

    /// <summary>What a conversion finds, in sixteenths of a degree; null if it loses power during each.</summary>
    public int? Counts { get; set; }

    /// <summary>A copy leaves the remainder as it was at power-on.</summary>
    public bool IsCopy { get; init; }

    public byte Configuration { get; init; } = 0x7F;

    /// <summary>Sent in place of the scratchpad.</summary>
    public byte[]? Forced { get; set; }

    /// <summary>The bits that the bus lets through.</summary>
    public int Mask { get; set; } = 0xFF;

    public byte[] Scratchpad { get; private set; } = PowerOn;

    private static byte[] PowerOn => [0x50, 0x05, 0x4B, 0x46, 0x7F, 0xFF, 0x0C, 0x10, 0x1C];

    public bool Reset()
    {
        _heard = 0;
        _sending.Clear();
        return true;
    }

    public int Touch(int value)
    {
        _heard = (_heard << 8) | (value & Mask);
        if (_heard == 0xCC44)
        {
            Scratchpad = Counts is int counts ? Converted(counts) : PowerOn;
        }
        else if (_heard == 0xCCBE)
        {
            Array.ForEach(Forced ?? Scratchpad, _sending.Enqueue);
            return value;
        }

        return (_sending.TryDequeue(out byte next) ? next : value) & Mask;
    }

    private byte[] Converted(int counts)
    {
        byte remainder = (byte)(IsCopy ? 0x0C : 0x10 - (counts & 15));
        byte[] data = [(byte)counts, (byte)(counts >> 8), 0x4B, 0x46, Configuration, 0xFF, remainder, 0x10];

        // The datasheet's shift register, a bit at a time.
        int crc = 0;
        foreach (bool bit in new System.Collections.BitArray(data))
        {
            crc = bit == ((crc & 1) == 1) ? crc >> 1 : (crc >> 1) ^ 0b1000_1100;
        }

        return [.. data, (byte)crc];
    }
}

/// <summary>The register file of a BME280 or BMP280. It starts with the worked example of the BMP280's datasheet.</summary>
internal sealed class FakeBmx280 : FakeDevice
{
    private int _pointer;

    public FakeBmx280(byte id = 0x60, int address = 0x76)
        : base(address)
    {
        Registers[0xD0] = id;
        Calibrate([27504, 26435, -1000, 36477, -10685, 3024, 2855, 140, -7, 15500, -14600, 6000], [75, 357, 0, 322, 50, 30]);
    }

    public byte[] Registers { get; } = new byte[256];

    /// <summary>What the next forced measurement puts in the data registers.</summary>
    public (int Temperature, int Pressure, int Humidity) Raw { get; set; } = (519888, 415148, 30000);

    /// <summary>dig_T1 to dig_P9, and dig_H1 to dig_H6.</summary>
    public void Calibrate(int[] words, int[] h)
    {
        for (int i = 0; i < words.Length; i++)
        {
            BinaryPrimitives.WriteInt16LittleEndian(Registers.AsSpan(0x88 + (2 * i)), (short)words[i]);
        }

        Registers[0xA1] = (byte)h[0];
        Store(0xE1, h[1], h[1] >> 8, h[2], h[3] >> 4, (h[3] & 15) | (h[4] << 4), h[4] >> 4, h[5]);
    }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        _pointer = buffer[0];
        if (buffer.Length == 1)
        {
            return;
        }

        Registers[_pointer] = buffer[1];
        if ((Registers[0xF4] & 3) == 1)
        {
            Registers[0xF4]--;
            (int t, int p, int h) = Raw;
            h = Registers[0xF2] == 0 ? 0x8000 : h;
            Store(0xF7, p >> 12, p >> 4, p << 4, t >> 12, t >> 4, t << 4, h >> 8, h);
        }
    }

    public override void Read(Span<byte> buffer) => Registers.AsSpan(_pointer, buffer.Length).CopyTo(buffer);

    private void Store(int register, params int[] bytes) => bytes.Select(b => (byte)b).ToArray().CopyTo(Registers, register);
}
