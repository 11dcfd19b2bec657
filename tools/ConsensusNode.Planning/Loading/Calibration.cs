using ConsensusNode.Common;
using ConsensusNode.Common.Units;
using ConsensusNode.Core.Configuration;

namespace ConsensusNode.Planning.Loading;

/// <summary>Folds the way from a sensor's unit to a channel's, and the user's calibration, into one scale and offset.</summary>
internal static class Calibration
{
    private const double SeaLevelPascals = 101_325;

    /// <summary>The unit of a sensor's output; null where it is whatever the user says.</summary>
    public static Unit? UnitOf(SensorKind kind, Quantity quantity) => UnitTable.Find((kind, quantity) switch
    {
        (_, Quantity.Pressure) => "Pa",
        (SensorKind.None or SensorKind.Generated or SensorKind.Adc or SensorKind.External, _) or (_, Quantity.None) => null,
        (_, Quantity.Humidity) => "%",
        (_, Quantity.Co2) or (SensorKind.Scd4x, Quantity.Value) => "ppm",
        (_, Quantity.Illuminance) or (SensorKind.Bh1750, Quantity.Value) => "lx",
        _ => "°C",
    });

    /// <param name="unit">The channel's.</param>
    public static void Apply(ChannelConfig channel, SensorKind kind, string? unit, double scale, double offset)
    {
        Conversion conversion =
            UnitTable.Find(unit) is { } target && UnitOf(kind, channel.Quantity)?.To(target) is { } known
            && !known.IsDoneBy(scale, offset) ? known : Conversion.None;
        channel.Scale = FixedPoint.From(conversion.Factor * scale);

        // A node's scale has six decimals, which leaves three digits for pascals to inHg. The offset makes up for the rest.
        double lost = (conversion.Factor * scale) - FixedPoint.ToDouble(channel.Scale);
        double amends = channel.Quantity == Quantity.Pressure ? lost * SeaLevelPascals : 0;
        channel.Offset = FixedPoint.From((conversion.Shift * scale) + offset + amends);
    }
}
