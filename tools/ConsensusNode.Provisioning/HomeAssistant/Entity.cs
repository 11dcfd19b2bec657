using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace ConsensusNode.Provisioning.HomeAssistant;

/// <summary>One discovery message. Each property is one of Home Assistant's fields.</summary>
internal sealed record Entity(string Name, string UniqueId, string StateTopic, string ValueTemplate)
{
    private static readonly JsonSerializerOptions Format = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public string? UnitOfMeasurement { get; init; }

    public string? DeviceClass { get; init; }

    public string? StateClass { get; init; }

    public int? SuggestedDisplayPrecision { get; init; }

    /// <summary>In seconds.</summary>
    public int? ExpireAfter { get; init; }

    public string? AvailabilityTopic { get; init; }

    public string? AvailabilityTemplate { get; init; }

    public IReadOnlyList<AvailabilitySource>? Availability { get; init; }

    public string? AvailabilityMode { get; init; }

    public string? JsonAttributesTopic { get; init; }

    public string? EntityCategory { get; init; }

    public Device? Device { get; init; }

    /// <summary>Null for anything that is not a discovery message.</summary>
    public static Entity? Read(byte[] payload)
    {
        try
        {
            return JsonSerializer.Deserialize<Entity>(payload, Format);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    public byte[] ToJson() => JsonSerializer.SerializeToUtf8Bytes(this, Format);
}

internal sealed record AvailabilitySource(string Topic, string ValueTemplate);

internal sealed record Device(IReadOnlyList<string> Identifiers, string Name, string Model);
