using ConsensusNode.Common;
using ConsensusNode.Core.Estimation;
using ConsensusNode.Core.Mesh;
using ConsensusNode.Core.Messages;
using ConsensusNode.Core.Numbers;

namespace ConsensusNode.Simulation.Engine;

/// <summary>
/// Reads the inner values of either law, in the user's units, with NaN for none. They are worked out here so that a board
/// carries no code for them.
/// </summary>
internal static class Probe
{
    /// <summary>x̂.</summary>
    public static double Level(this MeshNode node, int channel) => node.Channels[channel] switch
    {
        { Hops: StateFormat.MaxHops } => double.NaN,
        FieldChannel field => Value(field, field.Level * Units.Step),
        Channel paper => FixedPoint.ToDouble(paper.Level),
    };

    /// <summary>x.</summary>
    public static double State(this MeshNode node, int channel) => node.Channels[channel] is FieldChannel field
        ? Value(field, field.State)
        : FixedPoint.ToDouble(((PaperChannel)node.Channels[channel]).State);

    /// <summary>φ: the reading that counts. While the sensor's is in doubt as an outlier, it is the last that was not.</summary>
    public static double CountedReading(this MeshNode node, int channel) => FixedPoint.ToDouble(node.Channels[channel].Reading);

    /// <summary>η. The paper's law has one for all channels.</summary>
    public static double Budget(this MeshNode node, int channel)
    {
        if (node.Channels[channel] is not FieldChannel field)
        {
            return FixedPoint.ToDouble(node.PaperTrigger.Budget) / PaperChannel.Fine;
        }

        double lasting = (double)node.Config.Delta / node.Config.Alpha;
        double resting = Value(field, FieldTrigger.Threshold) * (FixedPoint.ToDouble(node.Config.Theta) + lasting);
        return FixedPoint.ToDouble(Defaults.Beta(field.Config)) * (resting - (lasting * Value(field, field.Trigger.Memory)));
    }

    /// <summary>The link has no path, and keeps its flow.</summary>
    public static bool IsSuspended(this MeshNode node, int link) => node.Links[link].State == LinkState.Suspended;

    /// <summary>An absurd reading has driven a value to its bound, where the field law's sums no longer add up.</summary>
    public static bool IsSaturated(this MeshNode node, int channel)
    {
        return node.Channels[channel] is FieldChannel field && (IsFull(field.Input) || IsFull(field.State)
            || Array.Exists(field.Flows, flow => IsFull(flow.Given) || IsFull(flow.Taken)));

        static bool IsFull(long amount) => Math.Abs(amount) >= Units.MaxAmount;
    }

    private static double Value(Channel channel, long amount) =>
        (double)amount / Units.Tolerance * channel.Config.Tolerance / Fixed.One;
}
