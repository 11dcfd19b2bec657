using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using ConsensusNode.Common;
using ConsensusNode.Common.Plans;
using MQTTnet.Protocol;
using MQTTnet.Server;

namespace ConsensusNode.Hosting;

/// <summary>An MQTT broker inside this process.</summary>
public sealed class EmbeddedBroker : IAsyncDisposable
{
    // A new subscriber is sent four retained messages for each node at once.
    private const int MaxQueuedPerClient = 100_000;

    private readonly MqttServer _server;
    private readonly Doorkeeper? _doorkeeper;
    private readonly RetainedJournal? _journal;

    private EmbeddedBroker(MqttServer server, Uri url, Doorkeeper? doorkeeper, RetainedJournal? journal) =>
        (_server, Url, _doorkeeper, _journal) = (server, url, doorkeeper, journal);

    /// <summary>Where it listens, with the port that it got.</summary>
    public Uri Url { get; }

    public BrokerPlan Plan => new(Url);

    /// <summary>Starts a broker; by default an open one, on a free port of loopback.</summary>
    public static async Task<EmbeddedBroker> StartAsync(EmbeddedBrokerOptions? options = null)
    {
        options ??= new EmbeddedBrokerOptions();
        options.Check();
        Action<string> log = line => options.Log?.Invoke(LogText.Printable(line));
        X509Certificate2? certificate = options.CertificateFile is { } file ? Load(file, options.KeyFile) : null;
        RetainedJournal? journal = options.RetainedFile is { } path ? RetainedJournal.Open(path, log) : null;
        Doorkeeper? doorkeeper = options.Secrets.IsEmpty ? null : new Doorkeeper(options.Secrets, options.Plan, log);
        var listener = new BrokerListener(new IPEndPoint(options.Address, options.Port), certificate, log);
        MqttServer server = new MqttServerFactory().CreateMqttServer(
            new MqttServerOptions { MaxPendingMessagesPerClient = MaxQueuedPerClient }, [listener]);
        doorkeeper?.Guard(server);
        journal?.Attach(server);
        if (options.LogsConnections)
        {
            server.ClientConnectedAsync += who => Task.Run(() => log($"{who.ClientId} connected from {who.RemoteEndPoint}"));
            server.ClientDisconnectedAsync += who => Task.Run(() => log($"{who.ClientId} disconnected"));
        }

        try
        {
            await server.StartAsync();
        }
        catch (SocketException error)
        {
            server.Dispose();
            journal?.Dispose();
            string cause = error.SocketErrorCode switch
            {
                SocketError.AddressAlreadyInUse => "another program has that port",
                SocketError.AddressNotAvailable => "that is not an address of this computer",
                _ => error.Message,
            };
            throw new JobFailedException(
                $"The broker cannot listen on {new IPEndPoint(options.Address, options.Port)}: {cause}.", error);
        }

        string scheme = certificate is null ? "mqtt" : "mqtts";
        return new EmbeddedBroker(server, new Uri($"{scheme}://{listener.Address}"), doorkeeper, journal);
    }

    public async ValueTask DisposeAsync()
    {
        // The wills that stopping sets off say nothing about the nodes, and are neither kept nor delivered.
        _journal?.Dispose();
        _server.InterceptingPublishAsync += publish =>
        {
            publish.ProcessPublish = false;
            publish.Response.ReasonCode = MqttPubAckReasonCode.UnspecifiedError;
            return Task.CompletedTask;
        };
        await _server.StopAsync();
        _server.Dispose();
    }

    /// <summary>Takes new accounts and rules, and drops no connection. A broker that had no accounts stays open.</summary>
    internal void Readmit(Secrets secrets, MeshPlan plan) => _doorkeeper?.Update(secrets, plan);

    private static X509Certificate2 Load(string certificateFile, string? keyFile)
    {
        try
        {
            // Windows cannot serve TLS with a key that exists only as parsed PEM.
            using var parsed = X509Certificate2.CreateFromPemFile(certificateFile, keyFile);
            return X509CertificateLoader.LoadPkcs12(parsed.Export(X509ContentType.Pkcs12), null);
        }
        catch (Exception error) when (error is CryptographicException or ArgumentException)
        {
            throw new BadInputException(
                $"{certificateFile} and {keyFile ?? "--key"} must hold a PEM certificate and its unencrypted private key.",
                error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new BadInputException($"Cannot read the broker's certificate or key: {error.Message}", error);
        }
    }
}
