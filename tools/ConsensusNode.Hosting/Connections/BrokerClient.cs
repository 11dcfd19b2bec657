using System.Buffers;
using System.Collections.Concurrent;
using ConsensusNode.Common;
using ConsensusNode.Common.Plans;
using MQTTnet;
using MQTTnet.Diagnostics.PacketInspection;
using MQTTnet.Formatter;
using MQTTnet.Protocol;

namespace ConsensusNode.Hosting;

/// <param name="Payload">Empty where a retained message was cleared. Over 4 MiB is not kept, and comes as 65,537 zeros.</param>
/// <param name="Retained">The broker had stored it before the subscription began, so its age is unknown.</param>
public sealed record BrokerMessage(string Topic, byte[] Payload, bool Retained);

/// <summary>
/// An operator's connection to one broker. Every failure is a <see cref="JobFailedException"/> in plain words. It does
/// not reconnect: <see cref="BrokerFeed"/> does.
/// </summary>
public sealed class BrokerClient : IAsyncDisposable
{
    private const int TypeAndRetainBits = 0xF1;
    private const int RetainedPublish = 0x31;

    private static readonly TimeSpan AnswerTimeout = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan RetainedLull = TimeSpan.FromMilliseconds(100);

    private readonly IMqttClient _client;
    private readonly TaskCompletionSource _closed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Account? _account;
    private int _retainedRead;
    private int _retainedRaised;

    private BrokerClient(BrokerPlan broker, Account? account, PacketGuard guard)
    {
        _client = guard.NewClient();
        Broker = broker;
        _account = account;
        _client.ApplicationMessageReceivedAsync += arrival =>
        {
            MqttApplicationMessage message = arrival.ApplicationMessage;
            try
            {
                Received?.Invoke(new BrokerMessage(message.Topic, message.Payload.ToArray(), message.Retain));
            }
            finally
            {
                Interlocked.Add(ref _retainedRaised, message.Retain ? 1 : 0);
            }

            return Task.CompletedTask;
        };

        // A ping's answer overtakes messages that wait for a slow handler, so they are also counted as they leave the socket.
        _client.InspectPacketAsync += packet =>
        {
            bool retained = packet is { Direction: MqttPacketFlowDirection.Inbound, Buffer: [var header, ..] }
                && (header & TypeAndRetainBits) == RetainedPublish;
            return Task.FromResult(Interlocked.Add(ref _retainedRead, retained ? 1 : 0));
        };
        _client.DisconnectedAsync += _ => Task.FromResult(_closed.TrySetResult());
    }

    /// <summary>Raised for one message at a time, in order, on a pool thread. Attach before subscribing.</summary>
    public event Action<BrokerMessage>? Received;

    public BrokerPlan Broker { get; }

    /// <summary>Completes when the connection ends, for whatever reason.</summary>
    public Task Closed => _closed.Task;

    private string Address => BrokerUrl.Format(Broker.Url);

    /// <param name="account">Usually <see cref="Secrets.Operator"/>; null connects anonymously.</param>
    public static Task<BrokerClient> ConnectAsync(BrokerPlan broker, Account? account, CancellationToken cancel) =>
        ConnectAsync(broker, account, new PacketGuard(), adjust: null, cancel);

    /// <summary>Returns when the broker has accepted the filters. Their retained messages may still be on the way.</summary>
    public async Task SubscribeAsync(IEnumerable<string> filters, CancellationToken cancel)
    {
        MqttClientSubscribeOptions options = MqttConnector.Subscription(filters);
        MqttClientSubscribeResult result = await AskAsync(token => _client.SubscribeAsync(options, token), cancel);
        if (result.Items.FirstOrDefault(item => item.ResultCode > MqttClientSubscribeResultCode.GrantedQoS2) is { } refused)
        {
            throw Refusal("read", refused.TopicFilter.Topic, refused.ResultCode.ToString());
        }
    }

    /// <summary>
    /// Returns when the retained messages of every subscription so far have been raised. MQTT does not mark their end,
    /// so this waits for a lull, measured between round trips so that a slow network lengthens it.
    /// </summary>
    public async Task WaitForRetainedAsync(CancellationToken cancel)
    {
        int before;
        do
        {
            before = Volatile.Read(ref _retainedRead);
            await PingAsync(cancel);
            await Task.Delay(RetainedLull, cancel);
            await PingAsync(cancel);
        }
        while (Volatile.Read(ref _retainedRead) != before || Volatile.Read(ref _retainedRaised) < before);
    }

    /// <summary>What the broker holds under a filter, by topic. The subscription stays.</summary>
    public async Task<IReadOnlyDictionary<string, byte[]>> ReadRetainedAsync(string filter, CancellationToken cancel)
    {
        var held = new ConcurrentDictionary<string, byte[]>();
        void Keep(BrokerMessage message)
        {
            if (MqttTopicFilterComparer.Compare(message.Topic, filter) == MqttTopicFilterCompareResult.IsMatch)
            {
                held[message.Topic] = message.Payload;
            }
        }

        Received += Keep;
        try
        {
            await SubscribeAsync([filter], cancel);
            await WaitForRetainedAsync(cancel);
        }
        finally
        {
            Received -= Keep;
        }

        return held.Where(entry => entry.Value.Length > 0).ToDictionary();
    }

    /// <summary>Returns when the broker has the message (QoS 1). An empty retained payload clears the topic.</summary>
    public async Task PublishAsync(string topic, byte[] payload, bool retain, CancellationToken cancel)
    {
        var message = new MqttApplicationMessage
        {
            Topic = topic,
            PayloadSegment = payload,
            Retain = retain,
            QualityOfServiceLevel = MqttQualityOfServiceLevel.AtLeastOnce,
        };
        MqttClientPublishResult result = await AskAsync(token => _client.PublishAsync(message, token), cancel);
        if (!result.IsSuccess)
        {
            throw Refusal("write", topic, result.ReasonCode.ToString());
        }
    }

    /// <summary>Publishes many retained messages, a few at a time so that neither latency nor the broker's quota bites.</summary>
    public Task RetainAllAsync(IEnumerable<(string Topic, byte[] Payload)> messages, CancellationToken cancel) =>
        Parallel.ForEachAsync(
            messages,
            new ParallelOptions { MaxDegreeOfParallelism = 10, CancellationToken = cancel },
            async (message, token) => await PublishAsync(message.Topic, message.Payload, retain: true, token));

    public async ValueTask DisposeAsync()
    {
        try
        {
            await _client.DisconnectAsync();
        }
        catch (Exception error) when (MqttConnector.IsNetworkFailure(error))
        {
            // The connection had already gone.
        }

        _client.Dispose();
        _closed.TrySetResult();
    }

    /// <param name="guard">The same one for each of a client's connections.</param>
    /// <param name="adjust">Changes the options of each attempt.</param>
    internal static async Task<BrokerClient> ConnectAsync(
        BrokerPlan broker, Account? account, PacketGuard guard, Action<MqttClientOptions>? adjust, CancellationToken cancel)
    {
        try
        {
            try
            {
                // Only MQTT 5 says when a publish is refused.
                return await OpenAsync(broker, account, guard, Options(MqttProtocolVersion.V500), cancel);
            }
            catch (ConnectException error) when (error.Problem == ConnectProblem.Protocol)
            {
                return await OpenAsync(broker, account, guard, Options(MqttProtocolVersion.V311), cancel);
            }
        }
        catch (ConnectException error)
        {
            throw new JobFailedException(error.Message, error);
        }

        MqttClientOptions Options(MqttProtocolVersion version)
        {
            var options = new MqttClientOptions { ClientId = $"consensus-{Guid.NewGuid():N}"[..23], ProtocolVersion = version };
            guard.Prepare(options);
            adjust?.Invoke(options);
            return options;
        }
    }

    /// <summary>Subscribes to those of the filters that the broker allows.</summary>
    internal Task TrySubscribeAsync(IEnumerable<string> filters, CancellationToken cancel) =>
        AskAsync(token => _client.SubscribeAsync(MqttConnector.Subscription(filters), token), cancel);

    private static async Task<BrokerClient> OpenAsync(
        BrokerPlan broker, Account? account, PacketGuard guard, MqttClientOptions options, CancellationToken cancel)
    {
        var client = new BrokerClient(broker, account, guard);
        try
        {
            await MqttConnector.ConnectAsync(client._client, options, broker, account, cancel);
            return client;
        }
        catch
        {
            await client.DisposeAsync();
            throw;
        }
    }

    private Task<bool> PingAsync(CancellationToken cancel) => AskAsync(
        async token =>
        {
            await _client.PingAsync(token);
            return true;
        },
        cancel);

    private async Task<T> AskAsync<T>(Func<CancellationToken, Task<T>> request, CancellationToken cancel)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        deadline.CancelAfter(AnswerTimeout);
        try
        {
            return await request(deadline.Token);
        }
        catch (Exception error) when (MqttConnector.IsNetworkFailure(error))
        {
            cancel.ThrowIfCancellationRequested();
            throw new JobFailedException($"Lost the connection to the broker at {Address}.", error);
        }
    }

    private JobFailedException Refusal(string verb, string topic, string code) =>
        new($"The broker at {Address} does not let {(_account is null ? "an anonymous user" : $"the user '{_account.User}'")} "
            + $"{verb} {topic} ({code}).");
}
