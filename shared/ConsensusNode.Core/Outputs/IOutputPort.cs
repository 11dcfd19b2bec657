using ConsensusNode.Core.Configuration;

namespace ConsensusNode.Core.Outputs;

/// <summary>What a node's outputs are wired to: a board's GPIOs, or a computer's files and topics.</summary>
public interface IOutputPort
{
    /// <summary>
    /// Sets an output's level, without waiting and without throwing. The first call for a pin must not show the other level,
    /// even for a moment. The node makes it while it is being constructed, and the last one when the output is removed.
    /// In between, it calls on each switch of any output and every few seconds, so most calls change nothing.
    /// </summary>
    /// <param name="high">The level itself: the node has already applied <see cref="OutputConfig.Inverted"/>.</param>
    /// <returns>Null if that worked. Otherwise the reason, which becomes the node's fault.</returns>
    string Drive(OutputConfig output, bool high);
}
