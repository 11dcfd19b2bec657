using System.Text.Json.Nodes;
using ConsensusNode.Planning.Yaml;

namespace ConsensusNode.Planning.Format;

/// <param name="Example">A value that the key may have, as YAML.</param>
internal sealed record Key(string Name, Shape Shape, string Example, string Description, bool Required = false)
{
    public string Usage => $"{Name}: {Example}";
}

/// <summary>A mapping with known keys. If none is required, it may be left empty.</summary>
/// <param name="owner">What has these keys, with its article.</param>
internal sealed class RecordShape(string owner, params Key[] keys) : Shape
{
    private readonly Dictionary<string, Key> _keys = keys.ToDictionary(key => key.Name);

    public override string Expectation => "a group of settings";

    public override void Check(YamlValue value, string key, string example)
    {
        YamlMap map =
            value as YamlMap ?? (value is YamlScalar { Text: "" } ? new(value.Line, []) : throw Misfit(value, key, example));

        // First, because a misspelt key or a decimal comma also causes the other mistakes.
        if (map.Entries.Values.FirstOrDefault(entry => !_keys.ContainsKey(entry.Key.Text)).Key is { } stranger)
        {
            throw stranger.Mistake($"{owner} has no setting {stranger.Quoted}", Suggest(stranger));
        }

        if (keys.FirstOrDefault(known => known.Required && map[known.Name] is null) is { } missing)
        {
            throw map.Mistake($"{owner} needs '{missing.Name}'", $"Add {missing.Usage}");
        }

        foreach ((string name, var entry) in map.Entries)
        {
            _keys[name].Shape.Check(entry.Value, name, _keys[name].Usage);
        }
    }

    public override JsonObject ToSchema()
    {
        var properties = new JsonObject();
        foreach (Key key in keys)
        {
            JsonObject property = key.Shape.ToSchema();
            property.Insert(0, "description", key.Description);
            properties[key.Name] = property;
        }

        var schema = new JsonObject
        {
            ["type"] = new JsonArray("object", "null"),
            ["additionalProperties"] = false,
            ["properties"] = properties,
        };
        if (keys.Any(key => key.Required))
        {
            schema["type"] = "object";
            schema["required"] = new JsonArray([.. keys.Where(key => key.Required).Select(key => (JsonNode)key.Name)]);
        }

        return schema;
    }

    private string Suggest(YamlScalar stranger) =>
        stranger.Number is not null ? "If it is the end of a number, write a decimal point in place of the comma."
        : stranger.Text.Contains(':') ? "Put a space after the colon."
        : Hints.For(stranger.Text) ?? Spelling.Suggest(stranger.Text, _keys.Keys)
            ?? $"Check its indentation. The settings here are {string.Join(", ", _keys.Keys)}.";
}

/// <summary>A mapping from names that the user chooses.</summary>
/// <param name="noun">What is named.</param>
internal sealed class NamedShape(string noun, Shape item, int maximum) : Shape
{
    private static readonly NameShape Name = new();

    public override string Expectation => $"{noun} names, each with a colon and its settings (no dashes)";

    public override void Check(YamlValue value, string key, string example)
    {
        YamlMap map = value as YamlMap ?? throw Misfit(value, key, example);
        if (map.Entries.Count == 0 || map.Entries.Count > maximum)
        {
            YamlValue place = map.Entries.Count == 0 ? map : map.Entries.GetAt(maximum).Value.Key;
            throw place.Mistake($"there must be 1 to {maximum} {noun}s, not {map.Entries.Count}", $"For example: {example}");
        }

        foreach ((string name, var entry) in map.Entries)
        {
            Name.Check(entry.Key, $"the {noun}'s name", example);
            item.Check(entry.Value, $"{noun} {name}", example);
        }
    }

    public override JsonObject ToSchema() => new()
    {
        ["type"] = "object",
        ["minProperties"] = 1,
        ["maxProperties"] = maximum,
        ["propertyNames"] = Name.ToSchema(),
        ["additionalProperties"] = item.ToSchema(),
    };
}

/// <summary>A mapping from the paths of fields in someone else's messages.</summary>
internal sealed class FieldsShape(Shape item, int maximum) : Shape
{
    public override string Expectation => $"1 to {maximum} fields, each with a colon and its value";

    public override void Check(YamlValue value, string key, string example)
    {
        if (value is not YamlMap { Entries.Count: > 0 } map || map.Entries.Count > maximum)
        {
            throw Misfit(value, key, example);
        }

        foreach ((YamlScalar field, YamlValue expected) in map.Entries.Values)
        {
            item.Check(expected, $"the value of {field.Quoted}", example);
        }
    }

    public override JsonObject ToSchema() => new()
    {
        ["type"] = "object",
        ["minProperties"] = 1,
        ["maxProperties"] = maximum,
        ["additionalProperties"] = item.ToSchema(),
    };
}

internal sealed class ListShape(Shape item, int minimum, int maximum) : Shape
{
    public override string Expectation => minimum == maximum ? $"a list of {minimum}" : $"a list of {minimum} to {maximum}";

    public override void Check(YamlValue value, string key, string example)
    {
        if (value is not YamlList list || list.Items.Count < minimum || list.Items.Count > maximum)
        {
            throw Misfit(value, key, example);
        }

        foreach (YamlValue entry in list.Items)
        {
            item.Check(entry, $"an entry of {key}", example);
        }
    }

    public override JsonObject ToSchema() =>
        new() { ["type"] = "array", ["minItems"] = minimum, ["maxItems"] = maximum, ["items"] = item.ToSchema() };
}

/// <summary>Two numbers, the lower first.</summary>
internal sealed class RangeShape(Shape twoNumbers) : Shape
{
    public override string Expectation => twoNumbers.Expectation;

    public override void Check(YamlValue value, string key, string example)
    {
        twoNumbers.Check(value, key, example);
        if (value is YamlList { Items: [YamlScalar low, YamlScalar high] } && low.Number >= high.Number)
        {
            throw value.Mistake($"{key} must go from a lower number to a higher one", $"For example: {example}");
        }
    }

    public override JsonObject ToSchema() => twoNumbers.ToSchema();
}

/// <summary>A list, or its only item without the brackets.</summary>
internal sealed class OneOrMoreShape(Shape item, int maximum) : Shape
{
    private readonly ListShape _list = new(item, 1, maximum);

    public override string Expectation => _list.Expectation;

    public override void Check(YamlValue value, string key, string example) =>
        (value is YamlList ? _list : item).Check(value, key, example);

    public override JsonObject ToSchema() => new() { ["anyOf"] = new JsonArray(_list.ToSchema(), item.ToSchema()) };
}

/// <summary>A short form, or a mapping that can say more.</summary>
internal sealed class EitherShape(Shape brief, Shape mapping) : Shape
{
    public override string Expectation => $"{brief.Expectation} or {mapping.Expectation}";

    public override void Check(YamlValue value, string key, string example) =>
        (value is YamlMap or YamlScalar { Text: "" } ? mapping : brief).Check(value, key, example);

    public override JsonObject ToSchema() => new() { ["anyOf"] = new JsonArray(brief.ToSchema(), mapping.ToSchema()) };
}
