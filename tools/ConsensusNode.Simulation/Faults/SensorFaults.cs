using ConsensusNode.Common;
using ConsensusNode.Core.Numbers;
using ConsensusNode.Simulation.Engine;

namespace ConsensusNode.Simulation.Faults;

/// <summary>What a faulty sensor makes of the true readings.</summary>
internal static class SensorFaults
{
    /// <returns>What mends it.</returns>
    public static Action Break(World world, SimulatedNode node, Fault fault)
    {
        Func<int, long, long> broken = Distortion(world, node, fault);

        // A value to climb to is in one channel's unit.
        string? only = fault.Channel ?? (fault.Kind == FaultKind.ClimbingSensor ? node.Config.Channels[0].Name : null);
        Func<int, long, long> distort = (channel, reading) =>
            reading == Fixed.None || (only is not null && node.Config.Channels[channel].Name != only)
                ? reading
                : broken(channel, reading);
        node.SensorFault = distort;
        node.ReadAgain();
        return () =>
        {
            node.SensorFault = node.SensorFault == distort ? null : node.SensorFault;
            node.ReadAgain();
        };
    }

    private static Func<int, long, long> Distortion(World world, SimulatedNode node, Fault fault)
    {
        long[] last = node.Readings.ToArray();
        long startMs = world.TimeMs;
        double amount = fault.Amount ?? 0;
        return fault.Kind switch
        {
            FaultKind.DeadSensor => (_, _) => Fixed.None,
            FaultKind.StuckSensor => Stick,
            FaultKind.ClimbingSensor => (_, reading) => Shift(reading, (FixedPoint.From(amount) - reading) * Climbed()),
            FaultKind.NoisySensor => (channel, reading) => Shift(reading, Size(channel) * Gaussian(world.Random)),
            _ => (channel, reading) => Shift(reading, Size(channel) * ((2 * world.Random.NextDouble()) - 1)),
        };

        long Stick(int channel, long reading)
        {
            last[channel] = last[channel] == Fixed.None ? reading : last[channel];
            return last[channel];
        }

        double Size(int channel) => amount * node.Config.Channels[channel].Tolerance;

        double Climbed() =>
            fault.Delay is { Ticks: > 0 } over ? Math.Min(1, (world.TimeMs - startMs) / over.TotalMilliseconds) : 1;
    }

    private static long Shift(long reading, double error) => (long)Math.Clamp(reading + error, -Fixed.Limit, Fixed.Limit);

    // Twelve uniform numbers need no logarithm or cosine, whose last digits differ between platforms.
    private static double Gaussian(Random random) => Enumerable.Range(0, 12).Sum(_ => random.NextDouble()) - 6;
}
