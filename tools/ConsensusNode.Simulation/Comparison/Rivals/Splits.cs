using ConsensusNode.Simulation.Faults;

namespace ConsensusNode.Simulation.Comparison.Rivals;

/// <summary>What taking a link away means to a method that has no links: the two sides stop hearing each other.</summary>
internal static class Splits
{
    /// <summary>A partition for each link that the run takes away, in order of time.</summary>
    public static Fault[] Of(Run run) =>
    [
        .. run.Faults.Where(fault => fault.Kind == FaultKind.Unlink).OrderBy(fault => fault.At)
            .Select(fault => fault with { Kind = FaultKind.Partition, Nodes = SideOf(run, fault.Nodes) }),
    ];

    private static List<string> SideOf(Run run, IReadOnlyList<string> link)
    {
        ILookup<string, string> neighbours = run.Plan.Links.Where(other => !(link.Contains(other.A) && link.Contains(other.B)))
            .SelectMany(other => new[] { other, (A: other.B, B: other.A) }).ToLookup(other => other.A, other => other.B);
        List<string> side = [link[0]];
        for (int i = 0; i < side.Count; i++)
        {
            side.AddRange([.. neighbours[side[i]].Except(side)]);
        }

        return side;
    }
}
