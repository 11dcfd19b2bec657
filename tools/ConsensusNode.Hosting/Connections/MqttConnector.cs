using System.Net;
using System.Net.Sockets;
using ConsensusNode.Common.Plans;
using MQTTnet;
using MQTTnet.Exceptions;
using MQTTnet.Packets;

namespace ConsensusNode.Hosting;

/// <summary>Opens every MQTT connection of the host, so that TLS works, and failures read, the same in every command.</summary>
internal static class MqttConnector
{
    /// <summary>Long enough for a slow TLS handshake, short enough that an absent broker is reported within seconds.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(8);

    private const int SocketBufferBytes = 256 * 1024;

    /// <summary>The mesh file of the running command, for hints that the user can type.</summary>
    public static string? MeshFile { get; set; }

    public static bool UsesTls(Uri url) => url.Scheme == "mqtts";

    public static MqttClientSubscribeOptions Subscription(IEnumerable<string> filters) =>
        new() { TopicFilters = [.. filters.Select(filter => new MqttTopicFilter { Topic = filter })] };

    /// <exception cref="ConnectException">The connection was not made.</exception>
    public static async Task ConnectAsync(
        IMqttClient client, MqttClientOptions options, BrokerPlan broker, Account? account, CancellationToken cancel)
    {
        var trust = new BrokerTrust(broker);
        options.Timeout = Patience;
        options.AllowPacketFragmentation = false;
        options.Credentials = account is null
            ? null
            : new MqttClientCredentials(account.User, System.Text.Encoding.UTF8.GetBytes(account.Password));
        options.ChannelOptions = new MqttClientTcpOptions
        {
            RemoteEndpoint = IPAddress.TryParse(broker.Url.IdnHost, out IPAddress? address)
                ? new IPEndPoint(address, BrokerUrl.Port(broker.Url))
                : new DnsEndPoint(broker.Url.IdnHost, BrokerUrl.Port(broker.Url)),
            BufferSize = SocketBufferBytes,

            // The library's default resets the socket on closing, which can discard the last messages sent.
            LingerState = new LingerOption(false, 0),
            TlsOptions = UsesTls(broker.Url) ? trust.Options() : new MqttClientTlsOptions(),
        };

        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        deadline.CancelAfter(Patience);
        MqttClientConnectResult result;
        try
        {
            result = await client.ConnectAsync(options, deadline.Token);
        }
        catch (Exception error) when (IsNetworkFailure(error))
        {
            cancel.ThrowIfCancellationRequested();
            throw Explain(broker.Url, error, trust.Refusal, deadline.IsCancellationRequested);
        }

        if (result.ResultCode != MqttClientConnectResultCode.Success)
        {
            throw Explain(broker.Url, result.ResultCode, account);
        }
    }

    /// <summary>Everything that MQTTnet throws when a connection fails or has gone.</summary>
    public static bool IsNetworkFailure(Exception error) =>
        error is MqttCommunicationException or MqttProtocolViolationException or OperationCanceledException
            or ObjectDisposedException or SocketException or IOException or NullReferenceException;

    private static string AbsenceHint(Uri url)
    {
        string mesh = MeshFile is not { } path ? "" : path.Contains(' ') ? $" \"{path}\"" : $" {path}";
        return url.IsLoopback
            ? $"Is the broker running? `consensus broker{mesh}` runs one"
            : $"Is the broker running on {url.Host}, and listening beyond its loopback? "
                + $"There, `consensus broker{mesh} --listen 0.0.0.0` runs one";
    }

    private static ConnectException Explain(Uri url, MqttClientConnectResultCode code, Account? account)
    {
        string broker = $"The broker at {BrokerUrl.Format(url)}";
        string where = $"the secrets file, or {Secrets.UserVariable} and {Secrets.PasswordVariable}";
        return code switch
        {
            MqttClientConnectResultCode.BadUserNameOrPassword or MqttClientConnectResultCode.NotAuthorized => new(
                ConnectProblem.Password,
                broker,
                account is null
                    ? $"wants a user name and password. Give them in {where}"
                    : $"refused the password of the user '{account.User}'. Check {where}"),
            MqttClientConnectResultCode.UnsupportedProtocolVersion =>
                new(ConnectProblem.Protocol, broker, "does not speak this version of MQTT"),
            _ => new(ConnectProblem.Absent, broker, $"refused the connection ({code})"),
        };
    }

    private static ConnectException Explain(Uri url, Exception error, string? distrust, bool timedOut)
    {
        string at = BrokerUrl.Format(url);
        if (distrust is not null)
        {
            return new(
                ConnectProblem.Certificate, $"The broker at {at}", $"has a certificate that is not trusted: {distrust}", error);
        }

        string? absence = timedOut ? $"no answer in {Patience.TotalSeconds} s. Check the address, and any firewall"
            : (error.GetBaseException() as SocketException)?.SocketErrorCode switch
            {
                SocketError.ConnectionRefused => $"nothing is listening there. {AbsenceHint(url)}",
                SocketError.HostNotFound or SocketError.TryAgain or SocketError.NoData => $"the name '{url.Host}' was not found",
                null or SocketError.ConnectionReset or SocketError.ConnectionAborted or SocketError.Shutdown => null,
                _ => error.GetBaseException().Message,
            };
        if (absence is not null)
        {
            return new(ConnectProblem.Absent, $"Cannot reach the broker at {at}:", absence, error);
        }

        string hint = UsesTls(url) ? "If that port has no TLS, write mqtt://" : "If that port needs TLS, write mqtts://";
        return new(ConnectProblem.Protocol, $"The server at {at}", $"did not answer as an MQTT broker. {hint}", error);
    }
}
