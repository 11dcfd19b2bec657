namespace ConsensusNode.Simulation.Measures;

/// <summary>The lowest and highest of the values seen lately, in constant memory.</summary>
internal sealed class RecentRange
{
    // A value is remembered for the whole window, and forgotten within one slice more.
    private const int Slices = 10;

    private static readonly (double Low, double High) Empty = (double.PositiveInfinity, double.NegativeInfinity);

    private readonly (double Low, double High)[] _past = new (double, double)[Slices];
    private readonly long _sliceMs;
    private (double Low, double High) _present = Empty;
    private long _slice;
    private long _sliceEndMs;

    public RecentRange(long windowMs)
    {
        _sliceEndMs = _sliceMs = Math.Max(1, windowMs / Slices);
        Array.Fill(_past, Empty);
    }

    public double Low { get; private set; } = Empty.Low;

    public double High { get; private set; } = Empty.High;

    /// <summary>How long a value counts as recent in a run: 20 minutes, or two holds if that is longer.</summary>
    public static long WindowMs(Run run) =>
        Math.Max(20 * TimeSpan.MillisecondsPerMinute, 2L * run.Plan.Nodes.Max(node => node.Config.HoldMs));

    /// <summary>NaN is no value. Times never go back.</summary>
    public void See(long timeMs, double value)
    {
        while (timeMs >= _sliceEndMs)
        {
            EndSlice();
        }

        if (value < _present.Low)
        {
            (_present.Low, Low) = (value, Math.Min(Low, value));
        }

        if (value > _present.High)
        {
            (_present.High, High) = (value, Math.Max(High, value));
        }
    }

    /// <summary>How far a value is outside the range; zero or less if it is not, and infinite if the range is empty.</summary>
    public double Outside(double value) => value < Low ? Low - value : value - High;

    private void EndSlice()
    {
        _past[_slice++ % Slices] = _present;
        (_present, Low, High) = (Empty, _past.Min(slice => slice.Low), _past.Max(slice => slice.High));
        _sliceEndMs += _sliceMs;
    }
}
