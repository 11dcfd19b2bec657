using ConsensusNode.Common.Plans;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Numbers;
using ConsensusNode.Simulation.Engine;
using ConsensusNode.Simulation.Faults;

namespace ConsensusNode.Simulation.Comparison.Rivals;

/// <summary>One more machine on the broker, with no sensor. It hears every node, and publishes their mean on change.</summary>
/// <param name="startMs">It only listens until then.</param>
internal sealed class Hub(NodeConfig config, Fault[] splits, long startMs) : IMethod
{
    private readonly ChangeSender _sender = new(config);
    private readonly Averager _averager = new(config, splits);

    /// <summary>
    /// The same run with a hub, which comes after the nodes in the plan. Where taking away a link splits the mesh, the side
    /// that loses the hub has one of its own standing by.
    /// </summary>
    /// <param name="run">Its tolerances are how far a reading must move to be published.</param>
    /// <param name="meanShare">How far the mean must move, as a share of that.</param>
    public static Run In(Run run, double meanShare)
    {
        int nodes = run.Plan.Nodes.Count;
        Fault[] sides = Splits.Of(run);
        string[] hubs = [.. FreeNames(run.Plan).Take(1 + sides.Length)];
        Fault[] splits = [.. sides.Select((side, i) => side with { Nodes = [.. side.Nodes, hubs[i + 1]] })];
        long[] startsMs = [0, .. splits.Select(split => (long)split.At.TotalMilliseconds)];
        NodePlan[] machines = [.. hubs.Select(name => new NodePlan(Machine(run.Plan.Nodes[0].Config, name, meanShare)))];

        // What the broker has kept arrives a reading at a time, and the mean of the first few would be wrong.
        long listenMs = (long)(2 * run.Delay.TotalMilliseconds);
        return run with
        {
            Plan = run.Plan with { Nodes = [.. run.Plan.Nodes, .. machines] },
            Signals = config => hubs.Contains(config.Name) ? (_, _) => long.MaxValue : run.Signals(config),
            Hears = (one, other) => one.Index < nodes != other.Index < nodes,
            Faults = [.. run.Faults, .. splits],
            Method = (config, _, nowMs) => Array.IndexOf(hubs, config.Name) is >= 0 and int hub
                ? new Hub(config, splits, Math.Max(startsMs[hub], nowMs + listenMs))
                : new SpokeNode(config),
        };
    }

    // It is the nodes that must know the mean.
    public long Estimate(int channel) => Fixed.None;

    public void SetReading(int channel, long value)
    {
    }

    public void ReceiveState(string node, byte[] payload, long nowMs) => _averager.ReceiveState(node, payload);

    public void ReceiveStatus(string node, byte[] payload, long nowMs) => _averager.ReceiveStatus(node, payload);

    public void Connected(int session, long nowMs) => _sender.Reconnected();

    public byte[]? Tick(long nowMs)
    {
        _averager.Tick(nowMs);
        if (nowMs < startMs)
        {
            return null;
        }

        for (int channel = 0; channel < config.Channels.Length; channel++)
        {
            _sender.Set(channel, _averager.Mean(channel));
        }

        return _sender.Tick(nowMs);
    }

    private static IEnumerable<string> FreeNames(MeshPlan plan) =>
        Enumerable.Range(2, int.MaxValue - 1).Select(number => $"hub-{number}").Prepend("hub")
            .Except(plan.Nodes.Select(node => node.Name));

    private static NodeConfig Machine(NodeConfig node, string name, double meanShare) => new()
    {
        Name = name,
        TickMs = node.TickMs,
        DelayMs = node.DelayMs,
        HeartbeatMs = node.HeartbeatMs,
        Links = [],
        Channels =
        [
            .. node.Channels.Select(channel => new ChannelConfig
            {
                Name = channel.Name,
                Tolerance = Math.Max(ConfigRules.MinTolerance, (long)Math.Round(channel.Tolerance * meanShare)),
            }),
        ],
    };
}
