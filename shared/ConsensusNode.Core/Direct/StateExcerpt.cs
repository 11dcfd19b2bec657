using System;

namespace ConsensusNode.Core.Direct;

/// <summary>The little that direct links need to know of a state message's layout.</summary>
internal static class StateExcerpt
{
    // The lengths of {"v":1,"head":[ and of ,"links":{ and of "udp":
    private const int OpeningBytes = 15;
    private const int LinksKeyBytes = 10;
    private const int EndpointKeyBytes = 6;
    private const int MaxDigits = 17;

    /// <summary>
    /// A datagram whose header is blank, and whose body is one of this node's own messages cut down to what the neighbour on
    /// one link reads: the head, that link's entry, and the lists that follow the links.
    /// </summary>
    public static byte[] Cut(byte[] state, int link)
    {
        int headBytes = ListEnd(state, OpeningBytes) + LinksKeyBytes;
        int entryAt = headBytes;
        for (int i = 0; i < link; i++)
        {
            entryAt = ListEnd(state, entryAt) + 1;
        }

        // From the brace that closes the links, up to ,"estimate"
        int tailAt = Array.IndexOf(state, (byte)'}', entryAt);
        int tailEnd = tailAt + 1;
        while (state[tailEnd + 2] != 'e')
        {
            tailEnd = ListEnd(state, tailEnd);
        }

        int entryBytes = ListEnd(state, entryAt) - entryAt;
        byte[] datagram = new byte[Datagram.HeaderBytes + headBytes + entryBytes + tailEnd - tailAt + 1];
        Array.Copy(state, 0, datagram, Datagram.HeaderBytes, headBytes);
        Array.Copy(state, entryAt, datagram, Datagram.HeaderBytes + headBytes, entryBytes);
        Array.Copy(state, tailAt, datagram, Datagram.HeaderBytes + headBytes + entryBytes, tailEnd - tailAt);
        datagram[datagram.Length - 1] = (byte)'}';
        return datagram;
    }

    /// <summary>The boot in a message's head, and its sequence number. Either is zero if it is not there.</summary>
    public static long Boot(byte[] state, out long sequence)
    {
        int at = OpeningBytes;
        long boot = Number(state, ref at);
        Number(state, ref at);
        sequence = Number(state, ref at);
        return boot;
    }

    /// <summary>The endpoint that a node with direct links gives as its message's last field; zero if there is none.</summary>
    public static long Endpoint(byte[] state)
    {
        int at = state.Length - 1;
        while (at > EndpointKeyBytes && state[at - 1] is >= (byte)'0' and <= (byte)'9')
        {
            at--;
        }

        int key = at - EndpointKeyBytes;
        bool found = key > 0 && state[key] == '"' && state[key + 1] == 'u' && state[key + 2] == 'd' && state[key + 3] == 'p';
        long endpoint = found ? Number(state, ref at) : 0;
        return endpoint >> 48 == 0 ? endpoint : 0;
    }

    private static int ListEnd(byte[] state, int at) => Array.IndexOf(state, (byte)']', at) + 1;

    // Reads digits, and steps over what follows them.
    private static long Number(byte[] state, ref int at)
    {
        int next = at;
        int end = next + MaxDigits < state.Length ? next + MaxDigits : state.Length;
        long number = 0;
        while (next < end && state[next] is >= (byte)'0' and <= (byte)'9')
        {
            number = (number * 10) + (state[next++] - '0');
        }

        at = next + 1;
        return number;
    }
}
