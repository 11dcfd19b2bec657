using System;
using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using System.Security.Cryptography;
using ConsensusNode.Core.Direct;
using ConsensusNode.Core.Network;
using ConsensusNode.Core.Runtime;

namespace ConsensusNode.Firmware.Adapters;

/// <summary>The socket for direct links. lwIP holds a few datagrams for it, and drops any more.</summary>
internal sealed class UdpPort : IDatagramPort
{
    // Asking for the board's address reads the flash.
    private const int AddressSpacingMs = 30_000;
    private const int SendMs = 50;

    private readonly ILog _log;
    private Socket _socket;
    private byte[] _buffer;
    private long _own;
    private long _askMs;
    private bool _lacksHmac;

    public UdpPort(ILog log)
    {
        _log = log;
    }

    public long Open()
    {
        try
        {
            if (_own == 0 || Environment.TickCount64 >= _askMs)
            {
                _askMs = Environment.TickCount64 + AddressSpacingMs;
                _own = Endpoints.Of(IPGlobalProperties.GetIPAddress().GetAddressBytes(), Datagram.Port);
            }

            if (_own != 0 && _socket == null && !_lacksHmac)
            {
                Bind();
            }
        }
        catch (Exception)
        {
            Close();
        }

        return _socket == null ? 0 : _own;
    }

    public void Close()
    {
        _socket?.Close();
        _socket = null;
        _buffer = null;
        _own = 0;
    }

    public void Send(long endpoint, byte[] datagram)
    {
        if (_socket == null)
        {
            return;
        }

        try
        {
            IPEndPoint target = endpoint == Datagram.Everyone
                ? new IPEndPoint(IPAddress.Broadcast, Datagram.Port)
                : new IPEndPoint(Endpoints.AddressInNetworkOrder(endpoint), Endpoints.Port(endpoint));
            _socket.SendTo(datagram, 0, datagram.Length, SocketFlags.None, target);
        }
        catch (SocketException)
        {
            // No Wi-Fi, no route or no room: a lost datagram.
        }
    }

    public byte[] Receive(out long endpoint)
    {
        endpoint = 0;
        try
        {
            if (_socket == null || !_socket.Poll(0, SelectMode.SelectRead))
            {
                return null;
            }

            // Made late, once the heap has been compacted after a new configuration. One byte more shows a longer datagram.
            _buffer ??= new byte[Datagram.MaxBytes + 1];
            EndPoint source = new IPEndPoint(IPAddress.Any, 0);
            int length = _socket.ReceiveFrom(_buffer, 0, _buffer.Length, SocketFlags.None, ref source);
            endpoint = Endpoints.Of(((IPEndPoint)source).Address.GetAddressBytes(), ((IPEndPoint)source).Port);
            byte[] datagram = new byte[length > Datagram.MaxBytes ? 0 : length];
            Array.Copy(_buffer, datagram, datagram.Length);
            return datagram;
        }
        catch (SocketException)
        {
            // The runtime reports an error on every socket while Wi-Fi is down. The next Open makes a fresh one.
            Close();
            return null;
        }
    }

    // Without the native part no socket is opened, so nothing arrives that these zeros could pass.
    public byte[] Hmac(byte[] key, byte[] message) => _lacksHmac ? new byte[32] : HMACSHA256.HashData(key, message);

    private void Bind()
    {
        try
        {
            HMACSHA256.HashData(new byte[1], new byte[1]);
        }
        catch (NotSupportedException)
        {
            _lacksHmac = true;
            _log.Write("no direct links: this board's runtime lacks System.Security.Cryptography");
            return;
        }

        lock (BrokerStream.SocketNumbers)
        {
            _socket = new Socket(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp)
            {
                SendTimeout = SendMs,
                ReceiveTimeout = SendMs,
            };
        }

        _socket.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.Broadcast, true);
        _socket.Bind(new IPEndPoint(IPAddress.Any, Datagram.Port));
    }
}
