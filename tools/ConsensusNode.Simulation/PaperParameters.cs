using ConsensusNode.Common;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Numbers;
using ConsensusNode.Simulation.Engine;

namespace ConsensusNode.Simulation;

/// <summary>
/// The paper's parameters, for every node, channel and link of a run, under either law. What is left null stays as it was.
/// </summary>
public sealed record PaperParameters
{
    public Trigger? Trigger { get; init; }

    public double? Gamma { get; init; }

    public double? Alpha { get; init; }

    public double? Beta { get; init; }

    public double? Delta { get; init; }

    public double? Theta { get; init; }

    /// <summary>z(0).</summary>
    public double? InitialZ { get; init; }

    /// <summary>μ(0).</summary>
    public double? InitialGain { get; init; }

    /// <summary>η(0).</summary>
    public double? InitialEta { get; init; }

    /// <exception cref="BadInputException">A node could not run the result.</exception>
    public Run ApplyTo(Run run) => Configs.Changed(run, Change);

    // Zero would leave the parameter to the node, which is not what was asked.
    private static long? Positive(double? value, string name) => value is not { } given ? null
        : FixedPoint.From(given) > 0 ? FixedPoint.From(given)
        : throw new BadInputException($"{name} must be at least {1.0 / Fixed.One:0.######}.");

    private static long? Any(double? value) => value is { } given ? FixedPoint.From(given) : null;

    private void Change(NodeConfig node)
    {
        node.Trigger = Trigger ?? node.Trigger;
        node.Gamma = Any(Gamma) ?? node.Gamma;
        node.Alpha = Any(Alpha) ?? node.Alpha;
        node.Delta = Any(Delta) ?? node.Delta;
        node.Theta = Any(Theta) ?? node.Theta;
        node.InitialEta = Positive(InitialEta, "eta0") ?? node.InitialEta;
        foreach (ChannelConfig channel in node.Channels)
        {
            channel.Beta = Positive(Beta, "beta") ?? channel.Beta;
            channel.InitialZ = Any(InitialZ) ?? channel.InitialZ;
        }

        if (Positive(InitialGain, "mu0") is { } gain)
        {
            Array.ForEach(node.Links, link => link.InitialGains = [.. node.Channels.Select(_ => gain)]);
        }
    }
}
