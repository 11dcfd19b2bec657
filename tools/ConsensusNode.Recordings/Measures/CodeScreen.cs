using ConsensusNode.Common.Units;

namespace ConsensusNode.Recordings.Measures;

/// <summary>Takes error codes out of a series. Unlike a live source, a file also shows the readings that follow one.</summary>
internal static class CodeScreen
{
    /// <summary>Sets each code to NaN, and returns the codes.</summary>
    /// <param name="rows">In order of time.</param>
    public static List<double> Apply(Span<(long TimeMs, double Value)> rows, Measure measure)
    {
        var forwards = new ErrorCodes(measure.UnitForCodes);
        HashSet<int> suspects = [];
        (double last, double largestStep) = (double.NaN, 0);
        for (int i = 0; i < rows.Length; i++)
        {
            double value = rows[i].Value;
            if (forwards.Rejects(value))
            {
                suspects.Add(i);
            }
            else if (double.IsFinite(value))
            {
                largestStep = double.IsNaN(last) ? 0 : Math.Max(largestStep, Math.Abs(value - last));
                last = value;
            }
        }

        var backwards = new ErrorCodes(measure.UnitForCodes);
        List<double> codes = [];
        for (int i = rows.Length - 1; i >= 0 && suspects.Count > 0; i--)
        {
            double value = rows[i].Value;

            // What jumps about like light or power, and does not say what it is, may well land on 85.
            bool isOrdinaryJump = measure.Quantity is null && value > 0 && Math.Abs(value - last) <= largestStep;
            if (!backwards.Rejects(value))
            {
                last = double.IsFinite(value) ? value : last;
            }
            else if (suspects.Contains(i) && !isOrdinaryJump)
            {
                codes.Add(value);
                rows[i].Value = double.NaN;
            }
        }

        return codes;
    }
}
