using ConsensusNode.Common;
using ConsensusNode.Common.Plans;

namespace ConsensusNode.Hosting;

/// <summary>A subscription on one broker that reconnects by itself until it is disposed.</summary>
public sealed class BrokerFeed : IAsyncDisposable
{
    private static readonly TimeSpan RetryDelay = TimeSpan.FromSeconds(1);

    private readonly CancellationTokenSource _stop = new();
    private readonly TaskCompletionSource<string?> _first = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Action<string?>? _changed;
    private readonly Task _running;

    /// <param name="received">Called for one message at a time. Retained messages come again after each reconnection.</param>
    /// <param name="changed">
    /// Called with each new value of <see cref="Problem"/>: null, on connecting, comes before any message.
    /// </param>
    public BrokerFeed(
        BrokerPlan broker, Account? account, IReadOnlyList<string> filters,
        Action<BrokerMessage> received, Action<string?>? changed = null)
        : this(broker, account, filters, [], received, changed)
    {
    }

    /// <param name="extras">Filters that the feed can do without, if the broker refuses them. Their messages come first.</param>
    internal BrokerFeed(
        BrokerPlan broker, Account? account, IReadOnlyList<string> filters, IReadOnlyList<string> extras,
        Action<BrokerMessage> received, Action<string?>? changed)
    {
        _changed = changed;
        Problem = $"Connecting to the broker at {BrokerUrl.Format(broker.Url)}.";
        _running = Task.Run(() => RunAsync(broker, account, filters, extras, received));
    }

    /// <summary>Why the feed is down; null while it is connected.</summary>
    public string? Problem { get; private set; }

    /// <summary>Why the first attempt failed, or null once it has subscribed.</summary>
    public Task<string?> FirstAttempt => _first.Task;

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await _running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _first.TrySetCanceled();
    }

    private async Task RunAsync(
        BrokerPlan broker, Account? account, IReadOnlyList<string> filters, IReadOnlyList<string> extras,
        Action<BrokerMessage> received)
    {
        var guard = new PacketGuard();
        while (true)
        {
            try
            {
                await using BrokerClient client = await BrokerClient.ConnectAsync(broker, account, guard, null, _stop.Token);
                client.Received += received;
                Report(null);
                if (extras.Count > 0)
                {
                    await client.TrySubscribeAsync(extras, _stop.Token);
                }

                await client.SubscribeAsync(filters, _stop.Token);
                _first.TrySetResult(null);
                await client.Closed.WaitAsync(_stop.Token);
                Report($"Lost the connection to the broker at {BrokerUrl.Format(broker.Url)}.");
            }
            catch (Exception error) when (error is JobFailedException or BadInputException)
            {
                Report(error.Message);
                _first.TrySetResult(error.Message);
            }

            await Task.Delay(RetryDelay, _stop.Token);
        }
    }

    private void Report(string? problem)
    {
        if (problem != Problem)
        {
            Problem = problem;
            _changed?.Invoke(problem);
        }
    }
}
