using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using MQTTnet.Adapter;
using MQTTnet.Diagnostics.Logger;
using MQTTnet.Formatter;
using MQTTnet.Implementations;
using MQTTnet.Server;

namespace ConsensusNode.Hosting;

/// <summary>
/// Accepts the embedded broker's connections. MQTTnet's own listener gives no way to look at a packet's size before the
/// memory for it is taken.
/// </summary>
/// <param name="certificate">With one, the port speaks only TLS.</param>
internal sealed class BrokerListener(IPEndPoint address, X509Certificate2? certificate, Action<string> log) : IMqttServerAdapter
{
    private const int ConnectionBacklog = 4096;
    private static readonly TimeSpan HandshakeLimit = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan AcceptRetryDelay = TimeSpan.FromMilliseconds(100);

    private readonly TcpListener _listener = new(address);
    private volatile bool _stopped;

    public Func<IMqttChannelAdapter, Task>? ClientHandler { get; set; }

    /// <summary>With the port that it got, once it has started.</summary>
    public IPEndPoint Address => (IPEndPoint)_listener.LocalEndpoint;

    public Task StartAsync(MqttServerOptions options, IMqttNetLogger logger)
    {
        _listener.Start(ConnectionBacklog);
        _ = Task.Run(() => AcceptAsync(options, logger));
        return Task.CompletedTask;
    }

    public Task StopAsync()
    {
        Dispose();
        return Task.CompletedTask;
    }

    public void Dispose()
    {
        _stopped = true;
        _listener.Dispose();
    }

    private async Task AcceptAsync(MqttServerOptions options, IMqttNetLogger logger)
    {
        while (!_stopped)
        {
            try
            {
                Socket socket = await _listener.AcceptSocketAsync();
                _ = Task.Run(() => ServeAsync(socket, options, logger));
            }
            catch (Exception error) when (error is SocketException or InvalidOperationException)
            {
                // It has been stopped, a client gave up while it waited, or the process is out of files for now.
                await Task.Delay(AcceptRetryDelay);
            }
        }
    }

    private async Task ServeAsync(Socket socket, MqttServerOptions options, IMqttNetLogger logger)
    {
        try
        {
            socket.NoDelay = true;
            await using Stream stream = await SecureAsync(new NetworkStream(socket));
            EndPoint? client = socket.RemoteEndPoint;
            var channel = new SizeGuard(
                new MqttTcpChannel(stream, socket.LocalEndPoint, client, null),
                bytes => log($"refused {client}: a message of {bytes:N0} bytes is over the limit of {MessageLimit.MaxBytes:N0}"));
            var formatter =
                new MqttPacketFormatterAdapter(new MqttBufferWriter(options.WriterBufferSize, options.WriterBufferSizeMax));
            using var packets = new MqttChannelAdapter(channel, formatter, logger) { AllowPacketFragmentation = false };
            await (ClientHandler?.Invoke(new NamingChannel(packets)) ?? Task.CompletedTask);
        }
        catch (Exception error) when (error is AuthenticationException || MqttConnector.IsNetworkFailure(error))
        {
            // One client's failure is its own.
        }
        finally
        {
            socket.Dispose();
        }
    }

    private async Task<Stream> SecureAsync(NetworkStream plain)
    {
        if (certificate is null)
        {
            return plain;
        }

        var secure = new SslStream(plain);
        using var limit = new CancellationTokenSource(HandshakeLimit);
        var options = new SslServerAuthenticationOptions { ServerCertificate = certificate };
        await secure.AuthenticateAsServerAsync(options, limit.Token);
        return secure;
    }
}
