using System.Globalization;
using ConsensusNode.Common;
using ConsensusNode.Common.Plans;
using ConsensusNode.Common.Units;

namespace ConsensusNode.Hosting.Sources;

/// <summary>The channel that a source feeds, and the calibration that the node then applies.</summary>
/// <param name="Unit">As the mesh file spells it.</param>
internal sealed record Destination(string Channel = "", string? Unit = null, double Scale = 1, double Offset = 0)
{
    public static Destination Of(MeshPlan plan, NodePlan node, string channel) =>
        Array.Find(node.Config.Channels, config => config.Name == channel) is { } own
            ? new(
                channel,
                plan.Channels.FirstOrDefault(known => known.Name == channel)?.Unit,
                FixedPoint.ToDouble(own.Scale),
                FixedPoint.ToDouble(own.Offset))
            : new(channel);
}

/// <summary>Takes one source's measurements in turn: it drops error codes, and converts to the channel's unit.</summary>
internal sealed class ChannelIntake(Destination to)
{
    /// <summary>A calibration corrects a sensor by less than this share. A scale that does more changes the unit.</summary>
    private const double CalibrationShare = 0.1;
    private const double Thousand = 1000;

    private static readonly Unit Celsius = UnitTable.Find("°C")!;
    private static readonly string[] PercentageStems = ["hum", "moist", "batt"];
    private static readonly string[] OtherStems =
        ["level", "press", "co2", "voc", "aqi", "pm1", "pm2", "lux", "illum", "light", "power", "watt", "volt", "wind", "rain"];

    // Whatever else a unit that is not in the table measures, it is no temperature or percentage, and shares no code of theirs.
    private static readonly Unit Other = new("", Dimension.Length);

    private readonly Dictionary<string, ErrorCodes> _codesByUnit = [];

    /// <summary>The scale's power of ten, such as 0.001 for a source that counts thousandths.</summary>
    private readonly double _decade = to.Scale == 0 ? 1 : Math.Pow(10, Math.Round(Math.Log10(Math.Abs(to.Scale))));

    /// <summary>The channel's unit, if the table has it.</summary>
    public Unit? Unit { get; } = UnitTable.Find(to.Unit);

    public Sample Take(Measurement measurement) =>
        measurement.Sample.Fault is not null ? measurement.Sample
        : measurement.Unit is { } named ? Convert(measurement.Sample.Value, named, to.Scale)
        : Code(measurement.Sample.Value * _decade, SupposedUnit()) ?? measurement.Sample;

    /// <summary>Takes Linux's thousandths of a degree, whether or not the mesh file has a scale for them.</summary>
    public Sample TakeMillidegrees(double thousandths)
    {
        double countsPerDegree = _decade * Thousand < 10 ? Thousand : 1;
        Sample degrees = Convert(thousandths / Thousand, Celsius, to.Scale * countsPerDegree);
        return degrees with { Value = degrees.Value * countsPerDegree };
    }

    private Sample Convert(double value, Unit from, double scale)
    {
        if (Code(value, from) is { } code)
        {
            return code;
        }

        if (from.To(Unit ?? from) is not { } conversion)
        {
            return Sample.Missing($"the value is in {from.Symbol}, and the channel in {to.Unit}");
        }

        // A mesh file may make this very conversion with its scale and offset, and it must not be made twice.
        bool isCalibrated = scale != 1 || to.Offset != 0;
        return isCalibrated && conversion.IsDoneBy(scale, to.Offset) ? value : conversion.Apply(value);
    }

    private Sample? Code(double value, Unit? unit)
    {
        if (!_codesByUnit.TryGetValue(unit?.Symbol ?? "?", out ErrorCodes? codes))
        {
            codes = _codesByUnit[unit?.Symbol ?? "?"] = new ErrorCodes(unit);
        }

        string remedy = unit is null && to.Unit is null ? "; if real, give the channel a unit" : "";
        return codes.Rejects(value)
            ? Sample.Missing(string.Create(CultureInfo.InvariantCulture, $"{value:0.####} is a sensor's error code{remedy}"))
            : (Sample?)null;
    }

    // A DS18B20's codes are in °C whatever the channel shows, so a temperature that the node converts could be in any unit.
    private Unit? SupposedUnit() => Unit switch
    {
        { Dimension: Dimension.Temperature } when Math.Abs((to.Scale / _decade) - 1) > CalibrationShare => null,
        { Symbol: "K" } when to.Offset > 0 => Celsius,
        not null => Unit,
        _ when to.Unit is not null => Other,
        _ when IsNamed(["temp"]) => null,
        _ when IsNamed(PercentageStems) => UnitTable.Find("%"),
        _ when IsNamed(OtherStems) => Other,
        _ => null,
    };

    private bool IsNamed(string[] stems) => stems.Any(stem => to.Channel.Contains(stem, StringComparison.OrdinalIgnoreCase));
}
