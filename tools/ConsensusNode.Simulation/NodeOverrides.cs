using ConsensusNode.Common;
using ConsensusNode.Common.Plans;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Numbers;
using ConsensusNode.Simulation.Engine;

namespace ConsensusNode.Simulation;

/// <summary>Settings that replace those of every node of a run. What is left null stays as it was planned.</summary>
public sealed record NodeOverrides
{
    /// <summary>For every channel. Zero sets no reading aside.</summary>
    public double? Outlier { get; init; }

    public TimeSpan? Hold { get; init; }

    /// <exception cref="BadInputException">A node could not run the result.</exception>
    public Run ApplyTo(Run run)
    {
        if (Outlier is { } outlier && !(outlier >= 0 && outlier <= FixedPoint.ToDouble(Fixed.Limit)))
        {
            throw new BadInputException("--outlier is a distance in the channel's unit, from 0 to 1e9.");
        }

        MeshPlan plan = run.Plan with
        {
            Channels = [.. run.Plan.Channels.Select(channel =>
                channel with { Outlier = Outlier == 0 ? null : Outlier ?? channel.Outlier })],
            Nodes = [.. run.Plan.Nodes.Select(node => node with { Config = Configs.Changed(node.Config, Change) })],
        };
        return run with { Plan = plan };
    }

    private void Change(NodeConfig node)
    {
        node.HoldMs = (int?)Hold?.TotalMilliseconds ?? node.HoldMs;
        foreach (ChannelConfig channel in node.Channels)
        {
            channel.Outlier = Outlier is { } outlier ? FixedPoint.From(outlier) : channel.Outlier;
        }
    }
}
