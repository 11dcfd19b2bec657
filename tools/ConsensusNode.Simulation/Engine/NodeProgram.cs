using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Mesh;

namespace ConsensusNode.Simulation.Engine;

/// <summary>What a simulated board runs, from one power-on to the next power cut.</summary>
internal abstract class NodeProgram
{
    /// <summary>Null for a rival method.</summary>
    public MeshNode? Node { get; protected set; }

    public abstract long Estimate(int channel);

    /// <summary>The board's readings have changed.</summary>
    public abstract void TakeReadings();

    /// <summary>Hears what has arrived before a time of the world's, and ticks.</summary>
    public abstract void Step(long timeMs);

    public abstract void Apply(NodeConfig config);

    /// <param name="silently">Nothing closes the connection, as when a cable is pulled.</param>
    /// <returns>The last will, if the broker held one.</returns>
    public abstract byte[]? LoseBroker(bool silently);

    /// <summary>The broker may be within reach again.</summary>
    public abstract void FindBroker();
}
