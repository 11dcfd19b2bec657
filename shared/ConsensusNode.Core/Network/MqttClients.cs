namespace ConsensusNode.Core.Network;

/// <summary>
/// A board's MQTT transport. A node needs only a corner of the protocol, and a general client's threads, queues and types
/// would take a fifth of a small board's heap. Use it from the loop's thread alone.
/// </summary>
internal sealed class MqttClients : IMqttTransport
{
    private readonly IDialer _dialer;
    private MqttClient _newest;

    public MqttClients(IDialer dialer)
    {
        _dialer = dialer;
    }

    /// <summary>How many have been opened, and had not finished closing at the last poll.</summary>
    public int Count { get; private set; }

    /// <summary>The oldest open stream, which is the one in use; or null. The loop may sleep until it has something.</summary>
    public IByteStream Awaited { get; private set; }

    public IMqttConnection Open(MqttSession session)
    {
        _newest = new MqttClient(session, _dialer) { Next = _newest };
        Count++;
        return _newest;
    }

    /// <summary>Lets every client send and receive. Throws only for want of memory.</summary>
    public void Poll(long nowMs)
    {
        Awaited = null;
        MqttClient newer = null;
        for (MqttClient client = _newest; client != null; client = client.Next)
        {
            client.Poll(nowMs);
            if (!client.IsGone)
            {
                Awaited = client.Stream.IsOpen ? client.Stream : Awaited;
                newer = client;
                continue;
            }

            Count--;
            if (newer == null)
            {
                _newest = client.Next;
            }
            else
            {
                newer.Next = client.Next;
            }
        }
    }
}
