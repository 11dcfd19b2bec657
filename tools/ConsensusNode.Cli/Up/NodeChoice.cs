using ConsensusNode.Common;
using ConsensusNode.Common.Messages;
using ConsensusNode.Common.Observation;
using ConsensusNode.Common.Plans;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Hosting;
using ConsensusNode.Hosting.Nodes;

namespace ConsensusNode.Cli.Up;

/// <summary>
/// Decides which nodes run on this computer. A board can run a generated sensor or a relay as well as a computer can, so the
/// mesh file does not settle it: whoever the broker shows under a name keeps it.
/// </summary>
/// <param name="named">The nodes that the user asked for; empty for all that can run here.</param>
internal sealed class NodeChoice(IReadOnlyList<string> named, string stateFolder, Action<string> log)
{
    private readonly HashSet<string> _others = [];
    private readonly HashSet<string> _tried = [];

    /// <summary>Refuses names that the plan lacks, or that only a board can run.</summary>
    public void Check(MeshPlan plan)
    {
        List<string> boards = [.. HostedMesh.Choose(plan, named).Where(NeedsBoard).Select(node => node.Name)];
        if (boards.Count > 0)
        {
            throw new BadInputException(
                Wording.Sentence(boards, "has a sensor or an output", "have sensors or outputs")
                + " that only a board can run. Use `consensus flash`, or leave the name out.");
        }
    }

    /// <summary>Takes note of the boards on the broker. True if one has a name that was to run here.</summary>
    public bool YieldToBoards(MeshSnapshot mesh) => Leave(
        mesh.Nodes.Where(node => node.Plan is { } plan && IsCandidate(plan) && IsBoard(node.State)
            && (node.IsRunning || !named.Contains(node.Name))),
        "is a board, and does not run on this computer",
        "are boards, and do not run on this computer");

    /// <param name="mesh">Null while no broker answers. Then a node that might be a board's does not start.</param>
    public List<string> Choose(MeshPlan plan, MeshSnapshot? mesh)
    {
        if (mesh is not null)
        {
            YieldToBoards(mesh);
            Leave(
                mesh.Nodes.Where(node => node.Plan is { } own && IsUntried(own) && IsTaken(node)),
                "is on the broker already, and does not run here", "are on the broker already, and do not run here");
        }

        Leave(
            plan.Nodes.Where(node => IsUntried(node) && IsHeld(node.Name)).Select(node => node.Name),
            "already runs in another process", "already run in another process");
        List<string> chosen = [.. plan.Nodes
            .Where(node => IsCandidate(node) && (mesh is not null || IsSurelyHosted(node)))
            .Select(node => node.Name)];
        _tried.UnionWith(chosen);
        return chosen;
    }

    public bool HasRunHere(string node) => Directory.Exists(Path.Combine(stateFolder, node));

    public bool IsHeld(string node) => FolderStore.IsRunning(stateFolder, node);

    private static bool NeedsBoard(NodePlan node) =>
        node.Config.Sensor.Kind is not (SensorKind.None or SensorKind.Generated or SensorKind.External)
        || node.Config.Outputs?.Any(output => output.Pin != OutputConfig.NoPin) == true;

    // A computer has no radio or heap to report, and no reason for its last start.
    private static bool IsBoard(NodeState? state) =>
        state is { RssiDbm: not null } or { FreeBytes: not null } or { Reboot: not null }
        || state?.Chip?.StartsWith("esp", StringComparison.OrdinalIgnoreCase) == true;

    private bool IsCandidate(NodePlan node) =>
        !NeedsBoard(node) && !_others.Contains(node.Name) && (named.Count == 0 || named.Contains(node.Name));

    private bool IsUntried(NodePlan node) => IsCandidate(node) && !_tried.Contains(node.Name);

    private bool IsSurelyHosted(NodePlan node) =>
        named.Count > 0 || HasRunHere(node.Name) || node.Config.Sensor.Kind == SensorKind.External || node.Sinks.Count > 0;

    // A broker that lost power with this computer still has our own nodes as online. A board that was flashed and then
    // unplugged has left only its will.
    private bool IsTaken(NodeView node) =>
        !HasRunHere(node.Name)
        && (node.IsRunning || node.Condition == NodeCondition.Unconfigured
            || (node is { Condition: NodeCondition.Offline, State: null } && named.Count == 0));

    private bool Leave(IEnumerable<NodeView> nodes, string one, string many) => Leave(nodes.Select(node => node.Name), one, many);

    private bool Leave(IEnumerable<string> nodes, string one, string many)
    {
        List<string> names = [.. nodes];
        _others.UnionWith(names);
        if (names.Count > 0)
        {
            log(Wording.Sentence(names, one, many));
        }

        return names.Count > 0;
    }
}
