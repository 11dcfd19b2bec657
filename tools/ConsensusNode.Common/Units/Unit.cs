namespace ConsensusNode.Common.Units;

/// <summary>What a unit measures. Units convert into each other only within one dimension.</summary>
internal enum Dimension
{
    Temperature,
    Pressure,

    /// <summary>A percentage: humidity, moisture or charge.</summary>
    Percentage,
    Concentration,
    Density,
    Illuminance,
    Irradiance,
    Voltage,
    Current,
    Power,
    Energy,
    Length,
    Speed,
    Loudness,
}

/// <summary>A unit, and the way from it to its dimension's base unit: base = value × factor + shift.</summary>
/// <param name="Symbol">The usual spelling, which is Home Assistant's too.</param>
internal sealed record Unit(string Symbol, Dimension Dimension, double Factor = 1, double Shift = 0)
{
    /// <summary>Null if the two measure different things.</summary>
    public Conversion? To(Unit other) =>
        Dimension == other.Dimension ? new Conversion(Factor / other.Factor, (Shift - other.Shift) / other.Factor) : null;
}

/// <summary>Takes a value from one unit to another: value × factor + shift.</summary>
internal readonly record struct Conversion(double Factor, double Shift)
{
    // Room for a calibration on top of a conversion.
    private const double Likeness = 0.2;

    public static Conversion None => new(1, 0);

    public double Apply(double value) => (value * Factor) + Shift;

    /// <summary>Whether a scale and offset are this conversion, written by hand, which must not be made twice.</summary>
    public bool IsDoneBy(double scale, double offset) =>
        Math.Abs((scale / Factor) - 1) < Likeness && (Shift == 0 || Math.Abs((offset / Shift) - 1) < Likeness);
}
