using System;
using ConsensusNode.Core.Numbers;

namespace ConsensusNode.Core.Messages;

/// <summary>Builds an ASCII JSON message in a buffer that grows as needed.</summary>
public sealed class ByteWriter
{
    internal const int LongestNumber = 20;

    private const string HexDigits = "0123456789abcdef";
    private const int EscapeLength = 6;

    internal byte[] Buffer;
    internal int Length;

    public ByteWriter(int capacity)
    {
        Buffer = new byte[capacity];
    }

    /// <summary>The bytes of ASCII text.</summary>
    public static byte[] Ascii(string text) => new ByteWriter(text.Length).Text(text).Take();

    /// <summary>A copy of what has been written; the writer is then empty.</summary>
    public byte[] Take()
    {
        byte[] message = new byte[Length];
        Array.Copy(Buffer, message, Length);
        Length = 0;
        return message;
    }

    public ByteWriter Symbol(char symbol)
    {
        Reserve(1);
        Buffer[Length++] = (byte)symbol;
        return this;
    }

    /// <summary>ASCII text, as it is.</summary>
    public ByteWriter Text(string text)
    {
        // The interpreter scans a string from its start for each index.
        char[] characters = text.ToCharArray();
        Reserve(characters.Length);
        byte[] buffer = Buffer;
        int length = Length;
        foreach (char character in characters)
        {
            buffer[length++] = (byte)character;
        }

        Length = length;
        return this;
    }

    /// <summary>Any text, as a JSON string.</summary>
    public ByteWriter Quoted(string text) => Quoted(text, int.MaxValue);

    /// <summary>A comma and a whole number.</summary>
    public ByteWriter Item(long value)
    {
        Reserve(2);
        Buffer[Length++] = (byte)',';
        if (value < 0 || value > 9)
        {
            return Whole(value);
        }

        Buffer[Length++] = (byte)('0' + value);
        return this;
    }

    public ByteWriter Whole(long value)
    {
        Reserve(LongestNumber);
        byte[] buffer = Buffer;

        // Digits come from the negative value, because the most negative long has no positive twin.
        int end = Length + LongestNumber;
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

        Array.Copy(buffer, start, buffer, Length, end - start);
        Length += end - start;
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
        int start = Length;
        foreach (char c in text.ToCharArray())
        {
            bool plain = c >= ' ' && c <= '~' && c != '"' && c != '\\';
            if (Length - start + (plain ? 1 : EscapeLength) > maxBytes)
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

    internal void Reserve(int count)
    {
        if (Length + count > Buffer.Length)
        {
            byte[] larger = new byte[Length + count + (Length / 8)];
            Array.Copy(Buffer, larger, Length);
            Buffer = larger;
        }
    }
}
