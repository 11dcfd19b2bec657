using System.Buffers;
using System.Buffers.Binary;
using System.Net;
using System.Security.Cryptography.X509Certificates;
using MQTTnet;
using MQTTnet.Adapter;
using MQTTnet.Channel;
using MQTTnet.Diagnostics.Logger;
using MQTTnet.Formatter;
using MQTTnet.Implementations;

namespace ConsensusNode.Hosting;

/// <summary>
/// Keeps packets over <see cref="MessageLimit.MaxBytes"/> from MQTTnet, which would hold any that a broker announced. Such a
/// message is read past, and arrives with a stand-in for its payload. Hanging up would not do: a retained one would come again
/// on every connection. One guard serves a client's connections in turn.
/// </summary>
internal sealed class PacketGuard : IMqttClientAdapterFactory
{
    private volatile bool _isSkipping;

    public IMqttClient NewClient() => new MqttClientFactory().CreateMqttClient(this);

    /// <summary>
    /// On a slow network, reading past a huge message can outlast the connection. The next one then asks the broker not to
    /// send it, which only MQTT 5 can.
    /// </summary>
    public void Prepare(MqttClientOptions options)
    {
        if (_isSkipping)
        {
            _isSkipping = false;
            (options.ProtocolVersion, options.MaximumPacketSize) = (MqttProtocolVersion.V500, MessageLimit.MaxBytes);
        }
    }

    public IMqttChannelAdapter CreateClientAdapter(
        MqttClientOptions options, MqttPacketInspector packetInspector, IMqttNetLogger logger)
    {
        var channel = new Channel(this, new MqttTcpChannel(options), options.ProtocolVersion == MqttProtocolVersion.V500);
        var writer = new MqttBufferWriter(options.WriterBufferSize, options.WriterBufferSizeMax);
        return new MqttChannelAdapter(channel, new MqttPacketFormatterAdapter(options.ProtocolVersion, writer), logger)
        {
            AllowPacketFragmentation = options.AllowPacketFragmentation,
            PacketInspector = packetInspector,
        };
    }

    private sealed class Channel(PacketGuard guard, IMqttChannel inner, bool hasProperties) : IMqttChannel
    {
        private const int TypeBits = 0xF0;
        private const int PublishType = 0x30;
        private const int QosBits = 0x06;

        // After its first byte a packet gives its length in up to four digits of seven bits, lowest first.
        private const int MaxHeaderBytes = 5;
        private const int DigitBits = 7;
        private const int MoreDigits = 1 << DigitBits;
        private const int SkipBufferBytes = 64 * 1024;

        private readonly byte[] _header = new byte[MaxHeaderBytes];

        // What the reader gets next: first these bytes, then so many of the socket's own.
        private ReadOnlyMemory<byte> _ready;
        private int _bodyLeft;

        public X509Certificate2 ClientCertificate => inner.ClientCertificate;

        public EndPoint RemoteEndPoint => inner.RemoteEndPoint;

        public EndPoint LocalEndPoint => inner.LocalEndPoint;

        public bool IsSecureConnection => inner.IsSecureConnection;

        public Task ConnectAsync(CancellationToken cancellationToken) => inner.ConnectAsync(cancellationToken);

        public Task DisconnectAsync(CancellationToken cancellationToken) => inner.DisconnectAsync(cancellationToken);

        public Task WriteAsync(ReadOnlySequence<byte> buffer, bool isEndOfPacket, CancellationToken cancellationToken) =>
            inner.WriteAsync(buffer, isEndOfPacket, cancellationToken);

        public void Dispose() => inner.Dispose();

        public async Task<int> ReadAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken)
        {
            if (_ready.IsEmpty && _bodyLeft == 0 && !await BeginPacketAsync(cancellationToken))
            {
                return 0;
            }

            if (_ready.IsEmpty)
            {
                int read = await inner.ReadAsync(buffer, offset, Math.Min(count, _bodyLeft), cancellationToken);
                _bodyLeft -= read;
                return read;
            }

            int given = Math.Min(count, _ready.Length);
            _ready[..given].CopyTo(buffer.AsMemory(offset));
            _ready = _ready[given..];
            return given;
        }

        private static byte[] Packet(byte type, byte[] body)
        {
            List<byte> header = [type];
            for (int rest = body.Length; rest > 0; rest >>= DigitBits)
            {
                header.Add((byte)(rest >= MoreDigits ? (rest % MoreDigits) | MoreDigits : rest));
            }

            return [.. header, .. body];
        }

        // Each of these is false if the stream has ended, or cannot be MQTT.
        private async ValueTask<bool> BeginPacketAsync(CancellationToken cancel)
        {
            int size = 0, length = 0;
            do
            {
                int wanted = size == 0 ? 2 : 1;
                if (size == MaxHeaderBytes || !await FillAsync(_header, size, wanted, cancel))
                {
                    return false;
                }

                size += wanted;
                length |= (_header[size - 1] % MoreDigits) << (DigitBits * (size - 2));
            }
            while (_header[size - 1] >= MoreDigits);

            if (length > MessageLimit.MaxBytes)
            {
                return (_header[0] & TypeBits) == PublishType && await ReplaceAsync(length, cancel);
            }

            (_ready, _bodyLeft) = (_header.AsMemory(0, size), length);
            return true;
        }

        private async ValueTask<bool> ReplaceAsync(int length, CancellationToken cancel)
        {
            guard._isSkipping = true;
            byte[] topicLength = new byte[sizeof(ushort)];
            if (!await FillAsync(topicLength, 0, topicLength.Length, cancel))
            {
                return false;
            }

            int identifierBytes = (_header[0] & QosBits) == 0 ? 0 : sizeof(ushort);
            byte[] address = new byte[BinaryPrimitives.ReadUInt16BigEndian(topicLength) + identifierBytes];
            if (!await FillAsync(address, 0, address.Length, cancel)
                || !await SkipAsync(length - topicLength.Length - address.Length, cancel))
            {
                return false;
            }

            byte[] noProperties = hasProperties ? [0] : [];
            _ready = Packet(_header[0], [.. topicLength, .. address, .. noProperties, .. new byte[MessageLimit.StandInBytes]]);
            guard._isSkipping = false;
            return true;
        }

        private async ValueTask<bool> SkipAsync(int count, CancellationToken cancel)
        {
            byte[] waste = new byte[SkipBufferBytes];
            for (; count > 0; count -= waste.Length)
            {
                if (!await FillAsync(waste, 0, Math.Min(count, waste.Length), cancel))
                {
                    return false;
                }
            }

            return true;
        }

        private async ValueTask<bool> FillAsync(byte[] buffer, int offset, int count, CancellationToken cancel)
        {
            for (int end = offset + count; offset < end;)
            {
                int read = await inner.ReadAsync(buffer, offset, end - offset, cancel);
                if (read == 0)
                {
                    return false;
                }

                offset += read;
            }

            return true;
        }
    }
}
