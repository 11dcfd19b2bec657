using System;
using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using ConsensusNode.Core.Network;

namespace ConsensusNode.Firmware.Adapters;

/// <summary>A TCP or TLS connection to a broker. Connecting has to wait, so it has a thread until that is done.</summary>
internal sealed class BrokerStream : IByteStream
{
    /// <summary>
    /// Held to open a socket, and to close one that has TLS. The runtime closes such a socket's number twice, and a socket
    /// that took the number in between would be closed under its owner, which crashes the runtime.
    /// </summary>
    public static readonly object SocketNumbers = new();

    private const int ProbeMicroseconds = 10_000_000;
    private const int TransferMs = 2000;

    // lwIP's TCP_KEEPIDLE, TCP_KEEPINTVL and TCP_KEEPCNT, which the runtime passes on as they are.
    private const SocketOptionName KeepAliveIdle = (SocketOptionName)3;
    private const SocketOptionName KeepAliveSpacing = (SocketOptionName)4;
    private const SocketOptionName KeepAliveCount = (SocketOptionName)5;
    private const int KeepAliveSeconds = 5;
    private const int KeepAliveProbes = 3;

    private readonly MqttSession _session;
    private Socket _socket;
    private SslStream _tls;
    private bool _closed;

    public BrokerStream(MqttSession session)
    {
        _session = session;
        Background.Run(Dial);
    }

    public bool IsOpen { get; private set; }

    /// <summary>Sleeps until there is something to read, for this long at most.</summary>
    public void Wait(int milliseconds)
    {
        try
        {
            IsReadable(1000 * milliseconds);
        }
        catch
        {
            // The connection has just been closed or broken, as the next poll will find.
        }
    }

    public int Read(byte[] buffer, int offset, int count)
    {
        if (!IsReadable(0))
        {
            return 0;
        }

        int read = _tls == null ? _socket.Receive(buffer, offset, count, SocketFlags.None) : _tls.Read(buffer, offset, count);
        return read > 0 ? read : -1;
    }

    // With TLS the runtime spins, stopping every thread, until there is room. So room is made sure of first.
    public bool TryWrite(byte[] bytes)
    {
        if (!_socket.Poll(0, SelectMode.SelectWrite))
        {
            return false;
        }

        if (_tls == null)
        {
            _socket.Send(bytes, 0, bytes.Length, SocketFlags.None);
        }
        else
        {
            _tls.Write(bytes, 0, bytes.Length);
        }

        return true;
    }

    // This also wakes the thread, if that is still waiting on the socket.
    public void Close()
    {
        _closed = true;
        Release();
    }

    private bool IsReadable(int microseconds) =>
        (_tls != null && _tls.DataAvailable) || _socket.Poll(microseconds, SelectMode.SelectRead);

    private void Dial()
    {
        BrokerAddress broker = _session.Broker;
        string trouble = "name not found";
        try
        {
            var endpoint = new IPEndPoint(Dns.GetHostEntry(broker.Host).AddressList[0], broker.Port);
            trouble = "unreachable";
            Connect(endpoint);
            if (broker.Tls)
            {
                if (!AnswersTls())
                {
                    _session.Ended("accepts connections, but does not answer", false);
                    return;
                }

                Release();
                trouble = "the CA is unreadable";
                X509Certificate authority = broker.Ca == null ? null : new X509Certificate(broker.Ca);
                trouble = "unreachable";
                Connect(endpoint);
                trouble = "its certificate is not trusted, or it does not speak TLS";
                Handshake(authority);
            }

            IsOpen = true;
        }
        catch (Exception error)
        {
            _session.Ended(error is OutOfMemoryException ? "out of memory" : trouble, false);
        }
    }

    private void Connect(IPEndPoint endpoint)
    {
        lock (SocketNumbers)
        {
            if (_closed)
            {
                throw new ObjectDisposedException();
            }

            _socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp)
            {
                SendTimeout = TransferMs,
                ReceiveTimeout = TransferMs,
            };
        }

        _socket.SetSocketOption(SocketOptionLevel.Tcp, SocketOptionName.NoDelay, true);
        _socket.Connect(endpoint);
    }

    private bool AnswersTls()
    {
        try
        {
            _socket.Send(TlsProbe.Hello(_session.Broker.Host));
            return _socket.Poll(ProbeMicroseconds, SelectMode.SelectRead);
        }
        catch (SocketException)
        {
            // To hang up is an answer too.
            return true;
        }
    }

    private void Handshake(X509Certificate authority)
    {
        lock (SocketNumbers)
        {
            try
            {
                // The handshake stops every thread. TCP's own probes end it if the broker's machine goes away meanwhile.
                _socket.SetSocketOption(SocketOptionLevel.Tcp, KeepAliveIdle, KeepAliveSeconds);
                _socket.SetSocketOption(SocketOptionLevel.Tcp, KeepAliveSpacing, KeepAliveSeconds);
                _socket.SetSocketOption(SocketOptionLevel.Tcp, KeepAliveCount, KeepAliveProbes);
                _socket.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.KeepAlive, true);
                _tls = new SslStream(_socket);
                _tls.AuthenticateAsClient(_session.Broker.Host, null, authority, SslProtocols.Tls12);
                _socket.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.KeepAlive, false);
            }
            catch
            {
                Release();
                throw;
            }
        }
    }

    private void Release()
    {
        lock (SocketNumbers)
        {
            try
            {
                _tls?.Dispose();
                _socket?.Close();
            }
            catch
            {
                // There is nothing more to release, and nobody left to tell.
            }

            _tls = null;
            _socket = null;
        }
    }
}
