namespace ConsensusNode.Recordings;

public enum DateOrder
{
    DayFirst,
    MonthFirst,

    /// <summary>With a year of two digits, as in 24.03.01.</summary>
    YearFirst,
}

/// <summary>What to do with rows whose times are over a year from the rest.</summary>
public enum StrayRows
{
    Drop,
    Keep,
}

public enum DecimalMark
{
    Point,
    Comma,
}

/// <summary>What a file cannot say about itself. Whatever is left null is worked out from the file.</summary>
public sealed record RecordingOptions
{
    /// <summary>
    /// In a wide file, the nodes. In a long one, the value columns, or the nodes or channels that its rows name.
    /// </summary>
    public IReadOnlyList<string>? Columns { get; init; }

    /// <summary>The time between one node's rows, for a file without times. It overrides any that the file has.</summary>
    public TimeSpan? Interval { get; init; }

    /// <summary>How long a reading holds when no row follows it. After that the node relays. Null holds it for ever.</summary>
    public TimeSpan? MaxGap { get; init; }

    /// <summary>A blank cell means "unchanged" instead of "no reading".</summary>
    public bool HoldBlanks { get; init; }

    public string? TimeColumn { get; init; }

    /// <summary>What 1 means in a time column of plain numbers.</summary>
    public TimeSpan? TimeUnit { get; init; }

    /// <summary>The column that names each row's node, which makes the file a long one.</summary>
    public string? NodeColumn { get; init; }

    /// <summary>How to read a date such as 01/02/2024.</summary>
    public DateOrder? DateOrder { get; init; }

    /// <summary>How to read a number such as 1,234.</summary>
    public DecimalMark? DecimalMark { get; init; }

    /// <summary>The name or number of the file's code page, such as windows-1251.</summary>
    public string? Encoding { get; init; }

    /// <summary>Null refuses a file that has such rows.</summary>
    public StrayRows? StrayRows { get; init; }

    /// <summary>Numbers such as 85, −127 and −9999 are readings wherever they stand.</summary>
    public bool KeepErrorCodes { get; init; }

    /// <summary>Each series stays in its own unit, for a caller that scales them one by one.</summary>
    internal bool KeepUnits { get; init; }
}
