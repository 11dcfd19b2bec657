using System;
using ConsensusNode.Core.Numbers;

namespace ConsensusNode.Core.Messages;

/// <summary>
/// The text that every message shares, with gaps for its values. Each method writes the text up to the next gap, by one native
/// copy, and fills the gap. Digits come lowest first, so they are built backwards from the buffer's end, and moved down.
/// </summary>
internal sealed class Stencil
{
    /// <summary>Marks a gap. No message holds this character otherwise.</summary>
    public const string Gap = "\n";

    private const byte GapByte = (byte)'\n';
    private const int Decimals = 6;

    private readonly ByteWriter _out;
    private readonly byte[] _text;

    // Where each stretch ends: at a gap, or at the end of the text.
    private readonly int[] _ends;
    private int _stretch;
    private int _from;

    /// <summary>Takes what the writer holds as the text, and writes to the same writer from then on.</summary>
    public Stencil(ByteWriter writer)
    {
        _out = writer;
        _text = writer.Take();
        int gaps = 0;
        foreach (byte character in _text)
        {
            gaps += character == GapByte ? 1 : 0;
        }

        _ends = new int[gaps + 1];
        for (int i = _text.Length; gaps >= 0; i--)
        {
            if (i == _text.Length || _text[i] == GapByte)
            {
                _ends[gaps--] = i;
            }
        }
    }

    /// <summary>Starts a message, forgetting one that was left half written, as one is when memory runs out.</summary>
    public void Start() => _stretch = _from = _out.Length = 0;

    /// <summary>Leaves the gap to the caller.</summary>
    public ByteWriter Next()
    {
        Fill(_out.Buffer.Length);
        return _out;
    }

    /// <summary>A range of numbers, at least one, with commas between. None may be the most negative long.</summary>
    public void List(long[] numbers, int first, int end)
    {
        byte[] buffer = _out.Buffer;
        int start = buffer.Length;
        int crowded = _out.Length + ByteWriter.LongestNumber;
        int i = end;
        while (i != first && start > crowded)
        {
            long number = numbers[--i];
            long large = number < 0 ? -number : number;
            for (; large > int.MaxValue; large /= 10)
            {
                buffer[--start] = (byte)('0' + (int)(large % 10));
            }

            // An int takes the interpreter fewer instructions than a long.
            int rest = (int)large;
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

        if (i == first)
        {
            Fill(start + 1);
        }
        else
        {
            _out.Reserve(buffer.Length - _out.Length + ByteWriter.LongestNumber);
            List(numbers, first, end);
        }
    }

    /// <summary>As <see cref="ByteWriter.Number"/>.</summary>
    public void Number(long value)
    {
        byte[] buffer = _out.Buffer;
        int start = buffer.Length;
        if (value < 0 || start - _out.Length < ByteWriter.LongestNumber)
        {
            Next().Number(value);
            return;
        }

        int fraction = (int)(value % Fixed.One);
        if (fraction != 0)
        {
            int decimals = Decimals;
            for (; fraction % 10 == 0; fraction /= 10)
            {
                decimals--;
            }

            for (; decimals > 0; decimals--)
            {
                buffer[--start] = (byte)('0' + (fraction % 10));
                fraction /= 10;
            }

            buffer[--start] = (byte)'.';
        }

        long whole = value / Fixed.One;
        do
        {
            buffer[--start] = (byte)('0' + (whole % 10));
            whole /= 10;
        }
        while (whole != 0);

        Fill(start);
    }

    // Writes the next stretch, and then what stands in the buffer from the given place to its end.
    private void Fill(int start)
    {
        ByteWriter writer = _out;
        byte[] digits = writer.Buffer;
        int count = digits.Length - start;
        int end = _ends[_stretch++];
        int stretch = end - _from;
        int length = writer.Length;
        if (length + stretch > start)
        {
            writer.Reserve(digits.Length - length + stretch);
        }

        Array.Copy(_text, _from, writer.Buffer, length, stretch);
        Array.Copy(digits, start, writer.Buffer, length + stretch, count);
        writer.Length = length + stretch + count;
        _from = end + 1;
    }
}
