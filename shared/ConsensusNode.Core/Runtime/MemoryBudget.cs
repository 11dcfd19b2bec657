using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Network;

namespace ConsensusNode.Core.Runtime;

/// <summary>What running a configuration takes from a board's heap, beyond the configuration itself.</summary>
internal static class MemoryBudget
{
    /// <summary>What must stay free, for messages in passing, a reconnection and the next configuration.</summary>
    public const int ReserveBytes = 9216;

    // A connection over TLS needs this much more for a moment, for its certificate.
    private const int TlsBytes = 2048;

    // From counts of the whole image's objects on a 32-bit nanoCLR, rounded up. A flow is one channel on one link.
    private const int NodeBytes = 3000;
    private const int ChannelBytes = 900;
    private const int LinkBytes = 470;
    private const int FlowBytes = 240;
    private const int OutputBytes = 500;
    private const int DirectBytes = 3000;
    private const int PeerBytes = 240;
    private const int BytesPerKilobyte = 1024;

    /// <summary>Why a configuration that has been read does not fit in place of the one that is running, or null.</summary>
    /// <param name="running">Null if there is none.</param>
    public static string Refusal(NodeConfig config, NodeConfig running, NetworkSettings settings, int freeBytes)
    {
        bool hasKey = settings.DirectKey != null;
        bool usesTls = false;
        foreach (BrokerAddress broker in settings.Brokers)
        {
            usesTls |= broker.Tls;
        }

        // One that takes no more than the last is always let in: it may be the cure for a board that is short of memory.
        int extraBytes = Cost(config, hasKey) - (running == null ? 0 : Cost(running, hasKey));
        int missingBytes = extraBytes + ReserveBytes + (usesTls ? TlsBytes : 0) - freeBytes;
        return extraBytes <= 0 || missingBytes <= 0
            ? null
            : "not enough memory, by " + ((missingBytes + BytesPerKilobyte - 1) / BytesPerKilobyte).ToString() + " KB: "
                + (config.Direct && hasKey ? "do without direct links, or " : "") + "give this node fewer links or channels";
    }

    // Without the key, direct links cost nothing.
    private static int Cost(NodeConfig config, bool hasKey)
    {
        int channels = config.Channels.Length;
        int links = config.Links.Length;
        return NodeBytes + (channels * ChannelBytes) + (links * (LinkBytes + (channels * FlowBytes)))
            + (config.Outputs == null ? 0 : config.Outputs.Length * OutputBytes)
            + (config.Direct && hasKey ? DirectBytes + (links * PeerBytes) : 0);
    }
}
