namespace ConsensusNode.Core.Network;

/// <summary>Who a node is and how it reaches its mesh: all that it must know before it can fetch its configuration.</summary>
public sealed class NetworkSettings
{
    /// <summary>The file that a board reads them from, in the root of its internal drive, <c>I:\</c>.</summary>
    public const string FileName = "settings.json";

    public const int MaxBrokers = 4;

    /// <summary>GPIO 2 on a classic ESP32, where most boards have their LED; none on other chips.</summary>
    public const int DefaultLed = -1;
    public const int NoLed = -2;

    public string Mesh;
    public string Node;

    /// <summary>In order of preference, which must be the same for every node that shares them.</summary>
    public BrokerAddress[] Brokers;

    /// <summary>Null connects anonymously.</summary>
    public string User;
    public string Password;

    /// <summary>The status LED's GPIO.</summary>
    public int LedPin = DefaultLed;

    /// <summary>
    /// When these settings were written, in seconds since 1970, or zero. TLS needs a date, and a board that reaches no
    /// time server takes this one.
    /// </summary>
    public long WrittenUnixSeconds;

    /// <summary>The mesh's key for direct links. Without one, a node links through brokers only.</summary>
    public byte[] DirectKey;

    /// <summary>The chip that was found when the board was flashed, such as "ESP32-C3"; null if that was not recorded.</summary>
    public string Chip;
}
