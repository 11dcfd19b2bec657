namespace ConsensusNode.Core.Mesh;

/// <summary>What a node says of its hardware in each state message. Whoever runs the node fills it in.</summary>
public sealed class Telemetry
{
    /// <summary>The sensor's kind, as the mesh file names it; null if not known.</summary>
    public string Sensor;

    /// <summary>Why there is no reading; null if all is well. A change is published at once.</summary>
    public string Fault;

    /// <summary>Why the node last started; null if not known.</summary>
    public string Reboot;

    /// <summary>Wi-Fi signal strength; zero if not known.</summary>
    public int RssiDbm;

    /// <summary>Free managed memory; zero if not known.</summary>
    public int FreeBytes;

    /// <summary>What the node runs on, such as "ESP32-C3"; null if not known.</summary>
    public string Chip;

    /// <summary>The version of the node's program; null if not known.</summary>
    public string Firmware;

    /// <summary>Bit n is set while the configuration's output n is on.</summary>
    public int Outputs;

    /// <summary>Of direct links: "ready", "on" or "no key"; null where they are not configured.</summary>
    public string Direct;

    /// <summary>Where neighbours can send the node datagrams; zero if nowhere.</summary>
    public long Endpoint;

    /// <summary>Datagrams that were forged, replayed, oversized or foreign.</summary>
    public int IgnoredDatagrams;

    /// <summary>By channel, the age of an external source's value, or -1; null for a node with a sensor of its own.</summary>
    public int[] AgeSeconds;
}
