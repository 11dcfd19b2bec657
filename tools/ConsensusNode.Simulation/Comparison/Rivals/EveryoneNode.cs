using ConsensusNode.Core.Configuration;
using ConsensusNode.Simulation.Engine;
using ConsensusNode.Simulation.Faults;

namespace ConsensusNode.Simulation.Comparison.Rivals;

/// <summary>
/// The rival that needs neither consensus nor a hub: a node publishes its reading on change, and averages its own reading with
/// the last that it heard from every other node.
/// </summary>
internal sealed class EveryoneNode(NodeConfig config, Fault[] splits) : IMethod
{
    private readonly ChangeSender _sender = new(config);
    private readonly Averager _averager = new(config, splits);

    /// <summary>
    /// The same run with these nodes. Where taking away a link splits the mesh, each side hears and averages only itself.
    /// </summary>
    public static Run In(Run run)
    {
        Fault[] splits = Splits.Of(run);
        return run with
        {
            EveryoneHears = true,
            Faults = [.. run.Faults, .. splits],
            Method = (config, _, _) => new EveryoneNode(config, splits),
        };
    }

    public long Estimate(int channel) => _averager.Mean(channel);

    public void SetReading(int channel, long value)
    {
        _averager.SetReading(channel, value);
        _sender.Set(channel, value);
    }

    public void ReceiveState(string node, byte[] payload, long nowMs) => _averager.ReceiveState(node, payload);

    public void ReceiveStatus(string node, byte[] payload, long nowMs) => _averager.ReceiveStatus(node, payload);

    public void Connected(int session, long nowMs) => _sender.Reconnected();

    public byte[]? Tick(long nowMs)
    {
        _averager.Tick(nowMs);
        return _sender.Tick(nowMs);
    }
}
