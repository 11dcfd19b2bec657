using System;
using ConsensusNode.Core.Configuration;

namespace ConsensusNode.Core.Messages;

/// <summary>
/// Reads what a node needs from a state message: the head, and the sender's entry for this node. A general JSON parser
/// would cost the interpreter ten times as much, so this one takes only the layout that nodes write, and stops early.
/// </summary>
internal sealed class StateParser
{
    public const string Opening = "{\"v\":1,\"head\":[";
    public const string LinksKey = ",\"links\":{";
    public const string TrustKey = ",\"trust\":[";
    public const string VotesKey = ",\"votes\":[";

    // Of either of the last two.
    private const int ListKeyLength = 10;
    private const int MaxDigits = 17;

    /// <summary>What <see cref="Parse"/> last accepted.</summary>
    public readonly StateMessage Message = new();

    private readonly byte[] _opening = ByteWriter.Ascii(Opening);
    private readonly byte[] _linksKey = ByteWriter.Ascii(LinksKey);
    private int _at;

    /// <param name="ownKey">How this node's entry begins; null to read the head alone.</param>
    public bool Parse(byte[] message, byte[] ownKey)
    {
        _at = 0;
        Message.EntryCount = -1;
        Message.TrustCount = Message.VoteCount = 0;

        // The closing brace stops every scan below, so none of them needs to watch for the end.
        if (message.Length == 0 || message[message.Length - 1] != '}' || !Accept(message, _opening))
        {
            return false;
        }

        Message.HeadCount = Numbers(message, Message.Head);
        return Message.IsHeadSound() && (ownKey == null || FindEntry(message, ownKey));
    }

    private bool FindEntry(byte[] message, byte[] ownKey)
    {
        if (!Accept(message, _linksKey))
        {
            return false;
        }

        for (int entries = 0; entries < NodeConfig.MaxLinks && message[_at] == '"'; entries++)
        {
            if (Accept(message, ownKey))
            {
                Message.EntryCount = Numbers(message, Message.Entry);
                return Message.EntryCount >= 0 && ReadTrust(message);
            }

            // One native search, where a loop would be interpreted byte by byte.
            int end = Array.IndexOf(message, (byte)']', _at, message.Length - _at);
            if (end < 0)
            {
                return false;
            }

            _at = message[end + 1] == ',' ? end + 2 : end + 1;
        }

        return message[_at] == '}';
    }

    // What follows the links, if anything does. Each of its lists is known by the first letter and the length of its key.
    private bool ReadTrust(byte[] message)
    {
        StateMessage read = Message;
        int at = Array.IndexOf(message, (byte)'}', _at, message.Length - _at) + 1;
        if (at + ListKeyLength < message.Length && message[at + 2] == 't' && message[at + ListKeyLength - 1] == '[')
        {
            _at = at + ListKeyLength;
            read.TrustCount = Numbers(message, read.Trust);
            at = _at;
        }

        if (read.Votes != null && at + ListKeyLength < message.Length && message[at + 2] == 'v'
            && message[at + ListKeyLength - 1] == '[')
        {
            _at = at + ListKeyLength;
            read.VoteCount = Numbers(message, read.Votes);
        }

        return read.TrustCount >= 0 && read.VoteCount >= 0;
    }

    private bool Accept(byte[] message, byte[] expected)
    {
        int at = _at;
        int i = expected.Length - 1;
        if (at + i >= message.Length)
        {
            return false;
        }

        for (; i >= 0; i--)
        {
            if (message[at + i] != expected[i])
            {
                return false;
            }
        }

        _at = at + expected.Length;
        return true;
    }

    // Reads whole numbers up to and including the closing bracket. Returns how many, or -1. Most of a message's cost is here.
    private int Numbers(byte[] message, long[] numbers)
    {
        int at = _at;
        if (message[at] == ']')
        {
            _at = at + 1;
            return 0;
        }

        for (int count = 0; count < numbers.Length; count++)
        {
            int next = message[at];
            bool negative = next == '-';
            if (negative)
            {
                next = message[++at];
            }

            int first = at;
            long value = 0;
            for (; next >= '0' && next <= '9'; next = message[++at])
            {
                value = (value * 10) + (next - '0');
            }

            if (at == first || at - first > MaxDigits)
            {
                return -1;
            }

            numbers[count] = negative ? -value : value;
            at++;
            if (next != ',')
            {
                _at = at;
                return next == ']' ? count + 1 : -1;
            }
        }

        return -1;
    }
}
