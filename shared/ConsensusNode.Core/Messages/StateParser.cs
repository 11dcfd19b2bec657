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

    private const int MaxDigits = 17;

    /// <summary>What <see cref="Parse"/> last accepted.</summary>
    public readonly StateMessage Message = new();

    private readonly byte[] _opening = ByteWriter.Ascii(Opening);
    private readonly byte[] _linksKey = ByteWriter.Ascii(LinksKey);
    private readonly byte[] _trustKey = ByteWriter.Ascii(TrustKey);
    private readonly byte[] _votesKey = ByteWriter.Ascii(VotesKey);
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
            int end = Array.IndexOf(message, (byte)']', _at);
            if (end < 0)
            {
                return false;
            }

            _at = message[end + 1] == ',' ? end + 2 : end + 1;
        }

        return message[_at] == '}';
    }

    // What follows the links, if anything does.
    private bool ReadTrust(byte[] message)
    {
        _at = Array.IndexOf(message, (byte)'}', _at) + 1;
        if (_at < message.Length && Accept(message, _trustKey))
        {
            Message.TrustCount = Numbers(message, Message.Trust);
        }

        if (_at < message.Length && Message.Votes != null && Accept(message, _votesKey))
        {
            Message.VoteCount = Numbers(message, Message.Votes);
        }

        return Message.TrustCount >= 0 && Message.VoteCount >= 0;
    }

    private bool Accept(byte[] message, byte[] expected)
    {
        int at = _at;
        int count = expected.Length;
        for (int i = 0; i < count; i++)
        {
            if (message[at++] != expected[i])
            {
                return false;
            }
        }

        _at = at;
        return true;
    }

    // Reads whole numbers up to and including the closing bracket. Returns how many, or -1.
    private int Numbers(byte[] message, long[] numbers)
    {
        int at = _at;
        int count = 0;
        int next = message[at] == ']' ? message[at++] : ',';
        while (next == ',' && count < numbers.Length)
        {
            bool negative = message[at] == '-';
            int first = negative ? ++at : at;
            int last = first + MaxDigits;
            long value = 0;
            next = message[at++];
            while (next >= '0' && next <= '9' && at <= last)
            {
                value = (value * 10) + (next - '0');
                next = message[at++];
            }

            if (at == first + 1)
            {
                return -1;
            }

            numbers[count++] = negative ? -value : value;
        }

        _at = at;
        return next == ']' ? count : -1;
    }
}
