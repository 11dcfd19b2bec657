using System.Globalization;
using ConsensusNode.Common;

namespace ConsensusNode.Simulation.Reports;

/// <summary>Measured figures as people read them.</summary>
internal static class Words
{
    /// <summary>Three significant digits, or a whole number with thousands marks.</summary>
    public static string Number(double value) => Math.Abs(value) switch
    {
        >= 1e8 => value.ToString("0.##e0", CultureInfo.InvariantCulture),
        >= 100 => value.ToString("N0", CultureInfo.InvariantCulture),
        _ => Round(value, 3).ToString("0.#########", CultureInfo.InvariantCulture),
    };

    public static string Percent(double fraction) => $"{Number(100 * fraction)}%";

    public static string Time(double seconds) =>
        seconds is > 0 and < 0.01 ? $"{Number(1000 * seconds)}ms" : Durations.Approximate(TimeSpan.FromSeconds(seconds));

    public static double Round(double value, int significantDigits) =>
        double.Parse(value.ToString($"G{significantDigits}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
}
