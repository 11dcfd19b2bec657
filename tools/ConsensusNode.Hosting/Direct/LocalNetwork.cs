using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using ConsensusNode.Hosting.Nodes;

namespace ConsensusNode.Hosting.Direct;

/// <summary>One of this computer's IPv4 addresses, and the length of its network's prefix.</summary>
internal sealed record LocalAddress(IPAddress Address, int PrefixLength)
{
    public static LocalAddress Loopback { get; } = new(IPAddress.Loopback, 8);

    public IPAddress Broadcast => UdpSocket.Unpack(UdpSocket.Pack(Address, 0) | HostBits).Address;

    private long HostBits => UdpSocket.Pack(IPAddress.Broadcast, ushort.MaxValue) >> PrefixLength;

    public bool Reaches(IPAddress other) =>
        other.AddressFamily == AddressFamily.InterNetwork && (this with { Address = other }).Broadcast.Equals(Broadcast);
}

/// <summary>This computer's networks, which may change while it runs. Thread-safe.</summary>
internal sealed class LocalNetwork
{
    private const int RefreshMs = 2000;

    // A longer prefix leaves no room for a broadcast address: it is a tunnel's.
    private const int LongestPrefix = 30;

    private volatile Survey? _latest;

    /// <summary>Those with a gateway first; loopback if there is no other.</summary>
    public IReadOnlyList<LocalAddress> Addresses
    {
        get
        {
            if (_latest is null || HostClock.NowMs - _latest.AtMs > RefreshMs)
            {
                _latest = new Survey(List() is [_, ..] found ? found : [LocalAddress.Loopback], HostClock.NowMs);
            }

            return _latest.Addresses;
        }
    }

    private static LocalAddress[] List()
    {
        try
        {
            return
            [
                .. from adapter in NetworkInterface.GetAllNetworkInterfaces()
                   where adapter.OperationalStatus is OperationalStatus.Up or OperationalStatus.Unknown
                   let settings = adapter.GetIPProperties()
                   orderby settings.GatewayAddresses.Count == 0
                   from own in settings.UnicastAddresses
                   where own.Address.AddressFamily == AddressFamily.InterNetwork && !IPAddress.IsLoopback(own.Address)
                       && own.PrefixLength <= LongestPrefix
                   select new LocalAddress(own.Address, own.PrefixLength),
            ];
        }
        catch (NetworkInformationException)
        {
            return [];
        }
    }

    private sealed record Survey(LocalAddress[] Addresses, long AtMs);
}
