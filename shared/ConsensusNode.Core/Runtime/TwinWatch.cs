using ConsensusNode.Core.Json;
using ConsensusNode.Core.Messages;

namespace ConsensusNode.Core.Runtime;

/// <summary>Notices another node of the same name, by the other boot's messages on this node's status topic.</summary>
internal sealed class TwinWatch
{
    // The node's own former boot accounts for two: its retained birth message, and its late will.
    private const int Proof = 3;
    private const int ForgetMs = 75_000;
    private const int MaxStatusBytes = 256;

    /// <summary>When what has been seen stops counting.</summary>
    public long ExpiresMs;

    private int _sightings;

    public bool IsProven => _sightings >= Proof;

    /// <summary>Whether a status message names a boot other than this one.</summary>
    public static bool IsForeign(byte[] payload, int boot)
    {
        var status = new JsonReader(payload, MaxStatusBytes, StatusMessage.Version);
        return status.Whole(status.Root, "boot", boot) != boot;
    }

    /// <summary>True if this sighting is the one that proves it.</summary>
    public bool Sighted(long awakeMs)
    {
        ExpiresMs = awakeMs + ForgetMs;
        return _sightings < Proof && ++_sightings == Proof;
    }
}
