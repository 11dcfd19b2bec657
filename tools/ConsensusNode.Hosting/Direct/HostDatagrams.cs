using System.Collections.Immutable;
using System.Net;
using System.Security.Cryptography;
using System.Threading.Channels;
using ConsensusNode.Core.Direct;
using ConsensusNode.Hosting.Nodes;

namespace ConsensusNode.Hosting.Direct;

/// <summary>What the direct links of one process's nodes share.</summary>
internal sealed class DirectCommons
{
    public LocalNetwork Network { get; } = new();

    public BroadcastListener OnLoopback { get; } = new(loopbackOnly: true);

    public BroadcastListener Everywhere { get; } = new(loopbackOnly: false);
}

/// <summary>
/// A hosted node's UDP socket. Each node has a port of its own, so that any number can share a computer. A node whose brokers
/// are all on loopback neither sends beyond it nor hears from beyond it.
/// </summary>
internal sealed class HostDatagrams(NodeAccess access, DirectCommons commons) : IDatagramPort
{
    private const int QueueLength = 64;

    private readonly bool _loopbackOnly = access.Brokers.All(broker => broker.Url.IsLoopback);

    // Apart, so that a flood of broadcasts cannot crowd out a link.
    private Channel<Arrival> _addressed = Channel.CreateBounded<Arrival>(QueueLength);
    private readonly Channel<Arrival> _broadcast = Channel.CreateBounded<Arrival>(QueueLength);

    private ImmutableHashSet<long> _unheard = [];
    private UdpSocket? _socket;

    private BroadcastListener Listener => _loopbackOnly ? commons.OnLoopback : commons.Everywhere;

    private IReadOnlyList<LocalAddress> Networks => _loopbackOnly ? [LocalAddress.Loopback] : commons.Network.Addresses;

    public long Open()
    {
        if (_socket is null or { Listening.IsCompleted: true })
        {
            _socket?.Dispose();
            ChannelWriter<Arrival> queue = _addressed.Writer;
            _socket = UdpSocket.Bind(_loopbackOnly ? IPAddress.Loopback : IPAddress.Any, 0, arrival => queue.WriteAsync(arrival));
        }

        Listener.Join(access.Mesh, access.Node, arrival => _broadcast.Writer.TryWrite(arrival));
        return _socket is null ? 0 : UdpSocket.Pack(OwnAddress(), _socket.Port);
    }

    public void Close()
    {
        if (_socket is not null)
        {
            _socket.Dispose();
            _addressed.Writer.Complete();
            (_socket, _addressed) = (null, Channel.CreateBounded<Arrival>(QueueLength));
        }

        Listener.Leave(access.Mesh, access.Node);
    }

    public void Send(long endpoint, byte[] datagram)
    {
        IEnumerable<IPEndPoint> recipients = endpoint == Datagram.Everyone
            ? Networks.Select(network => new IPEndPoint(network.Broadcast, Datagram.Port)).Distinct()
            : [UdpSocket.Unpack(endpoint)];
        foreach (IPEndPoint recipient in recipients.Where(to => !_loopbackOnly || IPAddress.IsLoopback(to.Address)))
        {
            _socket?.Send(datagram, recipient);
        }
    }

    public byte[]? Receive(out long endpoint)
    {
        while (_addressed.Reader.TryRead(out Arrival arrival) || _broadcast.Reader.TryRead(out arrival))
        {
            byte[] datagram = arrival.Datagram;
            if (datagram.Length < Datagram.HeaderBytes || !_unheard.Contains(Datagram.Get(datagram, Datagram.SenderAt)))
            {
                endpoint = arrival.From;
                return datagram;
            }
        }

        endpoint = 0;
        return null;
    }

    public byte[] Hmac(byte[] key, byte[] message) => HMACSHA256.HashData(key, message);

    /// <summary>Cuts or mends the link from a neighbour. It may be called from any thread.</summary>
    public void SetHeard(string neighbour, bool heard) => ImmutableInterlocked.Update(
        ref _unheard, unheard => heard ? unheard.Remove(Datagram.Id(neighbour)) : unheard.Add(Datagram.Id(neighbour)));

    // The other nodes are most likely on the network that the broker is on.
    private IPAddress OwnAddress()
    {
        IReadOnlyList<LocalAddress> networks = Networks;
        IEnumerable<LocalAddress> besideBroker =
            from broker in access.Brokers
            from network in networks
            where IPAddress.TryParse(broker.Url.IdnHost, out IPAddress? address) && network.Reaches(address)
            select network;
        return besideBroker.FirstOrDefault(networks[0]).Address;
    }
}
