namespace ConsensusNode.Common.Units;

/// <summary>
/// Tells the numbers that sensors and loggers write for "no reading" from real ones, for one sensor, a sample at a time.
/// Such a number is real only if the readings before it led up to it.
/// </summary>
/// <param name="unit">The unit of the samples, or null if it is not known. 85 % and 85 °F are no codes.</param>
internal sealed class ErrorCodes(Unit? unit)
{
    /// <summary>A code was reached gradually from this near, or from within <see cref="NearShare"/> of itself.</summary>
    private const double NearDistance = 10;
    private const double NearShare = 0.1;

    /// <summary>Or by this many more of the sensor's last step, for one that is read seldom.</summary>
    private const double NearSteps = 2;

    /// <summary>Allows for scaling and for single precision.</summary>
    private const double RoundingShare = 1e-6;

    // A DS18B20 at power-on and without an answer, in degrees and in Linux's thousandths; then its register with every bit set.
    private static readonly double[] InCelsius = [85, -127, 85_000, -127_000, 127.9375, 2047.9375, 4095.9375];
    private static readonly double[] InFahrenheit = [185, -196.6];

    // Rows of nines, the marks of Campbell's and Onset's loggers, and the ends of 16 bits in units, tenths and hundredths.
    private static readonly double[] InAnyUnit =
    [
        -99.9, -99.99, -999, -999.9, -999.99, -9999, -9999.9, -9999.99, -99_999, -999_999, -6999, -7999, -888.88, -888.9,
        -32_768, -32_767, -3276.8, -327.68,
    ];

    // Codes beside a temperature or a percentage, but ordinary as hPa, ppm, lux or watts.
    private static readonly double[] WhereOutOfScale =
        [-99, 999, 999.9, 999.99, 9999, 9999.9, 99_999, 6999, 7999, 32_767, 3276.7, 327.67, 65_535, 6553.5, 655.35];

    private readonly double[] codes = unit switch
    {
        null => [.. InCelsius, .. InFahrenheit, .. InAnyUnit, .. WhereOutOfScale],
        { Symbol: "°C" } => [.. InCelsius, .. InAnyUnit, .. WhereOutOfScale],
        { Symbol: "°F" } => [.. InFahrenheit, -127, .. InAnyUnit, .. WhereOutOfScale],
        { Dimension: Dimension.Percentage } => [-127, .. InAnyUnit, .. WhereOutOfScale],
        _ => InAnyUnit,
    };

    private double last = double.NaN;
    private double lastStep;

    /// <summary>How near to a code a real reading must be to have led up to it.</summary>
    public static double Reach(double code) => Math.Max(NearDistance, NearShare * Math.Abs(code));

    /// <summary>Whether the value is one of the codes, whatever came before it.</summary>
    public bool Lists(double value)
    {
        foreach (double code in codes)
        {
            if (Math.Abs(value - code) <= RoundingShare * Math.Abs(code))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Takes the sensor's next sample, before any calibration. True if it is a code, and so no reading.</summary>
    public bool Rejects(double value)
    {
        bool isGradual = Math.Abs(value - last) <= Reach(value) || (value - last) / lastStep is > 0 and <= NearSteps;
        if (!isGradual && Lists(value))
        {
            return true;
        }

        if (double.IsFinite(value) && value != last)
        {
            lastStep = double.IsNaN(last) ? 0 : value - last;
            last = value;
        }

        return false;
    }
}
