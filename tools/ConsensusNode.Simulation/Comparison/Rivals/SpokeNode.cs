using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Numbers;
using ConsensusNode.Simulation.Engine;

namespace ConsensusNode.Simulation.Comparison.Rivals;

/// <summary>A node that has a <see cref="Hub"/>. It publishes its reading on change, and keeps the last mean it heard.</summary>
internal sealed class SpokeNode(NodeConfig config) : IMethod
{
    private readonly ChangeSender _sender = new(config);
    private long[]? _means;

    public long Estimate(int channel) => _means?[channel] ?? Fixed.None;

    public void SetReading(int channel, long value) => _sender.Set(channel, value);

    public void ReceiveState(string node, byte[] payload, long nowMs)
    {
        if (node != config.Name && payload.Length > 0)
        {
            _means = ChangeSender.Read(payload);
        }
    }

    public void Connected(int session, long nowMs) => _sender.Reconnected();

    public byte[]? Tick(long nowMs) => _sender.Tick(nowMs);
}
