using System.Text.Json;
using System.Text.RegularExpressions;

namespace ConsensusNode.Hosting.Sources;

/// <summary>A value in a JSON message, and the way to it from the top.</summary>
/// <param name="Key">Its name, or its index in a list.</param>
internal sealed partial record JsonPlace(JsonElement Value, string Key = "", JsonPlace? Parent = null)
{
    /// <summary>A string's content, and anything else as it is written.</summary>
    public string Text => Value.ValueKind == JsonValueKind.String ? Value.GetString()! : Value.GetRawText();

    /// <summary>What holds it, from the nearest to the whole message.</summary>
    public IEnumerable<JsonPlace> Ancestors => Parent is null ? [] : Parent.Ancestors.Prepend(Parent);

    public IEnumerable<JsonPlace> Children => Value.ValueKind switch
    {
        JsonValueKind.Object => Value.EnumerateObject().Select(member => new JsonPlace(member.Value, member.Name, this)),
        JsonValueKind.Array => Value.EnumerateArray().Select((item, index) => new JsonPlace(item, $"{index}", this)),
        _ => [],
    };

    /// <summary>This value and everything in it, the outermost first.</summary>
    public IEnumerable<JsonPlace> Tree => Children.SelectMany(child => child.Tree).Prepend(this);

    /// <summary>Follows a path such as <c>a.b</c>, <c>list[0].b</c> or <c>list.0.b</c>.</summary>
    public JsonPlace? Find(string path) => Walk(path) ?? Walk(Subscript().Replace(path, ".${index}").TrimStart('.'));

    [GeneratedRegex(@"\[(?<index>\d+)\]")]
    private static partial Regex Subscript();

    // A key may itself hold dots, so the whole path is tried before each part of it.
    private JsonPlace? Walk(string path)
    {
        int dot = path.IndexOf('.', StringComparison.Ordinal);
        return Child(path) ?? (dot > 0 ? Child(path[..dot])?.Walk(path[(dot + 1)..]) : null);
    }

    private JsonPlace? Child(string key) => Value.ValueKind switch
    {
        JsonValueKind.Object when Value.TryGetProperty(key, out JsonElement child) => new(child, key, this),
        JsonValueKind.Array when int.TryParse(key, out int index) && index >= 0 && index < Value.GetArrayLength() =>
            new(Value[index], key, this),
        _ => null,
    };
}
