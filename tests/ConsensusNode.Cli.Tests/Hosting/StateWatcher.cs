using System.Collections.Concurrent;
using ConsensusNode.Common.Messages;
using ConsensusNode.Common.Plans;
using ConsensusNode.Hosting;

namespace ConsensusNode.Cli.Tests.Hosting;

/// <summary>Every state message on a broker, through its restarts.</summary>
internal sealed class StateWatcher : IAsyncDisposable
{
    private readonly BrokerFeed _feed;

    public StateWatcher(BrokerPlan broker) => _feed = new BrokerFeed(broker, null, ["consensus/+/+/state"], message =>
    {
        if (MessageReader.ReadState(message.Payload) is { } state)
        {
            Heard.Enqueue((message.Topic.Split('/')[2], state));
        }
    });

    public ConcurrentQueue<(string Node, NodeState State)> Heard { get; } = new();

    public NodeState? Latest(string node) => Heard.LastOrDefault(heard => heard.Node == node).State;

    public ValueTask DisposeAsync() => _feed.DisposeAsync();
}
