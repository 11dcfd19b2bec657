using ConsensusNode.Common;
using ConsensusNode.Common.Observation;
using ConsensusNode.Common.Plans;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Numbers;
using ConsensusNode.Planning;
using ConsensusNode.Recordings;

namespace ConsensusNode.Simulation.Signals;

/// <summary>Runs whose readings are a recording's, as they stand: each holds until the next row.</summary>
public static class RecordedRun
{
    /// <summary>One node for each of the recording's, on the automatic topology.</summary>
    public static Run Of(Recording recording, PlanOverrides settings, int degree = PlanOptions.DefaultDegree)
    {
        double tolerance = settings.Tolerance ?? new PlanOptions().Channels[0].Tolerance;
        IReadOnlyList<string> names = NodeNames.From(recording.Nodes);
        MeshPlan plan = MeshPlanner.Automatic("simulation", names, new PlanOptions
        {
            Channels = [.. NodeNames.From(recording.Channels)
                .Select(name => new ChannelPlan(name, tolerance) { Outlier = settings.Outlier })],
            Law = settings.Law ?? Law.Field,
            Tick = settings.Tick,
            Delay = settings.Delay,
            Heartbeat = settings.Heartbeat,
            Hold = settings.Hold,
            Direct = settings.Direct ?? false,
            Links = Wiring(names, degree),
        });
        return Play(recording, plan, names.Zip(recording.Nodes).ToDictionary(), [.. recording.Channels]);
    }

    /// <summary>A planned mesh, whose nodes and channels take the recording's of the same names.</summary>
    /// <param name="note">Told of any match that is not by name.</param>
    public static Run Of(Recording recording, MeshPlan plan, Action<string> note)
    {
        List<string> sensing =
            [.. plan.Nodes.Where(node => node.Config.Sensor.Kind != SensorKind.None).Select(node => node.Name)];
        Dictionary<string, string> columns = Match(sensing, recording.Nodes);
        if (columns.Count == 0 && sensing.Count == recording.Nodes.Count)
        {
            columns = sensing.Zip(recording.Nodes).ToDictionary();
            note("no column is named after a node, so they are taken in order: "
                + $"{sensing[0]} reads {recording.Nodes[0]}, and so on.");
        }
        else if (sensing.Except(columns.Keys).ToList() is { Count: > 0 } unmatched)
        {
            throw new BadInputException(
                $"the recording has no column for {Wording.List(unmatched)}. It has {Wording.List(recording.Nodes)}.");
        }

        List<string> wanted = [.. plan.Channels.Select(channel => channel.Name)];
        Dictionary<string, string> channels = Match(wanted, recording.Channels);
        if (channels.Count == 0)
        {
            channels[wanted[0]] = recording.Channels is [string only] ? only : throw new BadInputException(
                $"the recording's channels are {Wording.List(recording.Channels)}, "
                + $"and the mesh's are {Wording.List(wanted)}: none matches.");
        }

        if (wanted.Except(channels.Keys).ToList() is { Count: > 0 } idle)
        {
            note($"the recording has nothing for {Wording.List(idle)}.");
        }

        return Play(recording, plan, columns, [.. wanted.Select(channels.GetValueOrDefault)]);
    }

    // By place and not by name, so that the same readings give the same figures however an export spells its columns.
    private static List<(string, string)> Wiring(IReadOnlyList<string> names, int degree)
    {
        Dictionary<string, string> seated = names.Select((name, i) => ($"n{i}", name)).ToDictionary();
        MeshPlan seats = MeshPlanner.Automatic("seats", [.. seated.Keys], new PlanOptions { Degree = degree });
        return [.. seats.Links.Select(link => (seated[link.A], seated[link.B]))];
    }

    private static Dictionary<string, string> Match(List<string> names, IReadOnlyList<string> titles)
    {
        ILookup<string, (string Name, string Title)> alike =
            NodeNames.From(titles).Zip(titles).ToLookup(pair => pair.First, StringComparer.OrdinalIgnoreCase);
        return names.Where(alike.Contains)
            .ToDictionary(name => name, name => alike[name].OrderBy(pair => pair.Name != name).First().Title);
    }

    private static Run Play(Recording recording, MeshPlan plan, Dictionary<string, string> columns, string?[] channels)
    {
        foreach (Series series in recording.Series)
        {
            foreach (double value in series.Values)
            {
                if (Math.Abs(value) > FixedPoint.ToDouble(Fixed.Limit))
                {
                    throw new BadInputException(
                        $"{series.Node} reads {value}, and a node's range is ±1e9. Leave it out with --columns, or scale it.");
                }
            }
        }

        return new Run(plan, Signal, recording.Duration);

        Signal Signal(NodeConfig node)
        {
            string? column = columns.GetValueOrDefault(node.Name);
            SeriesCursor?[] cursors = [.. channels.Select(channel =>
                column is null || channel is null ? null : recording.Find(column, channel)?.Cursor())];
            return (timeMs, readings) =>
            {
                long untilMs = long.MaxValue;
                for (int i = 0; i < cursors.Length; i++)
                {
                    readings[i] = FixedPoint.From(cursors[i]?.ValueAt(timeMs) ?? double.NaN);
                    untilMs = Math.Min(untilMs, cursors[i]?.NextTimeMs ?? long.MaxValue);
                }

                return untilMs;
            };
        }
    }
}
