namespace ConsensusNode.Core.Messages;

/// <summary>
/// A node's birth message and last will. Both name the boot and the connection that they speak of, so that a late will
/// cannot cancel a newer connection.
/// </summary>
public static class StatusMessage
{
    public const int Version = 1;

    /// <summary>A string, because that is what <see cref="Network.IMqttTransport"/> takes as a will.</summary>
    public static string Text(bool online, int boot, int session) =>
        "{\"v\":1,\"boot\":" + boot.ToString() + ",\"session\":" + session.ToString()
        + (online ? ",\"online\":true}" : ",\"online\":false}");
}
