namespace ConsensusNode.Hosting;

internal static class MessageLimit
{
    /// <summary>
    /// The largest MQTT packet that a command or its broker accepts. A node's messages are a few kilobytes; this leaves room
    /// for other programs on the same broker, such as Zigbee2MQTT with its list of devices.
    /// </summary>
    public const int MaxBytes = 4 * 1024 * 1024;
}
