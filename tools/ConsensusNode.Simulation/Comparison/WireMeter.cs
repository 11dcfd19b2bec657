using ConsensusNode.Core.Messages;
using ConsensusNode.Core.Network;
using ConsensusNode.Simulation.Engine;

namespace ConsensusNode.Simulation.Comparison;

/// <summary>Counts what passes between each machine and the broker: its messages, and the bytes of its MQTT packets.</summary>
/// <param name="echoes">Each node hears its own messages back, as ours do.</param>
internal sealed class WireMeter(Run run, bool echoes) : Observer
{
    /// <summary>A PINGREQ and its PINGRESP.</summary>
    private const int KeepAliveBytes = 4;

    private readonly Load[] _loads = new Load[run.Plan.Nodes.Count];
    private readonly double[] _lastSentSeconds = new double[run.Plan.Nodes.Count];
    private readonly int[] _topicBytes =
        [.. run.Plan.Nodes.Select(node => Topics.Of(run.Plan.Name, node.Name, Topics.State).Length)];

    private readonly int _stepMs = run.Plan.Nodes.Min(node => node.Config.TickMs);
    private long _endMs;

    /// <summary>By place in the plan, from the skip time on.</summary>
    public IReadOnlyList<Load> Loads => _loads;

    /// <summary>How long it has counted for.</summary>
    public double CountedMs => _endMs - StartMs;

    // The start of the first step that counts.
    private long StartMs => (long)Math.Ceiling(run.Skip.TotalMilliseconds / _stepMs) * _stepMs;

    /// <summary>A PUBLISH at QoS 0: its type, the length of the rest at seven bits a byte, and the topic's length.</summary>
    public static int PacketBytes(int topicBytes, int payloadBytes)
    {
        int rest = 2 + topicBytes + payloadBytes;
        return 1 + (rest < 1 << 7 ? 1 : rest < 1 << 14 ? 2 : 3) + rest;
    }

    public override long Sample(long timeMs, IReadOnlyList<SimulatedNode> nodes) => long.MaxValue;

    public override void Published(long timeMs, SimulatedNode node, byte[] message)
    {
        EndSilence(node.Index, timeMs);
        if (timeMs < StartMs)
        {
            return;
        }

        int bytes = PacketBytes(_topicBytes[node.Index], message.Length);
        double delivered = 1 - run.Loss;
        _loads[node.Index].Sent++;
        _loads[node.Index].Bytes += bytes + (echoes ? delivered * bytes : 0);
        foreach (SimulatedNode other in node.StateTopic.Subscribers)
        {
            if (other != node && other.Part == node.Part)
            {
                _loads[other.Index].Received += delivered;
                _loads[other.Index].Bytes += delivered * bytes;
            }
        }
    }

    public override void Finished(long timeMs, IReadOnlyList<SimulatedNode> nodes)
    {
        _endMs = timeMs + _stepMs;
        foreach (SimulatedNode node in nodes)
        {
            EndSilence(node.Index, _endMs);
        }
    }

    // A client pings each time that it has sent nothing for the keep-alive period.
    private void EndSilence(int machine, long timeMs)
    {
        double PingsBefore(long ms) =>
            Math.Max(0, Math.Ceiling((run.Seconds(ms) - _lastSentSeconds[machine]) / MqttSession.KeepAliveSeconds) - 1);

        _loads[machine].Bytes += KeepAliveBytes * Math.Max(0, PingsBefore(timeMs) - PingsBefore(StartMs));
        _lastSentSeconds[machine] = run.Seconds(timeMs);
    }

    /// <param name="Received">From other machines. Where messages are lost, it is the number to be expected.</param>
    /// <param name="Bytes">Both ways, with echoes and keep-alives.</param>
    internal record struct Load(double Sent, double Received, double Bytes)
    {
        public readonly double Messages => Sent + Received;
    }
}
