using ConsensusNode.Common.Plans;
using ConsensusNode.Simulation.Engine;
using ConsensusNode.Simulation.Faults;

namespace ConsensusNode.Simulation.Comparison;

/// <summary>
/// Measures the error while a machine is dead. A stale mean is harmless at night and not at dawn, so the machine dies several
/// times, evenly through the run.
/// </summary>
internal sealed class Outages
{
    private static readonly TimeSpan Longest = TimeSpan.FromHours(1);
    private static readonly TimeSpan UsualPeriod = TimeSpan.FromHours(4);

    /// <summary>Twice the time that a broker takes to notice a death.</summary>
    private static readonly TimeSpan Shortest = TimeSpan.FromMinutes(3);

    private readonly TimeSpan _first;
    private readonly TimeSpan _period;

    private Outages(TimeSpan skip, TimeSpan counted)
    {
        Count = Math.Max(1, (int)Math.Round(counted / UsualPeriod));
        Length = WholeSeconds(counted / 2 < Longest ? counted / 2 : Longest);
        _period = WholeSeconds(counted / Count);
        _first = WholeSeconds(skip + ((_period - Length) / 2));
    }

    public int Count { get; }

    public TimeSpan Length { get; }

    /// <returns>Null if the run is too short to hold one.</returns>
    public static Outages? Within(Run run) =>
        run.Duration - run.Skip >= 2 * Shortest ? new Outages(run.Skip, run.Duration - run.Skip) : null;

    /// <summary>The hub; or the node whose death cuts off the most others; or, if none cuts off any, the busiest.</summary>
    public static string MattersMost(Entry entry, string busiest) => entry.Method switch
    {
        MethodId.Hub => entry.Run.Plan.Nodes[entry.Members].Name,
        MethodId.Everyone => busiest,
        _ => entry.Run.Plan.Nodes.MinBy(node => (LargestPartWithout(entry.Run.Plan, node.Name), node.Name != busiest))!.Name,
    };

    public Entry WithoutMachine(Entry entry, string name) => With(entry, entry.Run, FaultKind.PowerLoss, [name]);

    public Entry WithoutBroker(Entry entry, bool direct)
    {
        Run run = entry.Run.RunsARival ? entry.Run
            : Configs.Changed(entry.Run, node => node.Direct = direct) with { WholeNodes = null };
        return With(entry, run, FaultKind.BrokerRestart, []);
    }

    /// <summary>Every node that still runs is held to the mean of them all, whether or not it can reach them.</summary>
    /// <returns>Null if it diverged, or there was nothing to estimate.</returns>
    public OutageError? Measure(Entry entry, Action<double> advance, CancellationToken cancel)
    {
        var card = new Scorecard(entry.Run, entry.Members, IsDuringOne, node => node.Mesh.Mean(entry.Channel), entry.Channel);
        RunResult? result = Referee.Judge(entry.Run, [card], advance, cancel).Result;
        return result is not null && card.Errors is { Rms: { } rms, Max: { } max } ? new OutageError(rms, max) : null;
    }

    private static TimeSpan WholeSeconds(TimeSpan time) => TimeSpan.FromSeconds(Math.Floor(time.TotalSeconds));

    private static int LargestPartWithout(MeshPlan plan, string dead)
    {
        Dictionary<string, NodePlan> unreached = plan.Nodes.Where(node => node.Name != dead).ToDictionary(node => node.Name);
        int largest = 0;
        foreach (NodePlan first in plan.Nodes.Where(node => unreached.Remove(node.Name)))
        {
            List<NodePlan> part = [first];
            for (int i = 0; i < part.Count; i++)
            {
                foreach (string neighbour in part[i].Config.Links.Select(link => link.Neighbour))
                {
                    if (unreached.Remove(neighbour, out NodePlan? next))
                    {
                        part.Add(next);
                    }
                }
            }

            largest = Math.Max(largest, part.Count);
        }

        return largest;
    }

    private bool IsDuringOne(double seconds)
    {
        double since = seconds - _first.TotalSeconds;
        return since >= 0 && since < Count * _period.TotalSeconds && since % _period.TotalSeconds < Length.TotalSeconds;
    }

    private Entry With(Entry entry, Run run, FaultKind kind, string[] nodes)
    {
        IEnumerable<Fault> deaths =
            Enumerable.Range(0, Count).Select(i => new Fault(_first + (i * _period), kind) { For = Length, Nodes = nodes });
        return entry with { Run = run with { Faults = [.. run.Faults, .. deaths] } };
    }
}
