using System.Text.Json;
using System.Text.Json.Nodes;
using ConsensusNode.Core.Configuration;

namespace ConsensusNode.Provisioning.Operating;

/// <summary>Says how two configurations differ. It compares their JSON, so a new field needs nothing here.</summary>
internal static class ConfigDifference
{
    private const string Links = "links";
    private const string Outputs = "outputs";

    /// <summary>For example "link +attic", "link -hall", "channel temperature offset 0 -> 0.3".</summary>
    public static List<string> Describe(byte[] stored, NodeConfig planned)
    {
        NodeConfig? old = ConfigCodec.Read(stored, out string problem, out _);
        if (old is null)
        {
            return [$"replaces one that cannot be read ({problem})"];
        }

        (JsonObject before, JsonObject after) = (AsJson(old), AsJson(planned));
        List<string> changes =
        [
            .. Items("link", "to", before[Links]!.AsArray(), after[Links]!.AsArray()),
            .. Items("channel", "name", before["channels"]!.AsArray(), after["channels"]!.AsArray()),
            .. Items("output", "name", before[Outputs]?.AsArray() ?? [], after[Outputs]?.AsArray() ?? []),
            .. Fields("sensor ", before["sensor"]!.AsObject(), after["sensor"]!.AsObject()),
            .. Fields("", before, after, "rev", Links, Outputs, "channels", "sensor"),
        ];
        return changes.Count > 0 ? changes : ["only its order or revision"];
    }

    public static bool IsNewerFormat(byte[]? stored)
    {
        try
        {
            return JsonSerializer.Deserialize<Header>(stored, JsonSerializerOptions.Web) is { V: > ConfigCodec.Version };
        }
        catch (JsonException)
        {
            return false;
        }
    }

    private static JsonObject AsJson(NodeConfig config) => JsonNode.Parse(ConfigCodec.Write(config))!.AsObject();

    private static IEnumerable<string> Items(string noun, string key, JsonArray before, JsonArray after)
    {
        Dictionary<string, JsonObject> old = ByName(before);
        Dictionary<string, JsonObject> planned = ByName(after);
        return
        [
            .. planned.Keys.Except(old.Keys).Select(name => $"{noun} +{name}"),
            .. old.Keys.Except(planned.Keys).Select(name => $"{noun} -{name}"),
            .. planned.Keys.Intersect(old.Keys).SelectMany(name => Fields($"{noun} {name} ", old[name], planned[name])),
        ];

        Dictionary<string, JsonObject> ByName(JsonArray items) =>
            items.ToDictionary(item => (string)item![key]!, item => item!.AsObject());
    }

    private static IEnumerable<string> Fields(string prefix, JsonObject before, JsonObject after, params string[] skipped) =>
        from field in after.Concat(before).Select(field => field.Key).Except(skipped)
        where !JsonNode.DeepEquals(after[field], before[field])
        select $"{prefix}{field} {Text(before[field])} -> {Text(after[field])}";

    // Some fields are written only when they are not at their default.
    private static string Text(JsonNode? value) => value?.ToJsonString().Trim('"') ?? "default";

    private sealed record Header(int V);
}
