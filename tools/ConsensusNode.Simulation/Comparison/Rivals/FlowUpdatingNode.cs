using System.Text;
using ConsensusNode.Common;
using ConsensusNode.Common.Messages;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Simulation.Engine;

namespace ConsensusNode.Simulation.Comparison.Rivals;

/// <summary>
/// Flow Updating (Jesus, Baquero and Almeida), in its asynchronous form that averages with all neighbours at once. A node
/// holds its reading less its flows. In a round it averages that with its neighbours' estimates, sets each flow so that
/// the neighbour holds the average too, and publishes the average and the flows. A neighbour takes the negated flow as its own.
/// </summary>
internal sealed class FlowUpdatingNode : IMethod
{
    private readonly Dictionary<string, Neighbour> _neighbours = [];
    private readonly double[] _readings;
    private readonly double[] _estimates;
    private readonly long _onChangeUntilMs;
    private readonly Random _random;
    private NodeConfig _config;
    private long _roundMs;
    private long _restedMs;
    private bool _changed;

    /// <param name="onChangeUntilMs">
    /// There is a round on each heartbeat. Until this time there is also one whenever the node holds a tolerance more or less
    /// than it published.
    /// </param>
    public FlowUpdatingNode(NodeConfig config, int boot, long nowMs, long onChangeUntilMs)
    {
        (_config, _onChangeUntilMs, _random) = (config, onChangeUntilMs, new Random(boot));
        _readings = [.. config.Channels.Select(_ => double.NaN)];
        _estimates = [.. _readings];
        _roundMs = nowMs + (_random.Next(config.HeartbeatMs / config.TickMs) * config.TickMs);
    }

    public long Estimate(int channel) => FixedPoint.From(_estimates[channel]);

    public void SetReading(int channel, long value) => (_readings[channel], _changed) = (FixedPoint.ToDouble(value), true);

    public void Apply(NodeConfig config, long nowMs)
    {
        _config = config;
        _neighbours.Keys.Where(node => !IsLinked(node)).ToList().ForEach(Forget);
    }

    public void ReceiveStatus(string node, byte[] payload, long nowMs)
    {
        if (MessageReader.ReadStatus(payload) is not { Online: true })
        {
            Forget(node);
        }
    }

    public void ReceiveState(string node, byte[] payload, long nowMs)
    {
        if (!IsLinked(node) || payload.Length == 0)
        {
            Forget(node);
            return;
        }

        using var message = new BinaryReader(new MemoryStream(payload), Encoding.UTF8);
        double[] Numbers() => Array.ConvertAll(_readings, _ => message.ReadDouble());
        var neighbour = new Neighbour(Numbers(), new double[_readings.Length]);
        while (message.BaseStream.Position < payload.Length)
        {
            (string to, double[] flows) = (message.ReadString(), Numbers());
            neighbour = to == _config.Name ? neighbour with { Flows = Array.ConvertAll(flows, flow => -flow) } : neighbour;
        }

        (_neighbours[node], _changed) = (neighbour, true);
    }

    public byte[]? Tick(long nowMs)
    {
        if (nowMs < _roundMs && !(_changed && nowMs < _onChangeUntilMs && nowMs >= _restedMs && HasStrayed()))
        {
            return null;
        }

        // Messages that cross undo each other's work. So a node rests at random for about a round trip, and where only the
        // period is to be left, keeps a phase of its own.
        _restedMs = nowMs + _random.Next(1 + (2 * (_config.DelayMs + _config.TickMs)));
        bool keepsPhase = nowMs < _roundMs && _onChangeUntilMs != long.MaxValue;
        _roundMs = keepsPhase ? _roundMs : nowMs + _config.HeartbeatMs;
        for (int channel = 0; channel < _readings.Length; channel++)
        {
            Average(channel);
        }

        using var bytes = new MemoryStream();
        using var message = new BinaryWriter(bytes, Encoding.UTF8);
        Array.ForEach(_estimates, message.Write);
        foreach ((string node, Neighbour neighbour) in _neighbours)
        {
            message.Write(node);
            Array.ForEach(neighbour.Flows, message.Write);
        }

        return bytes.ToArray();
    }

    private bool IsLinked(string node) => Array.Exists(_config.Links, link => link.Neighbour == node);

    private void Forget(string node) => _changed |= _neighbours.Remove(node);

    private bool HasStrayed()
    {
        _changed = false;
        for (int channel = 0; channel < _readings.Length; channel++)
        {
            double held = Held(channel);
            double stray = double.IsNaN(_readings[channel]) ? held : held - _estimates[channel];
            double threshold = FixedPoint.ToDouble(_config.Channels[channel].Tolerance);
            foreach (Neighbour neighbour in _neighbours.Values)
            {
                // A neighbour that has not yet heard this node has sent it no flow, and differs only in its estimate.
                double other = neighbour.Estimates[channel];
                _changed |= neighbour.Flows[channel] == 0 && !double.IsNaN(other)
                    && !(Math.Abs(other - _estimates[channel]) < threshold);
            }

            _changed |= !(Math.Abs(stray) < threshold);
        }

        return _changed;
    }

    private double Held(int channel)
    {
        double held = double.IsNaN(_readings[channel]) ? 0 : _readings[channel];
        foreach (Neighbour neighbour in _neighbours.Values)
        {
            held -= neighbour.Flows[channel];
        }

        return held;
    }

    // A node without a reading takes no share, and so passes on all that it holds.
    private void Average(int channel)
    {
        Neighbour[] peers = [.. _neighbours.Values.Where(neighbour => !double.IsNaN(neighbour.Estimates[channel]))];
        int shares = peers.Length + (double.IsNaN(_readings[channel]) ? 0 : 1);
        double average = shares == 0 ? double.NaN : (Held(channel) + peers.Sum(peer => peer.Estimates[channel])) / shares;
        foreach (Neighbour peer in peers)
        {
            peer.Flows[channel] += average - peer.Estimates[channel];
            peer.Estimates[channel] = average;
        }

        _estimates[channel] = average;
    }

    /// <param name="Flows">From this node to the neighbour, by channel.</param>
    private sealed record Neighbour(double[] Estimates, double[] Flows);
}
