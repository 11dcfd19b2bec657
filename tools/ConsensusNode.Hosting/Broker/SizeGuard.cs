using System.Buffers;
using System.Net;
using System.Security.Cryptography.X509Certificates;
using MQTTnet.Channel;

namespace ConsensusNode.Hosting;

/// <summary>Ends a client's connection when a packet's header announces more than <see cref="MessageLimit.MaxBytes"/>.</summary>
/// <param name="refused">Told the packet's size.</param>
internal sealed class SizeGuard(IMqttChannel channel, Action<long> refused) : IMqttChannel
{
    // A packet is a byte for its type, its length in groups of seven bits with the lowest first, and then that many bytes.
    private const int BitsPerGroup = 7;
    private const byte MoreGroups = 0x80;

    private int _headerBytes;
    private long _length;
    private long _bodyLeft;

    public X509Certificate2 ClientCertificate => channel.ClientCertificate;

    public EndPoint RemoteEndPoint => channel.RemoteEndPoint;

    public EndPoint LocalEndPoint => channel.LocalEndPoint;

    public bool IsSecureConnection => channel.IsSecureConnection;

    public async Task<int> ReadAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken)
    {
        int read = await channel.ReadAsync(buffer, offset, count, cancellationToken);
        return Admits(buffer.AsSpan(offset, read)) ? read : 0;
    }

    public Task WriteAsync(ReadOnlySequence<byte> buffer, bool isEndOfPacket, CancellationToken cancellationToken) =>
        channel.WriteAsync(buffer, isEndOfPacket, cancellationToken);

    public Task ConnectAsync(CancellationToken cancellationToken) => channel.ConnectAsync(cancellationToken);

    public Task DisconnectAsync(CancellationToken cancellationToken) => channel.DisconnectAsync(cancellationToken);

    public void Dispose() => channel.Dispose();

    private bool Admits(ReadOnlySpan<byte> bytes)
    {
        while (bytes.Length > _bodyLeft)
        {
            byte next = bytes[(int)_bodyLeft];
            bytes = bytes[((int)_bodyLeft + 1)..];
            _bodyLeft = 0;
            _headerBytes++;
            if (_headerBytes == 1)
            {
                _length = 0;
                continue;
            }

            _length |= (long)(next & ~MoreGroups) << (BitsPerGroup * (_headerBytes - 2));
            if (next >= MoreGroups)
            {
                continue;
            }

            if (_headerBytes + _length > MessageLimit.MaxBytes)
            {
                refused(_headerBytes + _length);
                return false;
            }

            (_bodyLeft, _headerBytes) = (_length, 0);
        }

        _bodyLeft -= bytes.Length;
        return true;
    }
}
