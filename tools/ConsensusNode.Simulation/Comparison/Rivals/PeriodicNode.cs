using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Mesh;
using ConsensusNode.Simulation.Engine;

namespace ConsensusNode.Simulation.Comparison.Rivals;

/// <summary>
/// The real node, which goes over to a fixed period once it has settled under its usual trigger. A slow period would
/// otherwise be judged on its start. Each node goes over at its own moment, so that neighbours' messages do not cross.
/// </summary>
/// <param name="makePeriodic">Changes a copy of the configuration.</param>
internal sealed class PeriodicNode(MeshNode running, long switchMs, Action<NodeConfig> makePeriodic) : IMethod
{
    private bool _isPeriodic;

    public void SetReading(int channel, long value) => running.SetReading(channel, value);

    public void ReceiveState(string node, byte[] payload, long nowMs) => running.ReceiveState(node, payload, nowMs);

    public void ReceiveStatus(string node, byte[] payload, long nowMs) => running.ReceiveStatus(node, payload, nowMs);

    public long Estimate(int channel) => running.Estimate(channel);

    public void Connected(int session, long nowMs) => running.Connected(session, nowMs);

    public void Disconnected(long nowMs) => running.Disconnected(nowMs);

    public byte[]? Tick(long nowMs)
    {
        if (!_isPeriodic && nowMs >= switchMs)
        {
            _isPeriodic = true;
            Apply(running.Config, nowMs);
        }

        return running.Tick(nowMs);
    }

    public void Apply(NodeConfig config, long nowMs)
    {
        if (_isPeriodic)
        {
            config = Configs.Copy(config);
            makePeriodic(config);
        }

        running.Apply(config, nowMs);
    }
}
