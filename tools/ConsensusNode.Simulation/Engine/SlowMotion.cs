using ConsensusNode.Core.Configuration;
using ConsensusNode.Simulation.Faults;

namespace ConsensusNode.Simulation.Engine;

/// <summary>
/// Runs a tick that is finer than the node's clock, which counts whole milliseconds. Every time is stretched, and every rate
/// is slowed to match.
/// </summary>
internal static class SlowMotion
{
    /// <summary>The same run with its times in the units of its clock. Its tick and its signals are in those already.</summary>
    public static Run Stretch(Run run)
    {
        int factor = run.Slowdown;
        return factor == 1 ? run : Configs.Changed(run, config => Stretch(config, factor)) with
        {
            Duration = run.Duration * factor,
            Skip = run.Skip * factor,
            Delay = run.Delay * factor,
            Faults = [.. run.Faults.Select(fault => Stretch(fault, factor))],
            Method = (config, boot, nowMs) => new SlowMethod(config, boot, nowMs, factor),
        };
    }

    private static void Stretch(NodeConfig config, int factor)
    {
        config.DelayMs = Times(config.DelayMs, factor);
        config.HeartbeatMs = Times(config.HeartbeatMs, factor);
        config.HoldMs = Times(config.HoldMs, factor);
    }

    private static int Times(int milliseconds, int factor) => (int)Math.Min(int.MaxValue, (long)milliseconds * factor);

    private static Fault Stretch(Fault fault, int factor) => fault with
    {
        At = fault.At * factor,
        For = fault.For * factor,
        Delay = fault.Delay * factor,
        Tick = fault.Tick * factor,
        Heartbeat = fault.Heartbeat * factor,
    };
}
