namespace ConsensusNode.Hosting;

internal static class MessageLimit
{
    /// <summary>
    /// The largest MQTT packet that a command or its broker accepts. A node's messages are a few kilobytes; this leaves room
    /// for other programs on the same broker, such as Zigbee2MQTT with its list of devices.
    /// </summary>
    public const int MaxBytes = 4 * 1024 * 1024;

    /// <summary>The longest payload that is read for a value. Those of a mesh's own topics have lower limits.</summary>
    public const int MaxValueBytes = 64 * 1024;

    /// <summary>
    /// The length of what stands in for the payload of a packet over <see cref="MaxBytes"/>: still too long for any reader.
    /// An empty one would mean that the topic had been cleared.
    /// </summary>
    public const int StandInBytes = MaxValueBytes + 1;
}
