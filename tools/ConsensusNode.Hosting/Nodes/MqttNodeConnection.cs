using System.Buffers;
using System.Text;
using System.Threading.Channels;
using ConsensusNode.Common;
using ConsensusNode.Common.Plans;
using ConsensusNode.Core.Network;
using MQTTnet;
using MQTTnet.Formatter;

namespace ConsensusNode.Hosting.Nodes;

/// <summary>
/// One connection of a hosted node, over MQTTnet. It speaks MQTT 3.1.1, as a board does. The queue needs no limit of its
/// own: a node stops publishing while its messages are not coming back.
/// </summary>
internal sealed class MqttNodeConnection : IMqttConnection, IDisposable
{
    private const string Lost = "the connection was lost";

    private static readonly TimeSpan FarewellTime = TimeSpan.FromSeconds(2);

    private readonly Channel<Func<IMqttClient, CancellationToken, Task>> _requests =
        Channel.CreateUnbounded<Func<IMqttClient, CancellationToken, Task>>(new UnboundedChannelOptions { SingleReader = true });

    private readonly CancellationTokenSource _drop = new();
    private readonly MqttSession _session;
    private volatile bool _accepted;

    /// <param name="received">Takes each message, on a pool thread.</param>
    /// <param name="earlier">The end of the node's last connection, whose farewell this one would cut short.</param>
    public MqttNodeConnection(
        MqttSession session, BrokerPlan broker, PacketGuard guard, Action<string, byte[]> received, Task earlier)
    {
        _session = session;
        Finished = Task.Run(() => RunAsync(broker, guard, received, earlier));
    }

    /// <summary>Completes when the socket has been closed.</summary>
    public Task Finished { get; }

    public bool IsClosing { get; private set; }

    public void Subscribe(string[] topics) => _requests.Writer.TryWrite((client, drop) =>
        client.SubscribeAsync(MqttConnector.Subscription(topics), drop));

    public void Unsubscribe(string[] topics) => _requests.Writer.TryWrite((client, drop) =>
        client.UnsubscribeAsync(new MqttClientUnsubscribeOptions { TopicFilters = [.. topics] }, drop));

    public void Publish(string topic, byte[] payload) => _requests.Writer.TryWrite((client, drop) =>
        client.PublishAsync(new MqttApplicationMessage { Topic = topic, PayloadSegment = payload, Retain = true }, drop));

    public void Close(bool clean)
    {
        IsClosing = true;
        if (clean && _accepted)
        {
            _drop.CancelAfter(FarewellTime);
        }
        else
        {
            _drop.Cancel();
        }

        _requests.Writer.TryComplete();
    }

    public void Dispose() => Close(clean: false);

    private async Task RunAsync(BrokerPlan broker, PacketGuard guard, Action<string, byte[]> received, Task earlier)
    {
        // Disposing sends no DISCONNECT, so every way out but the clean one leaves the broker to publish the will.
        using IMqttClient client = guard.NewClient();
        client.ApplicationMessageReceivedAsync += arrival =>
        {
            received(arrival.ApplicationMessage.Topic, arrival.ApplicationMessage.Payload.ToArray());
            return Task.CompletedTask;
        };
        client.DisconnectedAsync += end => end.ClientWasConnected
            ? Task.Run(() => _session.Ended(Lost, refused: false))
            : Task.CompletedTask;
        try
        {
            NetworkSettings settings = _session.Settings;
            Account? account = settings.User is null ? null : new Account(settings.User, settings.Password);
            await earlier.WaitAsync(_drop.Token);
            MqttClientOptions options = Options();
            guard.Prepare(options);
            await MqttConnector.ConnectAsync(client, options, broker, account, _drop.Token);
            _accepted = true;
            _session.Accepted();
            await foreach (Func<IMqttClient, CancellationToken, Task> request in _requests.Reader.ReadAllAsync(_drop.Token))
            {
                _drop.Token.ThrowIfCancellationRequested();
                await request(client, _drop.Token);
            }

            _drop.Token.ThrowIfCancellationRequested();
            await client.DisconnectAsync(new MqttClientDisconnectOptions(), _drop.Token);
        }
        catch (ConnectException error)
        {
            _session.Ended(error.Cause, refused: error.Problem == ConnectProblem.Password);
        }
        catch (BadInputException error)
        {
            _session.Ended(error.Message, refused: false);
        }
        catch (Exception error) when (MqttConnector.IsNetworkFailure(error))
        {
            _session.Ended(Lost, refused: false);
        }
    }

    private MqttClientOptions Options()
    {
        var options = new MqttClientOptions
        {
            ClientId = _session.ClientId,
            ProtocolVersion = MqttProtocolVersion.V311,
            KeepAlivePeriod = TimeSpan.FromSeconds(MqttSession.KeepAliveSeconds),
        };
        if (_session.Will is { } will)
        {
            (options.WillTopic, options.WillPayload, options.WillRetain) =
                (_session.WillTopic, Encoding.ASCII.GetBytes(will), true);
        }

        return options;
    }
}
