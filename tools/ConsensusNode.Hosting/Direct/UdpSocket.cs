using System.Buffers.Binary;
using System.Net;
using System.Net.Sockets;
using ConsensusNode.Core.Direct;

namespace ConsensusNode.Hosting.Direct;

/// <param name="From">In the form of <see cref="IDatagramPort"/>.</param>
internal readonly record struct Arrival(byte[] Datagram, long From);

/// <summary>A bound UDP socket that hands on what arrives, until it is disposed.</summary>
internal sealed class UdpSocket : IDisposable
{
    private const int PortBits = 16;

    private readonly Socket _socket;

    private UdpSocket(Socket socket, Func<Arrival, ValueTask> received)
    {
        (_socket, Port) = (socket, ((IPEndPoint)socket.LocalEndPoint!).Port);
        Listening = Task.Run(() => ListenAsync(received));
    }

    public int Port { get; }

    /// <summary>Ends when the socket is disposed, or has broken.</summary>
    public Task Listening { get; }

    /// <summary>Null if that address cannot be had.</summary>
    /// <param name="port">Zero takes any. Any other is shared with the computer's other processes.</param>
    /// <param name="received">While it waits, the system queues a few more datagrams and drops the rest.</param>
    public static UdpSocket? Bind(IPAddress address, int port, Func<Arrival, ValueTask> received)
    {
        Socket? socket = null;
        try
        {
            socket = new Socket(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp)
            {
                EnableBroadcast = true,
                Blocking = false,
            };
            socket.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.ReuseAddress, port != 0);
            socket.Bind(new IPEndPoint(address, port));
            return new UdpSocket(socket, received);
        }
        catch (SocketException)
        {
            socket?.Dispose();
            return null;
        }
    }

    public static long Pack(IPAddress address, int port) =>
        ((long)BinaryPrimitives.ReadUInt32BigEndian(address.GetAddressBytes()) << PortBits) + port;

    public static IPEndPoint Unpack(long endpoint) =>
        new((uint)IPAddress.HostToNetworkOrder((int)(endpoint >> PortBits)), (ushort)endpoint);

    /// <summary>Sends a datagram, or loses it.</summary>
    public void Send(byte[] datagram, IPEndPoint to)
    {
        try
        {
            _socket.SendTo(datagram, to);
        }
        catch (SocketException)
        {
            // There is no route, or no room. The law takes it as any other loss.
        }
    }

    public void Dispose() => _socket.Dispose();

    private async Task ListenAsync(Func<Arrival, ValueTask> received)
    {
        byte[] buffer = new byte[Datagram.MaxBytes + 1];
        var anyone = new IPEndPoint(IPAddress.Any, 0);
        while (true)
        {
            try
            {
                SocketReceiveFromResult result = await _socket.ReceiveFromAsync(buffer, anyone);
                var from = (IPEndPoint)result.RemoteEndPoint;
                byte[] datagram = result.ReceivedBytes > Datagram.MaxBytes ? [] : buffer[..result.ReceivedBytes];
                await received(new Arrival(datagram, Pack(from.Address, from.Port)));
            }
            catch (SocketException error) when (error.SocketErrorCode is SocketError.MessageSize)
            {
                await received(new Arrival([], 0));
            }
            catch (SocketException error) when (error.SocketErrorCode is SocketError.ConnectionReset)
            {
                // This is how Windows reports that an earlier datagram found nobody.
            }
            catch (Exception error) when (error is SocketException or ObjectDisposedException or InvalidOperationException)
            {
                return;
            }
        }
    }
}
