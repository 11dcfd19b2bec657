using System;

namespace ConsensusNode.Core.Network;

/// <summary>One MQTT 3.1.1 connection, with no thread and next to no queue. <see cref="MqttClients"/> polls it.</summary>
internal sealed class MqttClient : IMqttConnection
{
    private const int KeepAliveMs = MqttSession.KeepAliveSeconds * 1000;

    // Closing a socket resets it if anything is unread, and the broker may then lose our last words. It hangs up first.
    private const int GoodbyeMs = 3000;

    // The node stops publishing as soon as anything has to wait. A board's TCP takes this much whenever it has room at all.
    private const int MaxBacklogBytes = 2800;

    private const int LastPacketId = 65_535;
    private const long Never = long.MaxValue;

    public readonly IByteStream Stream;

    /// <summary>The next in the chain of open clients.</summary>
    public MqttClient Next;

    /// <summary>Its stream has been closed.</summary>
    public bool IsGone;

    private readonly MqttSession _session;
    private readonly MqttReader _reader;
    private byte[] _backlog;
    private int _packetId;
    private long _nowMs;
    private long _pingDueMs = Never;
    private long _answerDueMs = Never;
    private long _goneByMs = Never;

    public MqttClient(MqttSession session, IDialer dialer)
    {
        _session = session;
        _reader = new MqttReader(session);
        _backlog = MqttPackets.Connect(session);
        Stream = dialer.Dial(session);
    }

    public void Subscribe(string[] topics) => Send(MqttPackets.Subscription(true, NextPacketId(), topics));

    public void Unsubscribe(string[] topics) => Send(MqttPackets.Subscription(false, NextPacketId(), topics));

    public void Publish(string topic, byte[] payload) => Send(MqttPackets.Publish(topic, payload));

    public void Close(bool clean)
    {
        if (clean && _session.IsAccepted && !IsGone)
        {
            _goneByMs = _nowMs + GoodbyeMs;
            Send(MqttPackets.Disconnect());
        }
        else
        {
            End("closed");
        }
    }

    /// <summary>Moves the bytes that are waiting, both ways. Throws only for want of memory, and can go on afterwards.</summary>
    public void Poll(long nowMs)
    {
        _nowMs = nowMs;
        if (IsGone || !Stream.IsOpen)
        {
            return;
        }

        if (_backlog != null)
        {
            Flush();
        }

        if (!IsGone)
        {
            Receive();
        }

        if (nowMs >= _answerDueMs || nowMs >= _goneByMs)
        {
            Lose();
        }
        else if (nowMs >= _pingDueMs && _answerDueMs == Never)
        {
            _answerDueMs = nowMs + KeepAliveMs;
            Send(MqttPackets.Ping());
        }
    }

    private void Receive()
    {
        int count;
        try
        {
            count = _reader.Read(Stream, _nowMs);
        }
        catch (OutOfMemoryException)
        {
            throw;
        }
        catch (Exception)
        {
            count = -1;
        }

        if (count < 0)
        {
            Lose();
        }
        else if (count > 0)
        {
            _answerDueMs = Never;
        }
    }

    private void Send(byte[] packet)
    {
        if (IsGone)
        {
            return;
        }

        if (_backlog != null && _backlog.Length + packet.Length > MaxBacklogBytes)
        {
            End("it takes no more data");
            return;
        }

        _backlog = _backlog == null ? packet : MqttPackets.Join(_backlog, packet);
        Flush();
    }

    private void Flush()
    {
        try
        {
            _session.IsCongested = !Stream.TryWrite(_backlog);
            if (!_session.IsCongested)
            {
                _backlog = null;
                _pingDueMs = _nowMs + KeepAliveMs;
            }
        }
        catch (OutOfMemoryException)
        {
            // Some of the packet may have gone, so nothing can follow it.
            End("out of memory");
        }
        catch (Exception)
        {
            Lose();
        }
    }

    private int NextPacketId() => _packetId = (_packetId % LastPacketId) + 1;

    private void Lose() => End(_session.IsAccepted ? "connection lost" : "no MQTT answer: check the port and TLS");

    private void End(string reason)
    {
        if (!IsGone)
        {
            IsGone = true;
            Stream.Close();
            _session.Ended(reason, false);
        }
    }
}
