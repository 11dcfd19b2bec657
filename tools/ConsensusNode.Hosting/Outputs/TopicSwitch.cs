using System.Text;
using System.Threading.Channels;
using ConsensusNode.Common;
using ConsensusNode.Common.Plans;
using MQTTnet;
using MQTTnet.Formatter;
using MQTTnet.Protocol;

namespace ConsensusNode.Hosting.Outputs;

/// <summary>
/// A command topic on one broker, such as a smart plug's. Commands are not retained, or the plug would obey a stale one long
/// after the node had gone.
/// </summary>
internal sealed class TopicSwitch : ISwitch
{
    /// <summary>A connection that comes back this soon, after a blip, cancels its will.</summary>
    private const uint WillDelaySeconds = 5;

    /// <summary>The plug may have been away, or have restarted.</summary>
    private static readonly TimeSpan RepeatPeriod = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan RetryDelay = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan FarewellTime = TimeSpan.FromSeconds(2);

    // Only the latest level matters.
    private readonly Channel<bool> _changes =
        Channel.CreateBounded<bool>(new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropOldest });

    private readonly TaskCompletionSource _closing = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TopicSink _sink;
    private readonly bool? _willLevel;
    private readonly string _clientId;
    private readonly Func<CancellationToken, Task> _run;
    private Task? _running;
    private volatile bool _level;
    private volatile string? _fault;

    /// <param name="willLevel">What the broker is to send if the process is killed; null for nothing.</param>
    /// <param name="earlier">The end of the switch that had this <paramref name="clientId"/> before.</param>
    public TopicSwitch(TopicSink sink, bool? willLevel, string clientId, BrokerPlan broker, Account? account, Task earlier)
    {
        (_sink, _willLevel, _clientId) = (sink, willLevel, clientId);
        _run = async giveUp =>
        {
            await earlier;
            await KeepConnectedAsync(broker, account, giveUp);
        };
    }

    public string? Set(bool high)
    {
        if (_running is null || high != _level)
        {
            _level = high;
            _changes.Writer.TryWrite(high);
            _running ??= Task.Run(RunAsync);
        }

        return _fault;
    }

    public Task CloseAsync()
    {
        _changes.Writer.TryComplete();
        _closing.TrySetResult();
        return _running ?? Task.CompletedTask;
    }

    private async Task RunAsync()
    {
        using var giveUp = new CancellationTokenSource();
        Task work = _run(giveUp.Token);
        await _closing.Task;
        giveUp.CancelAfter(FarewellTime);
        await work.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private async Task KeepConnectedAsync(BrokerPlan broker, Account? account, CancellationToken giveUp)
    {
        while (true)
        {
            bool isLastTry = _closing.Task.IsCompleted;
            try
            {
                await using BrokerClient client = await BrokerClient.ConnectAsync(broker, account, new(), Introduce, giveUp);
                if (await CommandAsync(client, giveUp))
                {
                    return;
                }
            }
            catch (Exception error) when (error is JobFailedException or BadInputException)
            {
                _fault = error is JobFailedException { InnerException: null }
                    ? "the broker does not let this node write its topic"
                    : "no broker takes its command";
            }

            if (isLastTry)
            {
                return;
            }

            await Task.WhenAny(Task.Delay(RetryDelay, giveUp), _closing.Task);
        }
    }

    /// <summary>True once the last level has been delivered; false if the connection is lost first.</summary>
    private async Task<bool> CommandAsync(BrokerClient client, CancellationToken giveUp)
    {
        while (!client.Closed.IsCompleted)
        {
            _changes.Reader.TryRead(out _);
            await client.PublishAsync(_sink.Topic, Payload(_level), retain: false, giveUp);
            _fault = null;

            using var wait = CancellationTokenSource.CreateLinkedTokenSource(giveUp);
            wait.CancelAfter(RepeatPeriod);
            Task<bool> change = _changes.Reader.WaitToReadAsync(wait.Token).AsTask();
            await Task.WhenAny(change, client.Closed);
            await wait.CancelAsync();
            if (change is { IsCompletedSuccessfully: true, Result: false })
            {
                return true;
            }
        }

        return false;
    }

    private byte[] Payload(bool high) => Encoding.UTF8.GetBytes(high ? _sink.On : _sink.Off);

    private void Introduce(MqttClientOptions options)
    {
        options.ClientId = _clientId;
        if (_willLevel is not { } level)
        {
            return;
        }

        (options.WillTopic, options.WillPayload) = (_sink.Topic, Payload(level));
        options.WillQualityOfServiceLevel = MqttQualityOfServiceLevel.AtLeastOnce;
        if (options.ProtocolVersion == MqttProtocolVersion.V500)
        {
            (options.CleanSession, options.WillDelayInterval, options.SessionExpiryInterval) =
                (false, WillDelaySeconds, 2 * WillDelaySeconds);
        }
    }
}
