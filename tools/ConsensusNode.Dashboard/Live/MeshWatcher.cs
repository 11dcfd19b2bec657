using ConsensusNode.Common;
using ConsensusNode.Common.Observation;
using ConsensusNode.Common.Plans;
using ConsensusNode.Hosting;

namespace ConsensusNode.Dashboard.Live;

/// <param name="Problem">Why it is not connected; null while it is, and until the first attempt has ended.</param>
internal sealed record BrokerLink(string Url, bool Connected, string? Problem);

/// <summary>Feeds one view from every broker of a plan, since a node may be on any of them.</summary>
internal sealed class MeshWatcher : IAsyncDisposable
{
    private readonly Lock _gate = new();
    private readonly MeshPlan _firstPlan;
    private readonly MeshView _view;
    private readonly TimeProvider _clock;
    private readonly BrokerLink[] _links;
    private readonly BrokerFeed[] _feeds;
    private readonly IDemoBroker? _demo;
    private DateTimeOffset? _deafSince;

    /// <param name="demo">A demo that can stop its broker, and then tells what its nodes would have published.</param>
    public MeshWatcher(MeshPlan plan, DashboardOptions options, IDemoBroker? demo = null)
    {
        (_firstPlan, _clock, _demo, _deafSince) = (plan, options.Clock, demo, options.Clock.GetUtcNow());
        _view = new MeshView(plan) { ExpectsConfigurations = options.ExpectsConfigurations };
        _links = [.. plan.Brokers.Select(broker => new BrokerLink(broker.Url.GetLeftPart(UriPartial.Authority), false, null))];
        _feeds = [.. plan.Brokers.Select((broker, index) =>
            new BrokerFeed(broker, options.Account, [_view.TopicFilter], Hear, problem => Changed(index, problem)))];
        demo?.Overheard += Hear;
    }

    /// <summary>The nodes can be heard without a broker.</summary>
    public bool Overhears => _demo is not null;

    /// <summary>
    /// While no broker can be heard the picture stands still, since a node's silence then says nothing of the node.
    /// </summary>
    public (MeshSnapshot Mesh, BrokerLink[] Brokers) Look(DateTimeOffset now)
    {
        lock (_gate)
        {
            return (_view.Snapshot(_deafSince ?? now), [.. _links]);
        }
    }

    public void Replan(MeshPlan plan)
    {
        if (plan.Name != _firstPlan.Name || !plan.Brokers.SequenceEqual(_firstPlan.Brokers))
        {
            throw new BadInputException("The mesh's name or brokers have changed: restart the monitor to follow them.");
        }

        _view.Replan(plan);
    }

    public async ValueTask DisposeAsync()
    {
        _demo?.Overheard -= Hear;
        foreach (BrokerFeed feed in _feeds)
        {
            await feed.DisposeAsync();
        }
    }

    private void Hear(BrokerMessage message) =>
        _view.Accept(message.Topic, message.Payload, message.Retained, _clock.GetUtcNow());

    private void Changed(int index, string? problem)
    {
        lock (_gate)
        {
            DateTimeOffset now = _clock.GetUtcNow();
            string? told = problem is not null && _demo is not null ? "the demo's broker is stopped" : problem;
            _links[index] = _links[index] with { Connected = problem is null, Problem = told };
            if (problem is null)
            {
                _view.Reconnected(_deafSince ?? now, now);
            }

            _deafSince = Overhears || _links.Any(link => link.Connected) ? null : _deafSince ?? now;
        }
    }
}
