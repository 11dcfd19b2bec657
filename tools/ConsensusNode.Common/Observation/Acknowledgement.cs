using System.Text.Json;

namespace ConsensusNode.Common.Observation;

/// <summary>A node's answer to a configuration.</summary>
/// <param name="Reason">Why the node refused it; null where it did not.</param>
public sealed record Acknowledgement(int Revision, bool Ok, string? Reason = null)
{
    private const int Version = 1;

    /// <summary>False where the node runs the configuration, but could not write it to its flash or its folder.</summary>
    public bool Stored { get; init; } = true;

    /// <summary>The node hears another that uses its name.</summary>
    public bool Twin { get; init; }

    /// <summary>Reads an <c>ack</c> message. Null for garbage and for a newer version.</summary>
    public static Acknowledgement? Read(ReadOnlySpan<byte> payload)
    {
        try
        {
            return JsonSerializer.Deserialize<Message>(payload, JsonSerializerOptions.Web)
                is { V: Version, Rev: int revision, Ok: bool ok } message
                ? new Acknowledgement(revision, ok, ok ? null : message.Reason ?? "no reason given")
                {
                    Stored = message.Stored,
                    Twin = message.Twin,
                }
                : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private sealed record Message(int? V, int? Rev, bool? Ok, string? Reason, bool Stored = true, bool Twin = false);
}
