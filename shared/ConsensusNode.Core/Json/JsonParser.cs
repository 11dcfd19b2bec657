using System;
using ConsensusNode.Core.Numbers;

namespace ConsensusNode.Core.Json;

/// <summary>
/// Strict UTF-8 JSON, read where it lies. One pass checks the document and notes where each value is, in eight bytes a value;
/// a number or a string is made only when it is asked for. Values are numbered in the order that they begin, from zero. It
/// never throws, and the stack and the heap that it takes are bounded.
/// </summary>
internal sealed class JsonParser
{
    private const int MaxDepth = 8;
    private const int MaxValues = 256;
    private const int MaxBytes = 32_767;
    private const int FirstCapacity = 8;
    private const int End = -1;
    private const int HalfBits = 16;
    private const int LowHalf = 0xFFFF;

    private readonly byte[] _bytes;

    // Two numbers for each value: its offset, below its key's; and the value that follows it, below its key's length.
    private int[] _index = new int[2 * FirstCapacity];
    private int _position;
    private int _values;
    private bool _failed;

    private JsonParser(byte[] bytes)
    {
        _bytes = bytes;
    }

    /// <summary>The document, or null with the offset near which it went wrong.</summary>
    public static JsonParser Parse(byte[] bytes, out int offset)
    {
        var parser = new JsonParser(bytes);
        parser.Require(bytes.Length <= MaxBytes);

        // Windows editors put a byte-order mark first.
        parser.Require(!parser.Take(0xEF) || (parser.Take(0xBB) && parser.Take(0xBF)));
        parser.Value(0, 0, 0);
        parser.Require(parser.Peek() == End);
        offset = parser._position;
        return parser._failed ? null : parser;
    }

    /// <summary>The value that comes after this one and all that it holds.</summary>
    public int After(int value) => _index[(2 * value) + 1] & LowHalf;

    public JsonKind KindOf(int value) => (char)_bytes[_index[2 * value] & LowHalf] switch
    {
        '{' => JsonKind.Record,
        '[' => JsonKind.List,
        '"' => JsonKind.Text,
        'n' => JsonKind.Null,
        't' or 'f' => JsonKind.Boolean,
        _ => JsonKind.Number,
    };

    /// <summary>The first member with this key, from one member up to the end; the end if none has it.</summary>
    public int Seek(string key, int member, int end)
    {
        int[] index = _index;
        int length = key.Length;
        for (; member < end; member = index[(2 * member) + 1] & LowHalf)
        {
            if (index[(2 * member) + 1] >> HalfBits == length && TextAt(index[2 * member] >> HalfBits) == key)
            {
                break;
            }
        }

        return member;
    }

    /// <summary>A number in <see cref="Fixed"/> format; 1 for true; and zero for anything else.</summary>
    public long NumberOf(int value)
    {
        _position = _index[2 * value] & LowHalf;
        return KindOf(value) == JsonKind.Number ? Number() : Peek() == 't' ? 1 : 0;
    }

    public string TextOf(int value) => TextAt(_index[2 * value] & LowHalf);

    private void Value(int depth, int keyAt, int keyLength)
    {
        Require(depth <= MaxDepth && _values < MaxValues);
        SkipSpace();
        if (_failed)
        {
            return;
        }

        int entry = 2 * _values++;
        if (entry == _index.Length)
        {
            int[] larger = new int[2 * entry];
            Array.Copy(_index, larger, entry);
            _index = larger;
        }

        _index[entry] = (keyAt << HalfBits) | _position;
        int first = Peek();
        if (first is '{' or '[')
        {
            _position++;
            Members(first == '{' ? '}' : ']', depth);
        }
        else if (first == '"')
        {
            Text(null);
        }
        else if (first > '9')
        {
            Word(first == 'n' ? "null" : first == 't' ? "true" : "false");
        }
        else
        {
            Number();
        }

        _index[entry + 1] = (keyLength << HalfBits) | _values;
        SkipSpace();
    }

    private void Members(int closer, int depth)
    {
        SkipSpace();
        for (bool first = true; !_failed && !Take(closer); first = false)
        {
            Require(first || Take(','));
            SkipSpace();
            int keyAt = _position;
            int keyLength = 0;
            if (closer == '}')
            {
                keyLength = Text(null);
                SkipSpace();
                Require(Take(':'));
            }

            Value(depth + 1, keyAt, keyLength);
        }
    }

    // Digits past the sixth decimal are dropped, and a magnitude past Fixed.Ceiling saturates.
    private long Number()
    {
        bool negative = Take('-');
        long digits = 0;
        int exponent = 6 + (Take('0') ? 0 : Digits(ref digits));
        if (Take('.'))
        {
            int start = _position;
            exponent += Digits(ref digits) - (_position - start);
        }

        if (Take('e') || Take('E'))
        {
            bool down = !Take('+') && Take('-');
            long power = 0;
            Digits(ref power);
            exponent += (int)Fixed.Clamp(down ? -power : power, 100_000);
        }

        for (; exponent > 0 && digits != 0 && digits != Fixed.Ceiling; exponent--)
        {
            digits = digits > Fixed.Ceiling / 10 ? Fixed.Ceiling : digits * 10;
        }

        for (; exponent < 0 && digits != 0; exponent++)
        {
            digits /= 10;
        }

        return negative ? -digits : digits;
    }

    // Appends one or more digits to the value, and returns how many of them did not fit.
    private int Digits(ref long value)
    {
        int start = _position;
        int dropped = 0;
        for (int c = Peek(); c >= '0' && c <= '9'; c = Peek())
        {
            _position++;
            if (value < Fixed.Ceiling / 10)
            {
                value = (value * 10) + (c - '0');
            }
            else
            {
                dropped++;
            }
        }

        Require(_position > start);
        return dropped;
    }

    private string TextAt(int offset)
    {
        int end = offset + 1;
        while (_bytes[end] != '"')
        {
            end += _bytes[end] == '\\' ? 2 : 1;
        }

        char[] chars = new char[end - offset];
        _position = offset;
        int count = Text(chars);
        return count == 0 ? "" : new string(chars, 0, count);
    }

    // Steps over a string, and returns its length in UTF-16, into which it is also decoded if there is an array for that.
    private int Text(char[] chars)
    {
        Require(Take('"'));
        byte[] bytes = _bytes;
        int count = 0;
        bool halfPair = false;
        while (!_failed)
        {
            // Nearly all text is plain ASCII, which is taken without a call.
            int c = _position < bytes.Length ? bytes[_position] : End;
            if (c is > '"' and < 0x80 and not '\\' && !halfPair)
            {
                _position++;
            }
            else if (Take('"'))
            {
                break;
            }
            else
            {
                c = Take('\\') ? Escape() : Character();

                // nanoCLR keeps a string as terminated UTF-8, which can hold neither a zero nor half of a surrogate pair.
                Require(c > 0 && halfPair == (c >> 10 == 0xDC00 >> 10));
                halfPair = c >> 10 == 0xD800 >> 10;
            }

            if (chars != null && c > 0xFFFF)
            {
                chars[count] = (char)(0xD7C0 + (c >> 10));
                chars[count + 1] = (char)(0xDC00 + (c & 0x3FF));
            }
            else if (chars != null)
            {
                chars[count] = (char)c;
            }

            count += c > 0xFFFF ? 2 : 1;
        }

        Require(!halfPair);
        return count;
    }

    private int Escape()
    {
        if (!Take('u'))
        {
            int index = IndexIn("\"\\/bfnrt");
            return "\"\\/\b\f\n\r\t"[index];
        }

        int code = 0;
        for (int i = 0; i < 4; i++)
        {
            int index = IndexIn("0123456789abcdefABCDEF");
            code = (code << 4) + (index < 16 ? index : index - 6);
        }

        return code;
    }

    // One UTF-8 sequence in its shortest form, or End.
    private int Character()
    {
        int c = Next();
        if (c < 0x80)
        {
            return c < ' ' ? End : c;
        }

        int more = c < 0xE0 ? 1 : c < 0xF0 ? 2 : 3;
        int least = more == 1 ? 0x80 : more == 2 ? 0x800 : 0x10000;
        Require(c >= 0xC0 && c < 0xF8);
        for (c &= 0x3F >> more; more > 0; more--)
        {
            int part = Next();
            Require(part >> 6 == 2);
            c = (c << 6) + (part & 0x3F);
        }

        return _failed || c < least || c > 0x10FFFF || c >> 11 == 0xD800 >> 11 ? End : c;
    }

    private int IndexIn(string choices)
    {
        for (int i = 0; i < choices.Length; i++)
        {
            if (Take(choices[i]))
            {
                return i;
            }
        }

        _failed = true;
        return 0;
    }

    private void Word(string word)
    {
        for (int i = 0; i < word.Length; i++)
        {
            Require(Take(word[i]));
        }
    }

    private void SkipSpace()
    {
        for (int c = Peek(); c == ' ' || c == '\n' || c == '\r' || c == '\t'; c = Peek())
        {
            _position++;
        }
    }

    // After a failure the input seems to end, so every loop stops and the position stays where it went wrong.
    private int Peek() => _failed || _position == _bytes.Length ? End : _bytes[_position];

    private int Next() => Peek() == End ? End : _bytes[_position++];

    private bool Take(int expected) => Peek() == expected && Next() != End;

    private void Require(bool condition) => _failed |= !condition;
}
