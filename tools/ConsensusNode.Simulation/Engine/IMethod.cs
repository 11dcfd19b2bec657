using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Mesh;

namespace ConsensusNode.Simulation.Engine;

/// <summary>
/// A way to track the average, as the simulator drives it. Each member means what <see cref="MeshNode"/>'s does.
/// </summary>
public interface IMethod
{
    void SetReading(int channel, long value);

    void ReceiveState(string node, byte[] payload, long nowMs);

    byte[]? Tick(long nowMs);

    /// <summary>It is read after every tick.</summary>
    long Estimate(int channel);

    void ReceiveStatus(string node, byte[] payload, long nowMs)
    {
    }

    void Connected(int session, long nowMs)
    {
    }

    void Disconnected(long nowMs)
    {
    }

    void Apply(NodeConfig config, long nowMs)
    {
    }
}

internal class OurMethod(MeshNode running) : IMethod
{
    public MeshNode Node { get; } = running;

    public void SetReading(int channel, long value) => Node.SetReading(channel, value);

    public virtual void ReceiveState(string node, byte[] payload, long nowMs) => Node.ReceiveState(node, payload, nowMs);

    public virtual byte[]? Tick(long nowMs) => Node.Tick(nowMs);

    public long Estimate(int channel) => Node.Estimate(channel);

    public void ReceiveStatus(string node, byte[] payload, long nowMs) => Node.ReceiveStatus(node, payload, nowMs);

    public void Connected(int session, long nowMs) => Node.Connected(session, nowMs);

    public void Disconnected(long nowMs) => Node.Disconnected(nowMs);

    public virtual void Apply(NodeConfig config, long nowMs) => Node.Apply(config, nowMs);
}
