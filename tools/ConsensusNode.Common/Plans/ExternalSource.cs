namespace ConsensusNode.Common.Plans;

/// <summary>Where a node hosted on a computer gets one channel's values.</summary>
public abstract record ExternalSource;

/// <summary>A column of a recording, replayed in a loop.</summary>
public sealed record RecordingSource(string Path, string Column, TimeSpan? Interval = null) : ExternalSource;

/// <summary>A file that holds a number, as in sysfs.</summary>
public sealed record FileSource(string Path) : ExternalSource
{
    /// <summary>After this long without being written the file is no reading; null for never, as sysfs needs.</summary>
    public TimeSpan? Expiry { get; init; }
}

/// <summary>An existing MQTT topic.</summary>
/// <param name="Field">The dotted path of a field in a JSON payload; null for a plain number.</param>
/// <param name="Expiry">After this long without a message there is no reading; null for the default.</param>
public sealed record TopicSource(string Topic, string? Field = null, TimeSpan? Expiry = null) : ExternalSource
{
    /// <summary>Picks one device out of a topic that several share; null takes every message.</summary>
    public DeviceMatch? Match { get; init; }

    /// <summary>The topic that says whether the device is online. Null looks in the usual places, and "" nowhere.</summary>
    public string? Availability { get; init; }
}

/// <summary>The fields, by their paths, that a device's messages have, and the text or number that each holds.</summary>
public sealed record DeviceMatch(IReadOnlyDictionary<string, string> Fields)
{
    public bool Equals(DeviceMatch? other) =>
        other is not null && Fields.Count == other.Fields.Count && !Fields.Except(other.Fields).Any();

    public override int GetHashCode() => Fields.Count;
}
