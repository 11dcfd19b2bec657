using System.Collections.Concurrent;
using ConsensusNode.Hosting;
using MQTTnet;

namespace ConsensusNode.Provisioning.Operating;

/// <summary>One broker, and a copy of what it retains under the subscribed filters, kept up to date.</summary>
internal sealed class BrokerCopy
{
    private readonly ConcurrentDictionary<string, byte[]> _held = new();

    public BrokerCopy(BrokerClient client)
    {
        Client = client;
        client.Received += message =>
        {
            if (message.Payload.Length > 0)
            {
                _held[message.Topic] = message.Payload;
            }
            else
            {
                _held.TryRemove(message.Topic, out _);
            }
        };
    }

    public BrokerClient Client { get; }

    public IEnumerable<string> Topics => _held.Keys;

    public byte[]? PayloadOf(string topic) => _held.GetValueOrDefault(topic);

    /// <summary>The payloads under a filter, by topic.</summary>
    public Dictionary<string, byte[]> Matching(string filter) => _held
        .Where(held => MqttTopicFilterComparer.Compare(held.Key, filter) == MqttTopicFilterCompareResult.IsMatch)
        .ToDictionary();

    public bool Holds(string topic, byte[] payload) => PayloadOf(topic).AsSpan().SequenceEqual(payload);

    /// <summary>Subscribes to one filter at a time, since a broker drops what overflows its queue for a subscriber.</summary>
    public async Task FollowAsync(IEnumerable<string> filters, CancellationToken cancel)
    {
        foreach (string filter in filters)
        {
            await Client.SubscribeAsync([filter], cancel);
        }

        await Client.WaitForRetainedAsync(cancel);
    }

    /// <summary>Makes the broker hold these payloads, publishing only those that differ. An empty one clears its topic.</summary>
    public Task EnsureAsync(IEnumerable<(string Topic, byte[] Payload)> messages, CancellationToken cancel) =>
        Client.RetainAllAsync([.. messages.Where(message => !Holds(message.Topic, message.Payload))], cancel);
}
