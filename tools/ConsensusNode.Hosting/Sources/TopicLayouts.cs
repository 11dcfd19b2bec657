using System.Text;
using System.Text.Json;
using ConsensusNode.Common.Plans;

namespace ConsensusNode.Hosting.Sources;

/// <summary>A topic that says whether a device is online.</summary>
/// <param name="IsOwnWill">It is the last will of the client that publishes the values, so a live value disproves it.</param>
internal sealed record AvailabilityTopic(string Topic, bool IsOwnWill);

/// <summary>Where the usual firmware and gateways say that a device has gone.</summary>
internal static class TopicLayouts
{
    private static readonly string[] OfflineWords = ["offline", "false", "0", "lost", "disconnected", "unavailable", "dead"];

    public static IReadOnlyList<AvailabilityTopic> AvailabilityOf(TopicSource source) => source.Availability switch
    {
        null => [.. Usual(source).Where(usual => usual.Topic != source.Topic)],
        "" => [],
        var named => [new(named, IsOwnWill: false)],
    };

    public static bool IsZigbee(string topic) => topic.Split('/').SkipLast(1).Any(IsZigbeeBase);

    /// <summary>Reads a plain word, or Zigbee2MQTT's {"state":"offline"}. What it does not know is not offline.</summary>
    public static bool SaysOffline(byte[] payload)
    {
        string text = Encoding.UTF8.GetString(payload).Trim();
        try
        {
            using JsonDocument? json = text.StartsWith('{') ? JsonDocument.Parse(text) : null;
            JsonPlace? message = json is null ? null : new JsonPlace(json.RootElement);
            string? word = message is null ? text : (message.Find("state") ?? message.Find("status"))?.Text;
            return OfflineWords.Contains(word, StringComparer.OrdinalIgnoreCase);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return false;
        }
    }

    private static bool IsZigbeeBase(string level) =>
        level.StartsWith("zigbee2mqtt", StringComparison.OrdinalIgnoreCase)
        || level.StartsWith("z2m", StringComparison.OrdinalIgnoreCase);

    private static AvailabilityTopic[] Usual(TopicSource source)
    {
        string[] levels = source.Topic.Split('/');
        int zigbeeBase = Array.FindIndex(levels, IsZigbeeBase);
        int radioLeaf = Array.FindIndex(levels, level => level is "events" or "states" or "devices");
        return levels switch
        {
            // Tasmota: tele/NAME/SENSOR or NAME/tele/SENSOR, and the answers under stat.
            [.. var device, "SENSOR" or "STATE" or "RESULT" or "STATUS8" or "STATUS10"] =>
                [Will(device.Select(level => level == "stat" ? "tele" : level), "LWT")],

            // ESPHome: PREFIX/sensor/NAME/state.
            [_, .., "sensor" or "number" or "text_sensor", _, "state"] => [Will(levels[..^3], "status")],

            // rtl_433: BASE/events, or BASE/devices/MODEL/ID/FIELD.
            _ when radioLeaf > 0 && zigbeeBase < 0 => [Will(levels[..radioLeaf], "availability")],

            // Zigbee2MQTT: BASE/NAME, or BASE/NAME/FIELD for a plain number. Its base can be anything. It repeats the values
            // of devices that have gone, so those prove only that it is running itself.
            [_, _, ..] =>
            [
                new($"{string.Join('/', source.Field is null ? levels[..^1] : levels)}/availability", IsOwnWill: false),
                Will(levels[..(Math.Max(0, zigbeeBase) + 1)], "bridge/state"),
            ],
            _ => [],
        };
    }

    private static AvailabilityTopic Will(IEnumerable<string> levels, string leaf) =>
        new(string.Join('/', levels.Append(leaf)), IsOwnWill: true);
}
