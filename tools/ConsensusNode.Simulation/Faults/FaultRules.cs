using System.Text.Json;

namespace ConsensusNode.Simulation.Faults;

/// <summary>The names of faults in a file, and the settings that each takes besides <c>at</c> and <c>for</c>.</summary>
internal static class FaultRules
{
    public static string Name(FaultKind kind) => JsonNamingPolicy.KebabCaseLower.ConvertName(kind.ToString());

    public static bool NamesALink(FaultKind kind) => kind is FaultKind.Cut or FaultKind.OneWay or FaultKind.Unlink;

    public static (string[] Required, string[] Optional) Settings(FaultKind kind) => kind switch
    {
        FaultKind.Delay => (["delay"], ["jitter", "nodes"]),
        FaultKind.Loss or FaultKind.Duplicates => (["chance"], []),
        FaultKind.BrokerRestart or FaultKind.BrokerWipe => ([], []),
        FaultKind.PowerLoss => (["nodes"], ["will"]),
        FaultKind.Drift => (["nodes", "rate"], []),
        FaultKind.Join or FaultKind.Leave or FaultKind.Unlink => (["nodes"], ["over"]),
        FaultKind.Reconfigure => ([], ["nodes", "over", "tolerance-factor", "tick", "heartbeat"]),
        FaultKind.NoisySensor or FaultKind.WildSensor => (["nodes", "tolerances"], ["channel"]),
        FaultKind.DeadSensor or FaultKind.StuckSensor => (["nodes"], ["channel"]),
        FaultKind.ClimbingSensor => (["nodes", "to"], ["over", "channel"]),
        _ => (["nodes"], []),
    };
}
