using OxyPlot.Axes;

namespace ConsensusNode.Simulation.Reports;

/// <summary>Labels 1, 2 and 5 of each decade where there is room, since many plots span only one or two.</summary>
internal sealed class RoundLogarithmicAxis : LogarithmicAxis
{
    private const double Margin = 1.5;

    /// <summary>About how much of a plot an axis spans, beside its legend and titles.</summary>
    private const double AxisShare = 0.65;

    /// <summary>The pixels that a decade needs for three labels, and for one.</summary>
    private const double RoomForThree = 110, RoomForOne = 36;

    /// <param name="values">It spans those that are above zero.</param>
    public RoundLogarithmicAxis(IEnumerable<double> values)
    {
        double[] shown = [.. values.Where(value => value > 0).DefaultIfEmpty(1)];
        (Minimum, Maximum) = (shown.Min() / Margin, shown.Max() * Margin);
    }

    public override void GetTickValues(
        out IList<double> majorLabelValues, out IList<double> majorTickValues, out IList<double> minorTickValues)
    {
        // Labels that stand side by side need twice the room of those that are stacked.
        double length = IsHorizontal() ? AxisShare * PlotModel.Width : 2 * AxisShare * PlotModel.Height;
        double room = Math.Max(1, length) / Math.Log10(Maximum / Minimum);
        double[] steps = room < RoomForThree ? [1] : [1, 2, 5];
        int stride = (int)Math.Ceiling(RoomForOne / room);
        majorLabelValues = majorTickValues =
        [
            .. Enumerable.Range(-9, 25).Where(power => power % stride == 0)
                .SelectMany(power => steps.Select(step => step * Math.Pow(10, power))).Where(v => v >= Minimum && v <= Maximum),
        ];
        minorTickValues = [];
    }
}
