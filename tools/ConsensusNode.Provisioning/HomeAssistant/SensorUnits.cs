using ConsensusNode.Common.Plans;
using ConsensusNode.Common.Units;

namespace ConsensusNode.Provisioning.HomeAssistant;

/// <summary>A channel's unit and device class, spelt as Home Assistant spells them.</summary>
internal static class SensorUnits
{
    public static string? Unit(ChannelPlan channel) => Known(channel)?.Symbol ?? (channel.Unit is "" ? null : channel.Unit);

    /// <summary>The mesh file's, unless Home Assistant would refuse it; or else one that the unit makes certain.</summary>
    public static string? DeviceClass(ChannelPlan channel) =>
        HasSoundClass(channel) ? channel.DeviceClass : ClassOfUnit(channel);

    private static bool HasSoundClass(ChannelPlan channel) =>
        channel.DeviceClass is { } given && DeviceClasses.Problem(given, channel.Unit) is null;

    private static string? ClassOfUnit(ChannelPlan channel) => Known(channel) switch
    {
        { Dimension: Dimension.Temperature } => "temperature",
        { Dimension: Dimension.Pressure } => "pressure",
        { Dimension: Dimension.Voltage } => "voltage",
        { Symbol: "lx" } => "illuminance",
        { Symbol: "%" } when Says(channel.Name, "humid") || Says(channel.Unit, "RH") => "humidity",
        { Symbol: "%" } when Says(channel.Name, "moist") || Says(channel.Name, "soil") => "moisture",
        { Symbol: "ppm" } when Says(channel.Name, "co2") => "carbon_dioxide",
        _ => null,
    };

    // A letter or two may be another unit's: C for coulombs, MB for megabytes. Those are respelt only where the channel agrees.
    private static Unit? Known(ChannelPlan channel)
    {
        if (UnitTable.Find(channel.Unit) is not { } unit)
        {
            return null;
        }

        bool isDoubtful = channel.Unit is { Length: <= 2 } given && given != unit.Symbol && given.All(char.IsAsciiLetter);
        bool agrees = HasSoundClass(channel) || unit.Dimension switch
        {
            Dimension.Temperature => Says(channel.Name, "temp"),
            Dimension.Pressure => Says(channel.Name, "press"),
            _ => false,
        };
        return !isDoubtful || agrees ? unit : null;
    }

    private static bool Says(string? text, string word) => text?.Contains(word, StringComparison.OrdinalIgnoreCase) == true;
}
