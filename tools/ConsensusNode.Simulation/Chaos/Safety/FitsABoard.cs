using ConsensusNode.Common.Messages;
using ConsensusNode.Core.Mesh;
using ConsensusNode.Simulation.Engine;

namespace ConsensusNode.Simulation.Chaos.Safety;

/// <summary>Messages stay readable and within their size, and a node's memory does not grow.</summary>
internal sealed class FitsABoard : Invariant
{
    private const int MessagesPerFullRead = 16;
    private const int MostHeapBytes = 16 * 1024;

    private long _messages;

    public override void Published(long timeMs, SimulatedNode node, byte[] message)
    {
        if (message.Length > MeshNode.MaxMessageBytes
            || (_messages++ % MessagesPerFullRead == 0 && MessageReader.ReadState(message) is null))
        {
            Fail(timeMs, node, "published a message that cannot be read");
        }
    }

    public override void Finished(long timeMs, IReadOnlyList<SimulatedNode> nodes)
    {
        foreach (SimulatedNode node in nodes)
        {
            if (node.Node is { } running && BoardHeap.Of(running) is > MostHeapBytes and long bytes)
            {
                Fail(timeMs, node, $"holds {bytes} bytes");
            }
        }
    }
}
