using System.Text.Json.Nodes;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Planning.Yaml;

namespace ConsensusNode.Planning.Format;

/// <summary>A sensor's name. Chips' names differ by one character, so a near miss is seldom a slip of the fingers.</summary>
internal sealed class SensorShape : Shape
{
    private const string Elsewhere =
        "Any other sensor can join through ESPHome, Tasmota or Zigbee2MQTT: write {topic: ITS/TOPIC}, and host that node "
        + "on a computer (see docs/hosted-nodes.md).";

    // A DHT20 is an AHT20 in a case.
    private static readonly OrderedDictionary<string, SensorKind> Kinds = new(
        [.. Enum.GetValues<SensorKind>().Select(kind => KeyValuePair.Create(Name(kind), kind)), new("dht20", SensorKind.Aht20)],
        StringComparer.OrdinalIgnoreCase);

    public override string Expectation => $"one of {string.Join(", ", Kinds.Keys)}";

    public static string Name(SensorKind kind) => kind.ToString().ToLowerInvariant();

    /// <param name="name">One that has passed the check, or null.</param>
    public static SensorKind? Kind(string? name) => name is null ? null : Kinds[name];

    public override void Check(YamlValue value, string key, string example)
    {
        string text = (value as YamlScalar)?.Text ?? "";
        if (!Kinds.ContainsKey(text))
        {
            throw Misfit(value, key, example, text.Length == 0 ? null : Suggest(text) ?? Elsewhere);
        }
    }

    public override JsonObject ToSchema() => new() { ["enum"] = new JsonArray([.. Kinds.Keys.Select(name => (JsonNode)name)]) };

    private static string? Suggest(string typed)
    {
        string plain = string.Concat(typed.ToLowerInvariant().Where(char.IsLetterOrDigit));
        return !plain.Any(char.IsDigit) ? Spelling.Suggest(plain, Kinds.Keys.Where(name => !name.Any(char.IsDigit)))
            : Kinds.Keys.FirstOrDefault(name => IsSameChip(plain, name)) is { } same ? $"Did you mean '{same}'?"
            : null;
    }

    // The same characters in another order, or a member of a family whose name ends in x.
    private static bool IsSameChip(string typed, string name) =>
        typed.Order().SequenceEqual(name.Order())
        || (name.EndsWith('x') && typed.Length == name.Length && typed.StartsWith(name[..^1], StringComparison.Ordinal));
}
