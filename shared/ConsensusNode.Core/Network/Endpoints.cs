namespace ConsensusNode.Core.Network;

/// <summary>Converts between the parts of an IPv4 endpoint and the one number that direct links use for it.</summary>
internal static class Endpoints
{
    private const int PortBits = 16;
    private const int AddressBytes = 4;

    /// <summary>Zero for a board that has no address.</summary>
    public static long Of(byte[] address, int port)
    {
        long number = 0;
        for (int i = 0; i < AddressBytes; i++)
        {
            number = (number << 8) + address[i];
        }

        return number == 0 ? 0 : (number << PortBits) + port;
    }

    public static int Port(long endpoint) => (int)(endpoint & 0xFFFF);

    /// <summary>As the constructors of System.Net take it: the address's first byte is the number's lowest.</summary>
    public static long AddressInNetworkOrder(long endpoint)
    {
        long address = 0;
        for (int i = 0; i < AddressBytes; i++)
        {
            address = (address << 8) + ((endpoint >> (PortBits + (8 * i))) & 0xFF);
        }

        return address;
    }
}
