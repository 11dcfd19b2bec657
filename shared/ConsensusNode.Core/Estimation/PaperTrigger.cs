using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Numbers;

namespace ConsensusNode.Core.Estimation;

/// <summary>The paper's dynamic trigger: one budget, η, for all of a node's channels. Values are in billionths.</summary>
internal sealed class PaperTrigger
{
    /// <summary>η.</summary>
    public long Budget;

    private long _drive;

    public PaperTrigger(NodeConfig node)
    {
        Budget = (node.InitialEta == 0 ? Fixed.One : node.InitialEta) * PaperChannel.Fine;
    }

    /// <summary>Adds one channel's β|ε| − w·ε.</summary>
    public void Add(long drive) => _drive = Fixed.Clamp(_drive + drive, Fixed.Ceiling);

    /// <summary>Ends the tick. True if θ·drive ≥ η.</summary>
    public bool Step(NodeConfig node)
    {
        bool fires = Fixed.Multiply(_drive, node.Theta) >= Budget;

        // An event makes ε zero, so that tick spends nothing.
        long rate = Fixed.Multiply(Budget, node.Alpha) + (fires ? 0 : Fixed.Multiply(_drive, node.Delta));
        Budget = Fixed.Clamp(Budget - Fixed.Scale(rate, node.TickMs, 1000), Fixed.Ceiling);
        _drive = 0;
        return fires;
    }
}
