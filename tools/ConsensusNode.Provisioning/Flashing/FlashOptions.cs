using ConsensusNode.Core.Network;

namespace ConsensusNode.Provisioning.Flashing;

/// <summary>How to flash a board.</summary>
internal sealed record FlashOptions(string SerialPort)
{
    /// <summary>nanoFramework's name for the board's runtime build; null lets nanoff choose by the chip.</summary>
    public string? Target { get; init; }

    /// <summary>One build of the runtime; null looks for one that fits the program.</summary>
    public string? RuntimeVersion { get; init; }

    /// <summary>A folder of runtimes that nanoff has downloaded, for flashing offline.</summary>
    public string? RuntimeArchive { get; init; }

    /// <summary>The board has the runtime already.</summary>
    public bool KeepRuntime { get; init; }

    public int? Baud { get; init; }

    /// <summary>A built image; null builds the one that this tool carries.</summary>
    public string? Image { get; init; }

    /// <summary>The addresses by which the board reaches its brokers, where those differ from the mesh file's.</summary>
    public IReadOnlyList<Uri> BrokerUrls { get; init; } = [];

    /// <summary>The status LED's GPIO.</summary>
    public int LedPin { get; init; } = NetworkSettings.DefaultLed;

    /// <summary>How long the board may take to appear on a broker. Zero neither waits nor needs a broker.</summary>
    public TimeSpan Wait { get; init; } = TimeSpan.FromSeconds(90);
}
