using ConsensusNode.Common;
using ConsensusNode.Common.Plans;
using ConsensusNode.Common.Units;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Planning.Graphs;
using ConsensusNode.Planning.Loading;

namespace ConsensusNode.Planning.Checking;

/// <summary>What every node could run, but its user may not have meant. Each warning says what to do.</summary>
internal static class Warnings
{
    private const int NamesShown = 8;
    private const double SlowSettlingSeconds = 600;
    private const int LeastBandTolerances = 2;

    public static IEnumerable<string> About(MeshPlan plan, MeshReport report, Connectivity connectivity) =>
    [
        .. AboutGraph(plan, report, connectivity),
        .. AboutLaw(plan, report),
        .. AboutSensors(plan, report),
        .. AboutOutliers(plan),
        .. AboutOutputs(plan),
        .. AboutSurroundings(plan),
    ];

    private static IEnumerable<string> AboutGraph(MeshPlan plan, MeshReport report, Connectivity connectivity)
    {
        if (!report.Connected)
        {
            string apart = Some(connectivity.Parts.Skip(1).SelectMany(part => part).Select(node => plan.Nodes[node].Name));
            yield return $"The mesh is split into {report.Parts} parts, and each would track its own mean. "
                + $"Link {apart} to the rest.";
        }

        if (report.SinglePointsOfFailure.Count > 0)
        {
            string which = report.SinglePointsOfFailure.Count > 1 ? "any one of " : "";
            yield return $"Losing {which}{Some(report.SinglePointsOfFailure)} would split the mesh. "
                + "Add links, or use topology: auto.";
        }

        if (report.SettlingSeconds > SlowSettlingSeconds)
        {
            yield return "The mesh will be slow to follow a change. Use topology: auto, a higher degree or a shorter tick.";
        }
    }

    private static IEnumerable<string> AboutLaw(MeshPlan plan, MeshReport report)
    {
        NodeConfig config = plan.Nodes[0].Config;
        if (report.ToleratedDelaySeconds < config.DelayMs / 1000.0)
        {
            yield return "The gains are too high for the planned delay, so estimates may ring. Lower the coupling, or remove it.";
        }

        if (config.Trigger != Trigger.Dynamic)
        {
            yield return "This trigger is a baseline for study. Remove 'trigger' for a real mesh.";
        }

        if (config.Law != Law.Paper)
        {
            yield break;
        }

        yield return "The paper's law is for study: it never goes quiet, and its gains grow until it diverges. "
            + "Use law: field for a real mesh.";
        foreach ((int index, ChannelReport channel) in report.Channels.Index())
        {
            if (channel.Beta is not { } least)
            {
                yield return $"Channel {channel.Name} has no range, so its beta cannot follow from Assumption 3. "
                    + "Add range: [lowest, highest].";
            }
            else if (report.BetaIsExact && plan.Nodes.Any(node => node.Config.Channels[index].Beta < FixedPoint.From(least)))
            {
                yield return $"Channel {channel.Name} has a beta below the {least:G4} that Assumption 3 asks for. "
                    + "Remove it to have it derived.";
            }
        }
    }

    private static IEnumerable<string> AboutSensors(MeshPlan plan, MeshReport report)
    {
        foreach (ChannelReport channel in report.Channels.Where(channel => channel.Sensors == 0))
        {
            yield return $"No node measures {channel.Name}, so it will have no average. "
                + "Give a node a sensor for it, or remove it.";
        }

        foreach (ChannelPlan channel in plan.Channels.Where(channel => channel.Tolerance >= channel.Bounds?.Spread))
        {
            yield return $"The tolerance of {channel.Name} is as wide as its range, so its estimates will say nothing. "
                + "Narrow it.";
        }

        foreach ((int index, ChannelPlan channel) in plan.Channels.Index())
        {
            string[] foreign =
                [.. plan.Nodes.Where(node => HasForeignUnit(node.Config, index, channel)).Select(node => node.Name)];
            if (foreign.Length > 0)
            {
                yield return $"What {Some(foreign)} would give {channel.Name} is not measured in {channel.Unit}. "
                    + "Correct the unit, or choose the sensor's output with 'quantity'.";
            }
        }

        string[] generated =
            [.. plan.Nodes.Where(node => node.Config.Sensor.Kind == SensorKind.Generated).Select(node => node.Name)];
        if (generated.Length > 0 && plan.Nodes.Any(node => node.Config.Sensor.Kind > SensorKind.Generated))
        {
            yield return $"Generated readings from {Some(generated)} will be averaged with real ones. "
                + "With sensor: none a node only relays.";
        }
    }

    private static bool HasForeignUnit(NodeConfig config, int index, ChannelPlan channel) =>
        UnitTable.Find(channel.Unit) is { } wanted
        && Calibration.UnitOf(config.Sensor.Kind, config.Channels[index].Quantity) is { } given
        && given.Dimension != wanted.Dimension;

    private static IEnumerable<string> AboutOutliers(MeshPlan plan) =>
        from channel in plan.Channels
        where channel.Outlier <= LeastBandTolerances * channel.Tolerance
        select $"The outlier of {channel.Name} is hardly wider than its tolerance, so sound readings will be set aside. "
            + "Make it wider than sound sensors ever differ.";

    private static IEnumerable<string> AboutOutputs(MeshPlan plan) =>
        from node in plan.Nodes
        from output in node.Config.Outputs ?? []
        where Math.Abs(output.OnAt - output.OffAt) < LeastBandTolerances * node.Config.Channels[output.Channel].Tolerance
        select $"The thresholds of {node.Name}'s {output.Name} are under {LeastBandTolerances} tolerances apart, so it may "
            + "chatter. Move them apart, or narrow the tolerance.";

    private static IEnumerable<string> AboutSurroundings(MeshPlan plan)
    {
        string[] stranded =
        [
            .. from node in plan.Nodes
               where node.Config.Sensor.Kind is not (SensorKind.None or SensorKind.Generated or SensorKind.External)
                   || node.Config.Outputs?[0].Pin >= 0
               where (node.Brokers ?? plan.Brokers).Any(broker => broker.Url.IsLoopback)
               select node.Name,
        ];
        if (stranded.Length > 0)
        {
            yield return $"Boards ({Some(stranded)}) cannot reach a broker at this computer's loopback address. "
                + "Give its network address.";
        }

        IEnumerable<string?> sources = plan.Nodes.SelectMany(node => node.Sources?.Values ?? [])
            .Select(source => (source as FileSource)?.Path ?? (source as RecordingSource)?.Path);
        IEnumerable<string> paths = plan.Brokers.Select(broker => broker.CaFile).Concat(sources).OfType<string>().Distinct();
        string[] missing = [.. paths.Where(path => !File.Exists(path))];
        if (missing.Length > 0)
        {
            yield return $"Not found on this computer: {Some(missing)}. A relative path starts at the mesh file's folder.";
        }
    }

    private static string Some(IEnumerable<string> names)
    {
        string[] all = [.. names];
        return string.Join(", ", all.Take(NamesShown)) + (all.Length > NamesShown ? $" and {all.Length - NamesShown} more" : "");
    }
}
