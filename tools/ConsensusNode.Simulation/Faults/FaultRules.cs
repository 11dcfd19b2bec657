using System.Text.Json;

namespace ConsensusNode.Simulation.Faults;

/// <summary>The names of faults in a file, and the settings that each takes besides <c>at</c> and <c>for</c>.</summary>
internal static class FaultRules
{
    public static string Name(FaultKind kind) => JsonNamingPolicy.KebabCaseLower.ConvertName(kind.ToString());

    public static bool NamesALink(FaultKind kind) => kind is FaultKind.Cut or FaultKind.OneWay or FaultKind.Unlink;

    public static bool TakesFor(FaultKind kind) => kind is not (FaultKind.Join or FaultKind.NewAddress);

    /// <summary>Without <c>for</c>, it lasts a few seconds and not for good.</summary>
    public static bool IsBrief(FaultKind kind) =>
        kind is FaultKind.Reboot or FaultKind.PowerCut or FaultKind.BrokerRestart or FaultKind.BrokerWipe;

    /// <summary>It does nothing to a mesh without direct links.</summary>
    public static bool NeedsDirectLinks(FaultKind kind) =>
        kind is FaultKind.NewAddress or FaultKind.NoKey or FaultKind.JunkDatagrams;

    public static (string[] Required, string[] Optional) Settings(FaultKind kind) => kind switch
    {
        FaultKind.Delay => (["delay"], ["jitter", "nodes"]),
        FaultKind.Loss or FaultKind.Duplicates or FaultKind.JunkDatagrams => (["chance"], []),
        FaultKind.BrokerRestart or FaultKind.BrokerWipe => ([], []),
        FaultKind.NoBroker or FaultKind.PowerCut or FaultKind.NewAddress => ([], ["nodes"]),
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
