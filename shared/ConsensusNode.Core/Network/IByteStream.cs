namespace ConsensusNode.Core.Network;

/// <summary>Makes the TCP or TLS connections that <see cref="MqttClients"/> speaks over.</summary>
internal interface IDialer
{
    /// <summary>
    /// Starts connecting to the session's broker, and returns at once without throwing. A failure is reported, from any
    /// thread, through <see cref="MqttSession.Ended"/>.
    /// </summary>
    IByteStream Dial(MqttSession session);
}

/// <summary>One connection's bytes. No call waits. Reading and writing throw once the connection is broken.</summary>
internal interface IByteStream
{
    /// <summary>Whether connecting has succeeded. Until then only <see cref="Close"/> is called.</summary>
    bool IsOpen { get; }

    /// <summary>How many bytes it has read: zero if none were waiting, and -1 if the other end has closed.</summary>
    int Read(byte[] buffer, int offset, int count);

    /// <summary>Sends all of the bytes, or none of them if there is no room just now.</summary>
    bool TryWrite(byte[] bytes);

    /// <summary>Called once, and last. Does not throw.</summary>
    void Close();
}
