using System.Text;
using ConsensusNode.Core.Network;

namespace ConsensusNode.Core.Tests.Runtime;

internal interface IClock
{
    long NowMs { get; }
}

internal enum BrokerMood
{
    Working,

    /// <summary>Nothing listens on its port.</summary>
    Away,

    /// <summary>It accepts connections, and then passes nothing on.</summary>
    Silent,

    /// <summary>An attempt to connect never ends.</summary>
    Unanswering,
}

/// <summary>An MQTT broker's retained messages, subscriptions and wills, with exact topics only.</summary>
internal sealed class FakeBroker
{
    private readonly List<FakeConnection> _clients = [];

    public BrokerMood Mood { get; set; }

    public string? Password { get; set; }

    public Dictionary<string, byte[]> Retained { get; } = [];

    /// <summary>Says which messages vanish on their way in.</summary>
    public Func<string, bool> Loses { get; set; } = _ => false;

    public string? TextOf(string node, string leaf) =>
        Retained.TryGetValue($"consensus/m/{node}/{leaf}", out byte[]? payload) ? Encoding.UTF8.GetString(payload) : null;

    /// <summary>Dies with all that it holds, and stays away.</summary>
    public void Kill()
    {
        Mood = BrokerMood.Away;
        _clients.ForEach(client => client.End("connection lost"));
        _clients.Clear();
        Retained.Clear();
    }

    public void Connect(FakeConnection client)
    {
        if (Mood == BrokerMood.Away)
        {
            client.End("unreachable");
        }
        else if (Password != null && client.Session.Settings.Password != Password)
        {
            client.End("wrong user name or password", refused: true);
        }
        else if (Mood != BrokerMood.Unanswering)
        {
            if (_clients.Find(other => other.Session.ClientId == client.Session.ClientId) is { } older)
            {
                Disconnect(older, clean: false);
                older.End("connection lost");
            }

            _clients.Add(client);
            client.Inbound.Enqueue(client.Session.Accepted);
        }
    }

    public void Disconnect(FakeConnection client, bool clean)
    {
        if (_clients.Remove(client) && !clean && client.Session.Will is { } will)
        {
            Publish(client.Session.WillTopic, Encoding.UTF8.GetBytes(will));
        }
    }

    public bool Serves(FakeConnection client) => Mood == BrokerMood.Working && _clients.Contains(client);

    public void Subscribe(FakeConnection client, string topic)
    {
        client.Topics.Add(topic);
        if (Retained.TryGetValue(topic, out byte[]? payload))
        {
            client.Deliver(topic, payload);
        }
    }

    public void Publish(string topic, byte[] payload)
    {
        if (Mood != BrokerMood.Working || Loses(topic))
        {
            return;
        }

        Retained[topic] = payload;
        if (payload.Length == 0)
        {
            Retained.Remove(topic);
        }

        _clients.FindAll(client => client.Topics.Contains(topic)).ForEach(client => client.Deliver(topic, payload));
    }
}

/// <summary>A TCP connection: what is sent while the board is off the network waits, in order.</summary>
internal sealed class FakeConnection(MqttSession session, FakeBroker broker, IClock clock) : IMqttConnection
{
    public MqttSession Session => session;

    public long OpenedMs { get; } = clock.NowMs;

    public bool IsClosed { get; private set; }

    public HashSet<string> Topics { get; } = [];

    public List<(long AtMs, string Topic)> Published { get; } = [];

    public Queue<Action> Outbound { get; } = new();

    public Queue<Action> Inbound { get; } = new();

    public void Subscribe(string[] topics) => Send(() => Array.ForEach(topics, topic => broker.Subscribe(this, topic)));

    public void Unsubscribe(string[] topics) => Send(() => Topics.ExceptWith(topics));

    public void Publish(string topic, byte[] payload)
    {
        Published.Add((clock.NowMs, topic));
        Send(() => broker.Publish(topic, payload));
    }

    public void Close(bool clean)
    {
        Assert.False(IsClosed, "A connection was closed twice.");
        IsClosed = true;
        if (!clean)
        {
            Outbound.Clear();
        }

        Outbound.Enqueue(() => broker.Disconnect(this, clean));
    }

    public void Deliver(string topic, byte[] payload) => Inbound.Enqueue(() => session.Deliver(topic, payload, clock.NowMs));

    public void End(string reason, bool refused = false) => Inbound.Enqueue(() => session.Ended(reason, refused));

    private void Send(Action action)
    {
        Assert.True(session.IsAccepted && !IsClosed, "A connection was used while it was not open.");
        Outbound.Enqueue(() =>
        {
            if (broker.Serves(this))
            {
                action();
            }
        });
    }
}
