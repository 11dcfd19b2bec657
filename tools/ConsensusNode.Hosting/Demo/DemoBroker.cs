using System.Threading.Channels;
using ConsensusNode.Common;
using ConsensusNode.Common.Plans;

namespace ConsensusNode.Hosting.Demo;

/// <summary>The demo's own broker, which a visitor can stop, and start again on the same port. Thread-safe.</summary>
internal sealed class DemoBroker : IAsyncDisposable
{
    private static readonly TimeSpan RetryDelay = TimeSpan.FromSeconds(1);

    private readonly Channel<bool> _nudges =
        Channel.CreateBounded<bool>(new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite });

    private readonly Task _obeying;
    private volatile bool _isStopped;

    /// <param name="running">It belongs to this object from now on.</param>
    public DemoBroker(EmbeddedBroker running)
    {
        Plan = running.Plan;
        _obeying = ObeyAsync(running);
    }

    public BrokerPlan Plan { get; }

    /// <summary>What the visitor last asked for.</summary>
    public bool IsStopped => _isStopped;

    public void SetStopped(bool stopped)
    {
        _isStopped = stopped;
        _nudges.Writer.TryWrite(true);
    }

    public async ValueTask DisposeAsync()
    {
        _isStopped = true;
        _nudges.Writer.TryWrite(true);
        _nudges.Writer.TryComplete();
        await _obeying;
    }

    private async Task ObeyAsync(EmbeddedBroker? running)
    {
        await foreach (bool _ in _nudges.Reader.ReadAllAsync())
        {
            if (_isStopped && running is not null)
            {
                await running.DisposeAsync();
                running = null;
            }

            while (!_isStopped && running is null)
            {
                try
                {
                    running = await EmbeddedBroker.StartAsync(new EmbeddedBrokerOptions { Port = BrokerUrl.Port(Plan.Url) });
                }
                catch (JobFailedException)
                {
                    // Another program has taken the port meanwhile, and may give it back.
                    await Task.Delay(RetryDelay);
                }
            }
        }
    }
}
