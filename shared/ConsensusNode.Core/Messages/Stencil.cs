using System;
using ConsensusNode.Core.Numbers;

namespace ConsensusNode.Core.Messages;

/// <summary>
/// The text that every message shares, with gaps for its values. Digits come lowest first, so a message is built backwards from
/// the buffer's end: each method fills the last gap that is left, and puts the text before it in place by one native copy.
/// </summary>
internal sealed class Stencil
{
    /// <summary>Marks a gap. No message holds this character otherwise.</summary>
    public const string Gap = "\n";

    private const byte GapByte = (byte)'\n';
    private const int Decimals = 6;
    private const int IntBits = 31;
    private const int LongestItem = ByteWriter.LongestNumber + 1;

    private readonly ByteWriter _out;
    private readonly byte[] _text;

    // Where each stretch of the text begins, and after them where one more would.
    private readonly int[] _starts;
    private int _stretch;

    // Where what has been written begins.
    private int _start;

    /// <summary>Takes what the writer holds as the text, and builds messages in the same writer's buffer from then on.</summary>
    public Stencil(ByteWriter writer)
    {
        _out = writer;
        _text = writer.Take();
        int gaps = 0;
        foreach (byte character in _text)
        {
            gaps += character == GapByte ? 1 : 0;
        }

        _starts = new int[gaps + 2];
        for (int i = _text.Length; gaps >= 0; i--)
        {
            if (i == _text.Length || _text[i] == GapByte)
            {
                _starts[1 + gaps--] = i + 1;
            }
        }
    }

    /// <summary>Starts a message. Whatever the writer holds will follow the value in the last gap.</summary>
    public void Start()
    {
        _stretch = _starts.Length - 2;
        int from = _starts[_stretch];
        int count = _text.Length - from;
        int held = _out.Length;
        _out.Reserve(count);
        byte[] buffer = _out.Buffer;
        Array.Copy(_text, from, buffer, buffer.Length - count, count);
        _start = buffer.Length - count - held;
        if (held != 0)
        {
            Array.Copy(buffer, 0, buffer, _start, held);
        }
    }

    /// <summary>A range of numbers, at least one, with commas between. None may be the most negative long.</summary>
    public void List(long[] numbers, int first, int end)
    {
        int to = _starts[_stretch--] - 1;
        int from = _starts[_stretch];
        int room = to - from + ((end - first) * LongestItem);
        byte[] buffer = _start < room ? Grow(room) : _out.Buffer;
        int start = _start;
        do
        {
            long number = numbers[--end];
            if (number >> IntBits == 0)
            {
                // An int takes the interpreter fewer instructions than a long.
                int rest = (int)number;
                for (; rest > 9; rest /= 10)
                {
                    buffer[--start] = (byte)('0' + (rest % 10));
                }

                buffer[--start] = (byte)('0' + rest);
            }
            else
            {
                start = Digits(buffer, start, number < 0 ? -number : number, number < 0);
            }

            buffer[--start] = (byte)',';
        }
        while (end != first);

        // The text takes the place of the first comma.
        _start = start + 1 - (to - from);
        Array.Copy(_text, from, buffer, _start, to - from);
    }

    /// <summary>As <see cref="ByteWriter.Number"/>.</summary>
    public void Number(long value)
    {
        int to = _starts[_stretch--] - 1;
        int from = _starts[_stretch];
        int room = to - from + LongestItem;
        byte[] buffer = _start < room ? Grow(room) : _out.Buffer;
        int start = _start;
        if (value == Fixed.None)
        {
            byte[] word = ByteWriter.Ascii("null");
            start -= word.Length;
            Array.Copy(word, 0, buffer, start, word.Length);
        }
        else
        {
            long size = value < 0 ? -value : value;
            int fraction = (int)(size % Fixed.One);
            if (fraction != 0)
            {
                int point = start - Decimals;
                for (; fraction % 10 == 0; fraction /= 10)
                {
                    point++;
                }

                for (; start != point; fraction /= 10)
                {
                    buffer[--start] = (byte)('0' + (fraction % 10));
                }

                buffer[--start] = (byte)'.';
            }

            start = Digits(buffer, start, size / Fixed.One, value < 0);
        }

        _start = start - (to - from);
        Array.Copy(_text, from, buffer, _start, to - from);
    }

    /// <summary>A copy of the message, once every gap is filled.</summary>
    public byte[] Take()
    {
        byte[] message = new byte[_out.Buffer.Length - _start];
        Array.Copy(_out.Buffer, _start, message, 0, message.Length);
        return message;
    }

    // Returns where the number begins.
    private static int Digits(byte[] buffer, int start, long size, bool negative)
    {
        for (; size > 9; size /= 10)
        {
            buffer[--start] = (byte)('0' + (size % 10));
        }

        buffer[--start] = (byte)('0' + size);
        if (negative)
        {
            buffer[--start] = (byte)'-';
        }

        return start;
    }

    // Makes so much room before what has been written.
    private byte[] Grow(int room)
    {
        int written = _out.Buffer.Length - _start;
        byte[] larger = new byte[room + written];
        Array.Copy(_out.Buffer, _start, larger, room, written);
        _out.Buffer = larger;
        _start = room;
        return larger;
    }
}
