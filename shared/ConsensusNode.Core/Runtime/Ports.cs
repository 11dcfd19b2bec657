using ConsensusNode.Core.Mesh;

namespace ConsensusNode.Core.Runtime;

/// <summary>Where a node says what it is doing.</summary>
public interface ILog
{
    /// <summary>Takes one line, which never holds a secret. Does not throw.</summary>
    void Write(string line);
}

/// <summary>Chance, for boot identifiers and jitter. It must differ between nodes and from one start to the next.</summary>
public interface IRandom
{
    /// <summary>From zero up to, but not including, a positive limit.</summary>
    int Below(int limit);
}

/// <summary>What a board has and a hosted node has not. No call waits on the network.</summary>
public interface IBoard
{
    /// <summary>Whether Wi-Fi is joined and has an address.</summary>
    bool IsOnline();

    /// <summary>Starts joining the stored Wi-Fi network afresh. The radio also keeps trying by itself.</summary>
    void RejoinWifi();

    /// <summary>Starts a measurement for <see cref="RssiDbm"/>. It disturbs traffic for some seconds.</summary>
    void MeasureSignal();

    /// <summary>The signal's strength when it was last measured, or zero.</summary>
    int RssiDbm();

    /// <summary>Free managed memory. This may run a collection.</summary>
    int FreeBytes();

    /// <summary>How many MQTT clients have been opened and have not yet finished closing.</summary>
    int OpenClients();

    /// <summary>The calendar's seconds since 1970. It may step at any time, so nothing is timed by it.</summary>
    long UnixSeconds();

    void SetUnixSeconds(long seconds);

    /// <summary>Drives a GPIO high or low.</summary>
    void SetLed(int pin, bool lit);

    void Reboot();
}

/// <summary>Knows what a board says of itself in its state messages.</summary>
internal interface ITelemetrySource
{
    /// <summary>Called before the first tick of each configuration and of each connection. It may run a collection.</summary>
    void Fill(Telemetry telemetry);
}
