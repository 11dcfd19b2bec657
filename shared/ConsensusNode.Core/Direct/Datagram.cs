using System;

namespace ConsensusNode.Core.Direct;

/// <summary>The layout of a datagram, which docs/direct.md explains.</summary>
public static class Datagram
{
    /// <summary>The UDP port on which every node hears broadcasts.</summary>
    public const int Port = 47_883;

    /// <summary>The endpoint that stands for a broadcast.</summary>
    public const long Everyone = 0;

    /// <summary>No node sends a longer one, and none reads one. It fits in one frame, so it is never fragmented.</summary>
    public const int MaxBytes = 1400;

    internal const int Version = 1;

    // What a datagram is. A call may carry a state message. It gets an answer, or a challenge if it might be a replay.
    internal const int Call = 0;
    internal const int Answer = 1;
    internal const int Challenge = 2;

    // Where each part begins. The first three are a byte each, and the rest, up to the tag, are numbers of six bytes.
    internal const int VersionAt = 0;
    internal const int KindAt = 1;
    internal const int MissesAt = 2;
    internal const int MeshAt = 3;
    internal const int RecipientAt = 9;
    internal const int SenderAt = 15;
    internal const int NonceAt = 21;
    internal const int StampAt = 27;
    internal const int EchoedNonceAt = 33;
    internal const int EchoedStampAt = 39;
    internal const int TagAt = 45;
    internal const int HeaderBytes = 61;

    private const int NumberBytes = 6;
    private const int TagBytes = HeaderBytes - TagAt;
    private const long IdModulus = (1L << 47) - 115;

    /// <summary>The number that stands for the name of a mesh or a node.</summary>
    internal static long Id(string name)
    {
        long id = 0;
        for (int i = 0; i < name.Length; i++)
        {
            id = ((id * 131) + name[i]) % IdModulus;
        }

        return id;
    }

    internal static long Get(byte[] datagram, int at)
    {
        long number = 0;
        for (int end = at + NumberBytes; at < end; at++)
        {
            number = (number << 8) + datagram[at];
        }

        return number;
    }

    internal static void Put(byte[] datagram, int at, long number)
    {
        for (int i = at + NumberBytes - 1; i >= at; i--)
        {
            datagram[i] = (byte)(number & 255);
            number >>= 8;
        }
    }

    /// <summary>Fills in the tag, which must be zero until then.</summary>
    internal static void Sign(byte[] datagram, byte[] key, IDatagramPort port) =>
        Array.Copy(port.Hmac(key, datagram), 0, datagram, TagAt, TagBytes);

    /// <summary>Checks the tag, in a time that does not depend on where it is wrong, and leaves zeros in its place.</summary>
    internal static bool IsAuthentic(byte[] datagram, byte[] key, IDatagramPort port)
    {
        byte[] tag = new byte[TagBytes];
        Array.Copy(datagram, TagAt, tag, 0, TagBytes);
        Array.Clear(datagram, TagAt, TagBytes);
        byte[] expected = port.Hmac(key, datagram);
        int difference = 0;
        for (int i = 0; i < TagBytes; i++)
        {
            difference |= tag[i] ^ expected[i];
        }

        return difference == 0;
    }
}
