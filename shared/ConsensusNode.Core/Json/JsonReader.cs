using ConsensusNode.Core.Numbers;

namespace ConsensusNode.Core.Json;

/// <summary>
/// Typed fields of a versioned JSON record. Nothing throws: a field that is absent, null or wrong gives its fallback, and
/// the first thing that was wrong stays in <see cref="Problem"/>, so a caller reads every field and then checks once.
/// Unknown fields are ignored, which lets a version gain fields.
/// </summary>
internal sealed class JsonReader
{
    /// <summary>The top-level record; null if the payload is not one, which every method here accepts as an owner.</summary>
    public readonly JsonValue Root;

    /// <summary>Why the payload must be refused, or null.</summary>
    public string Problem;

    private readonly JsonParser _document;

    /// <param name="version">The newest "v" that the caller understands.</param>
    public JsonReader(byte[] payload, int maxBytes, int version)
    {
        if (payload == null || payload.Length > maxBytes)
        {
            Problem = "not JSON of at most " + maxBytes.ToString() + " bytes";
            return;
        }

        _document = JsonParser.Parse(payload, out int offset);
        Root = _document != null && _document.KindOf(0) == JsonKind.Record ? new JsonValue() : null;
        int found = Whole(Root, "v", 0);
        Problem =
            _document == null ? "bad JSON near byte " + offset.ToString()
            : found < 1 ? "no version (v)"
            : found > version ? "version " + found.ToString() + " is newer than this node reads: update its firmware"
            : Problem;
    }

    /// <summary>A number in <see cref="Fixed"/> format.</summary>
    public long Number(JsonValue owner, string key, long fallback)
    {
        JsonValue value = Find(owner, key, JsonKind.Number);
        return value == null ? fallback : value.Number;
    }

    public int Whole(JsonValue owner, string key, int fallback)
    {
        long number = Number(owner, key, fallback * Fixed.One);
        if (number % Fixed.One != 0 || number != Fixed.Clamp(number, int.MaxValue * Fixed.One))
        {
            Refuse(key, "must be a whole 32-bit number");
            return fallback;
        }

        return (int)(number / Fixed.One);
    }

    /// <summary>A string, or null.</summary>
    public string Text(JsonValue owner, string key)
    {
        JsonValue value = Find(owner, key, JsonKind.Text);
        return value == null ? null : _document.TextOf(value.Place);
    }

    /// <summary>The items of a list, each of the given kind; none if the list is absent or wrong.</summary>
    public JsonValue[] List(JsonValue owner, string key, JsonKind kind)
    {
        JsonValue list = Find(owner, key, JsonKind.List);
        int first = list == null ? 0 : list.Place + 1;
        int end = list == null ? 0 : _document.After(list.Place);
        int count = 0;
        for (int item = first; item < end; item = _document.After(item))
        {
            count++;
            if (_document.KindOf(item) != kind)
            {
                Refuse(key, "has an item of the wrong type");
                return new JsonValue[0];
            }
        }

        var items = new JsonValue[count];
        for (int i = 0, item = first; i < count; i++, item = _document.After(item))
        {
            items[i] = new JsonValue { Place = item, Number = _document.NumberOf(item) };
        }

        return items;
    }

    /// <summary>The field of a record with this key and kind, or null.</summary>
    public JsonValue Find(JsonValue owner, string key, JsonKind kind)
    {
        if (owner == null)
        {
            return null;
        }

        JsonParser document = _document;
        JsonValue found = null;
        int end = document.After(owner.Place);
        for (int at = document.Seek(key, owner.Place + 1, end); at < end; at = document.Seek(key, document.After(at), end))
        {
            JsonKind actual = document.KindOf(at);
            if (actual != JsonKind.Null)
            {
                if (found != null || actual != kind)
                {
                    Refuse(key, found != null ? "is given twice" : "has the wrong type");
                    return null;
                }

                found = new JsonValue { Place = at, Number = document.NumberOf(at) };
            }
        }

        return found;
    }

    public void Refuse(string key, string reason) => Problem ??= key + " " + reason;
}
