using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Numbers;

namespace ConsensusNode.Core.Estimation;

/// <summary>What a node uses where its configuration leaves a parameter to it.</summary>
internal static class Defaults
{
    private const long UsualCoupling = Fixed.One * 3 / 10;
    private const long BetaTolerances = 100;

    /// <summary>c, in <see cref="Fixed"/> format.</summary>
    public static long Coupling(NodeConfig node) => node.Coupling != 0 ? node.Coupling : UsualCoupling;

    /// <summary>β: a hundred tolerances a second.</summary>
    public static long Beta(ChannelConfig channel) => channel.Beta != 0 ? channel.Beta : BetaTolerances * channel.Tolerance;
}
