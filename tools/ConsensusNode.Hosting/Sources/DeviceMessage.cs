using System.Globalization;
using System.Text;
using System.Text.Json;
using ConsensusNode.Common.Plans;
using ConsensusNode.Common.Units;

namespace ConsensusNode.Hosting.Sources;

/// <summary>What one message on another device's topic says of a source's value.</summary>
/// <param name="Device">Which device sent it, where several may share the topic and the message says.</param>
/// <param name="MeasuredAt">When the device was last heard from, where a gateway that repeats its values says.</param>
internal sealed record DeviceMessage(Measurement Measurement, string? Device = null, DateTimeOffset? MeasuredAt = null)
{
    // As seconds since 1970 this is thousands of years away, and as milliseconds it is long past.
    private const double LeastEpochMs = 1e11;

    /// <summary>Null for a message about something else: another field, or another device.</summary>
    /// <param name="wanted">The channel's unit.</param>
    public static DeviceMessage? Read(byte[] payload, TopicSource source, Unit? wanted)
    {
        if (payload.Length > MessageLimit.MaxValueBytes)
        {
            return new(Measurement.Missing("the message is too long"));
        }

        string text = Encoding.UTF8.GetString(payload).TrimStart('\uFEFF');
        if (source.Field is null)
        {
            Measurement plain = text.TrimStart().StartsWith('{')
                ? Measurement.Missing("the message is JSON: name a field")
                : NumberText.Parse(text);
            return new(plain with { Unit = plain.Unit ?? NamedUnits.InName(source.Topic.Split('/')[^1], wanted) });
        }

        try
        {
            using var json = JsonDocument.Parse(text);
            return Read(new JsonPlace(json.RootElement), source, wanted);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return new(Measurement.Missing("the message is not JSON"));
        }
    }

    private static DeviceMessage? Read(JsonPlace message, TopicSource source, Unit? wanted)
    {
        if (Field(message, source.Field!, source.Match) is not { } field)
        {
            return null;
        }

        // Zigbee2MQTT publishes in °C. Its temperature_unit is only what the device's own display shows.
        bool isZigbee = message.Find("linkquality") is not null || TopicLayouts.IsZigbee(source.Topic);
        Measurement value = NumberText.Parse(field.Text);
        Unit? unit = value.Unit ?? NamedUnits.InName(field.Key, wanted) ?? (isZigbee ? null : NamedUnits.Beside(field, wanted));
        return new(value with { Unit = unit }, source.Match is null ? DeviceOf(field.Parent!) : null, LastSeen(message));
    }

    // The device may be the whole message or a part of it. A part can be renamed, as Tasmota renumbers its probes when one
    // is added or fails, so only the path's last step need hold there.
    private static JsonPlace? Field(JsonPlace message, string path, DeviceMatch? match)
    {
        if (match is null)
        {
            return message.Find(path);
        }

        JsonPlace? device = message.Tree.FirstOrDefault(
            place => match.Fields.All(wanted => place.Find(wanted.Key) is { } found && Holds(found, wanted.Value)));
        return device?.Find(path) ?? (device?.Parent is null ? null : device.Find(path[(path.LastIndexOf('.') + 1)..]));
    }

    private static bool Holds(JsonPlace field, string wanted) =>
        string.Equals(field.Text, wanted, StringComparison.OrdinalIgnoreCase)
        || (field.Value.ValueKind == JsonValueKind.Number
            && double.TryParse(wanted, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            && number == field.Value.GetDouble());

    // rtl_433 gives a model and an id, and Tasmota an Id for each probe. An id alone may just count messages.
    private static string? DeviceOf(JsonPlace holder) =>
        holder.Find("model") is { } model && holder.Find("id") is { } id
            ? $"{model.Text}/{id.Text}/{holder.Find("channel")?.Text}"
            : holder.Parent is null ? null : holder.Find("Id")?.Text;

    private static DateTimeOffset? LastSeen(JsonPlace message)
    {
        string? text = message.Find("last_seen")?.Text;
        if (double.TryParse(text, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out double epoch))
        {
            double ms = epoch < LeastEpochMs ? epoch * 1000 : epoch;
            return ms >= LeastEpochMs && ms < DateTimeOffset.MaxValue.ToUnixTimeMilliseconds()
                ? DateTimeOffset.FromUnixTimeMilliseconds((long)ms)
                : null;
        }

        return DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, out DateTimeOffset time) ? time : null;
    }
}
