using System;

namespace ConsensusNode.Core.Storage;

/// <summary>
/// Keeps one value through a loss of power, on a file system that cannot replace a file atomically. Writes alternate
/// between two files, so the one being written is never the one that holds the value. Each file is a CRC-32 of the rest
/// (4 bytes, low first), the format's version (1), a generation that wraps (1), the length (2, low first) and the value.
/// </summary>
internal sealed class TwoFileStore
{
    private const int Version = 1;
    private const int VersionAt = 4;
    private const int GenerationAt = 5;
    private const int LengthAt = 6;
    private const int HeaderBytes = 8;
    private const int Polynomial = unchecked((int)0xEDB8_8320);

    /// <summary>The last load met a file of a later version, and passed over it. Nothing is saved while it is there.</summary>
    public bool SawNewerVersion;

    private readonly IFileStore _files;
    private readonly string _name;
    private readonly string _owner;
    private string _spareFile;
    private int _generation;

    /// <param name="owner">Goes into the checksum, so that what was stored for another owner counts as nothing.</param>
    public TwoFileStore(IFileStore files, string name, string owner)
    {
        _files = files;
        _name = name;
        _owner = owner;
    }

    /// <summary>The last value that was written whole, or null.</summary>
    public byte[] Load()
    {
        byte[] record = ReadNewest();
        if (record == null)
        {
            return null;
        }

        byte[] value = new byte[record.Length - HeaderBytes];
        Array.Copy(record, HeaderBytes, value, 0, value.Length);
        return value;
    }

    /// <summary>Stores the value, without touching the flash if it is already there. False if it did not stick.</summary>
    public bool Save(byte[] value)
    {
        if (Bytes.Same(Load(), value))
        {
            return true;
        }

        if (SawNewerVersion)
        {
            return false;
        }

        byte[] record = new byte[HeaderBytes + value.Length];
        Put(record, VersionAt, Version | (((_generation + 1) & 255) << 8) | (value.Length << 16));
        Array.Copy(value, 0, record, HeaderBytes, value.Length);
        Put(record, 0, Checksum(record));
        return _files.Write(_spareFile, record) && Bytes.Same(_files.Read(_spareFile), record);
    }

    private static void Put(byte[] record, int at, int word)
    {
        for (int i = 0; i < 4; i++)
        {
            record[at + i] = (byte)((word >> (8 * i)) & 255);
        }
    }

    // Apart from Load, so that the older record is free to be collected before the value is copied.
    private byte[] ReadNewest()
    {
        SawNewerVersion = false;
        byte[] a = ReadWhole(_name + ".a");
        byte[] b = ReadWhole(_name + ".b");
        bool useB = b != null && (a == null || ((b[GenerationAt] - a[GenerationAt]) & 255) < 128);
        byte[] record = useB ? b : a;
        _spareFile = _name + (useB || a == null ? ".a" : ".b");
        _generation = record == null ? _generation : record[GenerationAt];
        return record;
    }

    private byte[] ReadWhole(string file)
    {
        byte[] record = _files.Read(file);
        if (record == null || record.Length < HeaderBytes
            || (record[0] | (record[1] << 8) | (record[2] << 16) | (record[3] << 24)) != Checksum(record))
        {
            return null;
        }

        SawNewerVersion |= record[VersionAt] > Version;
        int length = record[LengthAt] | (record[LengthAt + 1] << 8);
        return record[VersionAt] == Version && length == record.Length - HeaderBytes ? record : null;
    }

    // CRC-32 as in zip, over the owner and then the record, in signed arithmetic. It goes four bits at a time, because a
    // board interprets this over some kilobytes at every start.
    private int Checksum(byte[] record)
    {
        int[] table = new int[16];
        for (int step = 0; step < 4 * table.Length; step++)
        {
            int entry = step % 4 == 0 ? step / 4 : table[step / 4];
            table[step / 4] = ((entry >> 1) & int.MaxValue) ^ (-(entry & 1) & Polynomial);
        }

        int crc = -1;
        for (int i = VersionAt - _owner.Length; i < record.Length; i++)
        {
            crc ^= (i < VersionAt ? _owner[i - VersionAt + _owner.Length] : record[i]) & 255;
            crc = ((crc >> 4) & 0x0FFF_FFFF) ^ table[crc & 15];
            crc = ((crc >> 4) & 0x0FFF_FFFF) ^ table[crc & 15];
        }

        return ~crc;
    }
}
