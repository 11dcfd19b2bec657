namespace ConsensusNode.Core.Numbers;

/// <summary>
/// The core's number format at its edges: a signed count of millionths of the user's unit, so 21.4 °C is 21,400,000.
/// Being decimal, it is written and read without rounding. Every operation saturates; none wraps.
/// </summary>
public static class Fixed
{
    public const long One = 1_000_000;

    /// <summary>The largest magnitude of a reading or a parameter: 10⁹ units.</summary>
    public const long Limit = 1_000_000_000 * One;

    /// <summary>"No value": a missing reading. It takes no part in arithmetic.</summary>
    public const long None = long.MinValue;

    /// <summary>Where results saturate. Two such values can be added without wrapping.</summary>
    public const long Ceiling = long.MaxValue / 2;

    // Two numbers below this have a product below the ceiling.
    private const long Small = int.MaxValue;

    public static long Clamp(long value, long limit) => value > limit ? limit : value < -limit ? -limit : value;

    public static long Multiply(long a, long b) => Scale(a, b, One);

    /// <summary>
    /// value × numerator ÷ denominator, truncated towards zero and saturated at ±<see cref="Ceiling"/>, exact even where
    /// the product does not fit 64 bits. The denominator must be positive.
    /// </summary>
    public static long Scale(long value, long numerator, long denominator)
    {
        // Nearly every product is of this size, and the interpreter charges more for the calls below than for the arithmetic.
        if (value < Small && value > -Small && numerator < Small && numerator > -Small)
        {
            return value * numerator / denominator;
        }

        bool negative = (value < 0) != (numerator < 0);
        long a = Magnitude(value);
        long b = Magnitude(numerator);
        long result = b == 0 || a <= Ceiling / b ? a * b / denominator : ScaleWide(a, b, Magnitude(denominator));
        return negative ? -result : result;
    }

    private static long Magnitude(long value) => value > Ceiling || value < -Ceiling ? Ceiling : value < 0 ? -value : value;

    // Long multiplication, a bit of b at a time, with the running product held as a quotient and a remainder.
    private static long ScaleWide(long a, long b, long denominator)
    {
        long whole = a / denominator;
        long part = a % denominator;
        long quotient = 0;
        long remainder = 0;
        for (int bit = 61; bit >= 0; bit--)
        {
            quotient += quotient;
            remainder += remainder;
            if (remainder >= denominator)
            {
                remainder -= denominator;
                quotient++;
            }

            if (quotient < Ceiling && ((b >> bit) & 1) != 0)
            {
                quotient += whole;
                remainder += part;
                if (remainder >= denominator)
                {
                    remainder -= denominator;
                    quotient++;
                }
            }

            if (quotient >= Ceiling)
            {
                return Ceiling;
            }
        }

        return quotient;
    }
}
