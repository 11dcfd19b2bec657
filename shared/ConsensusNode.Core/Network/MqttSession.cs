using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Mesh;
using ConsensusNode.Core.Messages;
using ConsensusNode.Core.Storage;

namespace ConsensusNode.Core.Network;

/// <summary>
/// One attempt at a connection: what the adapter needs to make it, and where the adapter reports. Each attempt has its
/// own, so whatever an abandoned client says afterwards goes nowhere. The public methods may be called from any thread.
/// </summary>
public sealed class MqttSession
{
    /// <summary>A broker allows half as long again, which outlasts a board that is frozen for 15 s.</summary>
    public const int KeepAliveSeconds = 45;

    /// <summary>More than a node has topics, so a full inbox holds a message that a later one has replaced.</summary>
    internal const int InboxCapacity = 24;

    /// <summary>AWS IoT drops a client that names more in one packet.</summary>
    internal const int TopicsPerPacket = 8;

    public readonly NetworkSettings Settings;
    public readonly BrokerAddress Broker;
    public readonly string ClientId;
    public readonly string WillTopic;

    /// <summary>The last will, retained. Null connects without one.</summary>
    public readonly string Will;

    internal readonly int BrokerIndex;
    internal readonly int Number;

    /// <summary>Null for a removed node, which only listens.</summary>
    internal readonly byte[] Birth;

    internal IMqttConnection Connection { get; set; }
    internal bool IsAccepted;

    /// <summary>The birth message has come back, which proves the subscriptions and both directions.</summary>
    internal bool IsEchoed;

    /// <summary>The network takes no more bytes just now.</summary>
    internal bool IsCongested;

    /// <summary>Why the connection is over; null until it is.</summary>
    internal string EndReason;
    internal bool IsRefused;

    /// <summary>The oldest waiting message. The loop looks at it without the lock, which is costly on a board.</summary>
    internal InboxMessage Oldest;

    private readonly object _gate = new();
    private readonly string _configTopic;
    private int _waiting;
    private string[] _topics = new string[0];

    internal MqttSession(NetworkSettings settings, int brokerIndex, int boot, int number, bool isScout)
    {
        Settings = settings;
        Broker = settings.Brokers[brokerIndex];
        BrokerIndex = brokerIndex;
        Number = number;

        // No name holds a dot, so no two nodes share an identifier.
        ClientId = settings.Mesh + "." + settings.Node;
        WillTopic = Topics.Of(settings.Mesh, settings.Node, Topics.Status);
        _configTopic = Topics.Of(settings.Mesh, settings.Node, Topics.Config);
        Will = boot == 0 || isScout ? null : StatusMessage.Text(false, boot, number);
        Birth = boot == 0 ? null : ByteWriter.Ascii(StatusMessage.Text(true, boot, number));
    }

    /// <summary>The broker has accepted the connection.</summary>
    public void Accepted() => IsAccepted = true;

    /// <summary>The attempt has failed, or the connection is lost. The first reason stands.</summary>
    /// <param name="reason">For the log. It must not hold the password.</param>
    /// <param name="refused">The broker answered, and turned down the user name or the password.</param>
    public void Ended(string reason, bool refused)
    {
        lock (_gate)
        {
            if (EndReason == null)
            {
                IsRefused = refused;
                EndReason = reason ?? "closed";
            }
        }
    }

    /// <summary>A message has arrived. The session keeps the array.</summary>
    /// <param name="nowMs">The time on the clock that the node is polled with.</param>
    public void Deliver(string topic, byte[] payload, long nowMs)
    {
        payload ??= new byte[0];
        Keep(topic, payload.Length > MaxBytesOn(topic) ? null : payload, nowMs);
    }

    internal int MaxBytesOn(string topic) => topic == _configTopic ? ConfigCodec.MaxBytes : MeshNode.MaxMessageBytes;

    /// <param name="payload">Null if it was too long to keep.</param>
    internal void Keep(string topic, byte[] payload, long nowMs)
    {
        var message = new InboxMessage { Topic = topic, Payload = payload, ArrivedMs = nowMs };
        lock (_gate)
        {
            if (Oldest == null)
            {
                Oldest = message;
            }
            else
            {
                InboxMessage last = Oldest;
                while (last.Next != null)
                {
                    last = last.Next;
                }

                last.Next = message;
            }

            if (++_waiting > InboxCapacity)
            {
                Evict();
            }
        }

        if (!IsEchoed && topic == WillTopic && Bytes.Same(payload, Birth))
        {
            IsEchoed = true;
        }
    }

    /// <summary>Empties the inbox, and returns its messages as a chain from the oldest.</summary>
    internal InboxMessage TakeAll()
    {
        lock (_gate)
        {
            InboxMessage oldest = Oldest;
            Oldest = null;
            _waiting = 0;
            return oldest;
        }
    }

    /// <summary>Changes the subscriptions to these, leaving alone those that remain.</summary>
    internal void Follow(string[] topics)
    {
        string[] old = _topics;
        _topics = topics;
        Request(false, old, topics);
        Request(true, topics, old);
    }

    internal static int IndexOf(string[] topics, string topic)
    {
        int index = topics.Length - 1;
        while (index >= 0 && topics[index] != topic)
        {
            index--;
        }

        return index;
    }

    // Subscribes to, or unsubscribes from, those of the topics that are not among the others.
    private void Request(bool subscribe, string[] topics, string[] others)
    {
        string[] found = new string[TopicsPerPacket];
        int count = 0;
        for (int i = 0; i < topics.Length; i++)
        {
            if (IndexOf(others, topics[i]) < 0)
            {
                found[count++] = topics[i];
            }

            if (count == TopicsPerPacket || (count > 0 && i == topics.Length - 1))
            {
                string[] batch = new string[count];
                System.Array.Copy(found, batch, count);
                count = 0;
                if (subscribe)
                {
                    Connection.Subscribe(batch);
                }
                else
                {
                    Connection.Unsubscribe(batch);
                }
            }
        }
    }

    // Every topic holds a latest value, so the message to lose is the oldest that has a successor on its topic. A flood
    // on one topic then cannot push out another's. Failing that, the newest goes.
    private void Evict()
    {
        InboxMessage before = null;
        InboxMessage victim = Oldest;
        while (victim.Next != null && !victim.IsSuperseded())
        {
            before = victim;
            victim = victim.Next;
        }

        if (before == null)
        {
            Oldest = victim.Next;
        }
        else
        {
            before.Next = victim.Next;
        }

        _waiting--;
    }
}
