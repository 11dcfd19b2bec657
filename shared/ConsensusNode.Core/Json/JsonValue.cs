namespace ConsensusNode.Core.Json;

internal enum JsonKind
{
    Null,
    Boolean,
    Number,
    Text,
    List,
    Record,
}

/// <summary>A value that a <see cref="JsonReader"/> has been asked for. It holds nothing of the values inside it.</summary>
internal sealed class JsonValue
{
    /// <summary>Its number in the document.</summary>
    public int Place;

    /// <summary>A number in fixed point, or 1 for true.</summary>
    public long Number;
}
