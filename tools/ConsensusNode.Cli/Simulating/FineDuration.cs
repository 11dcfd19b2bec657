using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;

namespace ConsensusNode.Cli.Simulating;

/// <summary>A duration that keeps its fraction of a millisecond, as in 0.1ms.</summary>
internal static class FineDuration
{
    private const string Unit = "ms";

    public static Option<TimeSpan?> Option(string name, string description)
    {
        Option<TimeSpan?> option = Options.Duration(name, description);
        Func<ArgumentResult, TimeSpan?> toTheMillisecond = option.CustomParser!;
        option.CustomParser = result =>
            toTheMillisecond(result) is { } whole ? Exact(result.Tokens[0].Value.Trim()) ?? whole : null;
        return option;
    }

    public static string Format(TimeSpan duration) => IsWhole(duration)
        ? Common.Durations.Format(duration)
        : string.Create(CultureInfo.InvariantCulture, $"{duration.TotalMilliseconds}{Unit}");

    public static bool IsWhole(TimeSpan duration) => duration.Ticks % TimeSpan.TicksPerMillisecond == 0;

    private static TimeSpan? Exact(string text)
    {
        (string number, long ticksPerUnit) = text.EndsWith(Unit, StringComparison.Ordinal)
            ? (text[..^Unit.Length], TimeSpan.TicksPerMillisecond)
            : (text.TrimEnd('s'), TimeSpan.TicksPerSecond);
        return decimal.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal count)
            ? TimeSpan.FromTicks((long)(count * ticksPerUnit))
            : null;
    }
}
