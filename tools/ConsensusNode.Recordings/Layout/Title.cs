using System.Text.RegularExpressions;

namespace ConsensusNode.Recordings.Layout;

/// <summary>What a column's title suggests, however it is spelled: entity_id, "Entity ID" and EntityId are the same.</summary>
internal sealed partial class Title(string text)
{
    private static readonly string[] DateWords = ["date", "datetime", "datum", "fecha", "created", "changed", "updated"];

    private static readonly string[] TimeWords =
    [
        .. DateWords, "time", "timestamp", "ts", "elapsed", "uptime", "unix", "unixtime", "epoch", "utc",
        "zeit", "uhrzeit", "zeitstempel", "tiempo", "hora", "temps", "heure", "tijd",
    ];

    private static readonly string[] FillerWords = ["t", "at", "last", "in", "since", "start", "stamp", "local", "sample"];

    // Best first: where a file has both, the device is the node and the sensor is its channel.
    private static readonly string[] NodeWords =
    [
        "node", "entity", "mote", "device", "station", "host", "sensor", "probe", "topic", "room", "location", "site",
        "tags", "", "channel",
    ];

    private static readonly string[] ChannelWords =
        ["channel", "field", "quantity", "measurement", "metric", "variable", "parameter", "type", "sensor", "sensortype"];

    private static readonly string[] CounterWords =
        ["entryid", "id", "index", "idx", "row", "no", "nr", "seq", "sequence", "epoch", "recno", "recnum", "seqno", "rowid"];
    private static readonly string[] SampleWords =
        ["", "n", "i", "reading", "sample", "step", "tick", "count", "number", "record", "counter", "scan", "line"];

    private static readonly string[] UnitWords = ["unit", "units", "uom", "einheit", "scale"];
    private static readonly string[] SerialWords = ["id", "serial", "sn", "imei", "version", "firmware"];

    private static readonly string[] RemarkWords =
    [
        "latitude", "longitude", "lat", "lon", "elevation", "status", "label", "flag", "quality", "unit", "units",
        "note", "notes", "comment", "comments", "remark", "remarks",
    ];

    private readonly string[] words = [.. Word().Matches(text).Select(word => word.Value.ToLowerInvariant())];

    /// <summary>Lower case, letters and digits only.</summary>
    public string Key => string.Concat(words);

    public bool IsTime =>
        words.All(word => TimeWords.Contains(word) || FillerWords.Contains(word) || UnitMs(word) is not null)
        && (words.Any(TimeWords.Contains) || TimeUnitMs is not null)
        && !MayBeTime;

    /// <summary>These are as often a temperature, a node or a minimum.</summary>
    public bool MayBeTime => Key is "t" or "s" or "h" or "min" or "second";

    /// <summary>Among other words, as in recorded_time or offset_s.</summary>
    public bool MentionsTime => words.Length > 1 && (words.Any(TimeWords.Contains) || UnitMs(words[^1]) is not null);

    public bool IsDate => words.Any(DateWords.Contains);

    public double? TimeUnitMs => words.Select(UnitMs).FirstOrDefault(unit => unit is not null);

    /// <summary>Lower is more surely the column that names nodes; null if the title does not suggest it.</summary>
    public int? NodeRank =>
        Key.Length > 0 && Array.IndexOf(NodeWords, IdSuffix().Replace(Key, "")) is >= 0 and int rank ? rank : null;

    /// <summary>Even whole numbers under this title are names.</summary>
    public bool IsIdentifier => NodeRank is not null && (IdSuffix().IsMatch(Key) || Key is "node" or "mote");

    public bool IsChannel => ChannelWords.Contains(Key);

    public bool IsValue => Key is "value" or "state" or "reading";

    /// <summary>What a device measures, beside what it is set to: current_temperature.</summary>
    public bool IsPresentValue => words is ["current", _, ..];

    public bool IsUnit => words is [.., var last] && (UnitWords.Contains(last) || Key == "unitofmeasurement");

    /// <summary>Whole numbers under this title identify something, such as the logger.</summary>
    public bool IsSerial => words is [.., var last] && (SerialWords.Contains(last) || words[0] == "serial");

    public bool IsCounter => CounterWords.Contains(Key);

    /// <summary>A counter if it counts, and otherwise data.</summary>
    public bool MayBeCounter => SampleWords.Contains(Key);

    /// <summary>As "Sample No" and packet_count do.</summary>
    public bool EndsAsCounter => words is [_, .., var last] && (CounterWords.Contains(last) || SampleWords.Contains(last));

    /// <summary>As shed_unit and "Unit (shed)" are of shed.</summary>
    public bool IsUnitOf(Title reading) => string.Concat(words.Where(word => !UnitWords.Contains(word))) == reading.Key;

    /// <summary>Says something about a row, as a label or a second clock does, and is not a reading.</summary>
    public bool IsRemark => RemarkWords.Contains(Key) || IsTime;

    /// <summary>One of its words without the number, counting only those that have letters: "temp" in Temp_2.</summary>
    public string Stem(Index position) =>
        words.Select(word => string.Concat(word.Where(char.IsLetter))).Where(word => word.Length > 0)
            .ElementAtOrDefault(position) ?? "";

    private static double? UnitMs(string word) => word switch
    {
        "ns" or "nanoseconds" => 1e-6,
        "us" or "µs" or "micros" or "microseconds" => 1e-3,
        "ms" or "millis" or "milliseconds" => 1,
        "s" or "sec" or "secs" or "second" or "seconds" => 1000,
        "min" or "mins" or "minute" or "minutes" => 60_000,
        "h" or "hr" or "hrs" or "hour" or "hours" => 3_600_000,
        "day" or "days" => 86_400_000,
        _ => null,
    };

    [GeneratedRegex(@"\p{Lu}+(?!\p{Ll})\p{N}*|[\p{L}\p{N}][\p{Ll}\p{Lo}\p{M}\p{N}]*")]
    private static partial Regex Word();

    [GeneratedRegex("(id|name)$")]
    private static partial Regex IdSuffix();
}
