using ConsensusNode.Common;
using ConsensusNode.Common.Plans;
using ConsensusNode.Core.Configuration;

namespace ConsensusNode.Hosting.Demo;

/// <summary>The demo's one output. It drives nothing: its state is all there is to see.</summary>
internal static class DemoFan
{
    public const string Name = "fan";

    // Any closer, and the estimate's own steps would switch it.
    private const double LeastGapInTolerances = 2;

    // Warming one sensor lifts the mean by this many gaps, well past the second, at which the fan comes on.
    private const double GapsPerWarming = 5;

    /// <summary>Gives the first node a fan, which is off at the start, and comes on when one sensor is warmed.</summary>
    public static void AddTo(MeshPlan plan, DemoSensors sensors)
    {
        ChannelPlan channel = plan.Channels[0];
        double[] readings = [.. plan.Nodes.Select(node => sensors.Read(node.Name, channel.Name).Value).Where(double.IsFinite)];
        double mean = readings.Length == 0 ? 0 : readings.Average();
        double warming = sensors.RiseOf(channel) / plan.Nodes.Count;
        double gap = Math.Max(LeastGapInTolerances * channel.Tolerance, warming / GapsPerWarming);
        long Threshold(int gaps) => FixedPoint.From(Math.Round((mean + (gaps * gap)) / channel.Tolerance) * channel.Tolerance);
        plan.Nodes[0].Config.Outputs = [new OutputConfig { Name = Name, Channel = 0, OnAt = Threshold(2), OffAt = Threshold(1) }];
    }
}
