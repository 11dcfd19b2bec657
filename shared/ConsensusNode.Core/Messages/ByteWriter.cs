using System;
using ConsensusNode.Core.Numbers;

namespace ConsensusNode.Core.Messages;

/// <summary>Builds an ASCII JSON message in a buffer that grows as needed.</summary>
public sealed class ByteWriter
{
    private const string HexDigits = "0123456789abcdef";
    private const int LongestNumber = 20;
    private const int EscapeLength = 6;

    private byte[] _buffer;
    private int _length;

    public ByteWriter(int capacity)
    {
        _buffer = new byte[capacity];
    }

    /// <summary>The bytes of ASCII text.</summary>
    public static byte[] Ascii(string text) => new ByteWriter(text.Length).Text(text).Take();

    /// <summary>A copy of what has been written; the writer is then empty.</summary>
    public byte[] Take()
    {
        byte[] message = new byte[_length];
        Array.Copy(_buffer, message, _length);
        _length = 0;
        return message;
    }

    public ByteWriter Symbol(char symbol)
    {
        Reserve(1);
        _buffer[_length++] = (byte)symbol;
        return this;
    }

    /// <summary>ASCII text, as it is.</summary>
    public ByteWriter Text(string text)
    {
        // The interpreter scans a string from its start for each index.
        char[] characters = text.ToCharArray();
        Reserve(characters.Length);
        byte[] buffer = _buffer;
        int length = _length;
        foreach (char character in characters)
        {
            buffer[length++] = (byte)character;
        }

        _length = length;
        return this;
    }

    /// <summary>Any text, as a JSON string.</summary>
    public ByteWriter Quoted(string text) => Quoted(text, int.MaxValue);

    /// <summary>A comma and a whole number.</summary>
    public ByteWriter Item(long value)
    {
        Reserve(2);
        _buffer[_length++] = (byte)',';
        if (value < 0 || value > 9)
        {
            return Whole(value);
        }

        _buffer[_length++] = (byte)('0' + value);
        return this;
    }

    public ByteWriter Whole(long value)
    {
        Reserve(LongestNumber);
        byte[] buffer = _buffer;

        // Digits come from the negative value, because the most negative long has no positive twin.
        int end = _length + LongestNumber;
        int start = end;
        long rest = value < 0 ? value : -value;
        do
        {
            buffer[--start] = (byte)('0' - (rest % 10));
            rest /= 10;
        }
        while (rest != 0);

        if (value < 0)
        {
            buffer[--start] = (byte)'-';
        }

        Array.Copy(buffer, start, buffer, _length, end - start);
        _length += end - start;
        return this;
    }

    /// <summary>
    /// A <see cref="Fixed"/> value in decimal, without trailing zeros; <see cref="Fixed.None"/> is <c>null</c>.
    /// </summary>
    public ByteWriter Number(long value)
    {
        if (value == Fixed.None)
        {
            return Text("null");
        }

        if (value < 0)
        {
            Symbol('-');
            value = -value;
        }

        Whole(value / Fixed.One);
        long fraction = value % Fixed.One;
        if (fraction != 0)
        {
            Symbol('.');
            for (long place = Fixed.One / 10; fraction != 0; place /= 10)
            {
                Symbol((char)('0' + (fraction / place)));
                fraction %= place;
            }
        }

        return this;
    }

    /// <summary>As much of a text as fits so many bytes between the quotes.</summary>
    internal ByteWriter Quoted(string text, int maxBytes)
    {
        Symbol('"');
        int start = _length;
        foreach (char c in text.ToCharArray())
        {
            bool plain = c >= ' ' && c <= '~' && c != '"' && c != '\\';
            if (_length - start + (plain ? 1 : EscapeLength) > maxBytes)
            {
                break;
            }

            if (plain)
            {
                Symbol(c);
                continue;
            }

            Text("\\u");
            for (int shift = 12; shift >= 0; shift -= 4)
            {
                Symbol(HexDigits[(c >> shift) & 15]);
            }
        }

        return Symbol('"');
    }

    /// <summary>Forgets a message that was left half written, as one is when memory runs out.</summary>
    internal ByteWriter Clear()
    {
        _length = 0;
        return this;
    }

    internal ByteWriter Bytes(byte[] source, int start, int count)
    {
        if (_length + count > _buffer.Length)
        {
            Reserve(count);
        }

        Array.Copy(source, start, _buffer, _length, count);
        _length += count;
        return this;
    }

    /// <summary>The first so many numbers, at least one, with commas between. None may be the most negative long.</summary>
    internal ByteWriter List(long[] numbers, int count)
    {
        // Digits come lowest first, so the list is built backwards from the buffer's end, and moved down in one native copy.
        byte[] buffer = _buffer;
        int start = buffer.Length;
        int crowded = _length + LongestNumber;
        for (int i = count - 1; i >= 0; i--)
        {
            if (start <= crowded)
            {
                Reserve(buffer.Length - _length + LongestNumber);
                return List(numbers, count);
            }

            long number = numbers[i];
            long rest = number < 0 ? -number : number;
            for (; rest > 9; rest /= 10)
            {
                buffer[--start] = (byte)('0' + (rest % 10));
            }

            buffer[--start] = (byte)('0' + rest);
            if (number < 0)
            {
                buffer[--start] = (byte)'-';
            }

            buffer[--start] = (byte)',';
        }

        return Bytes(buffer, start + 1, buffer.Length - start - 1);
    }

    private void Reserve(int count)
    {
        if (_length + count > _buffer.Length)
        {
            byte[] larger = new byte[_length + count + (_length / 8)];
            Array.Copy(_buffer, larger, _length);
            _buffer = larger;
        }
    }
}
