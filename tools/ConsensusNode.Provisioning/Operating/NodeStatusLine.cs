using ConsensusNode.Common.Messages;
using ConsensusNode.Common.Observation;
using ConsensusNode.Common.Plans;

namespace ConsensusNode.Provisioning.Operating;

/// <summary>One node, in `status`. What it last said of itself is null, or empty, unless it is running.</summary>
/// <param name="liveLinks">Those that both ends report as up.</param>
internal sealed class NodeStatusLine(NodeView node, IReadOnlyList<ChannelPlan> channels, int liveLinks)
{
    private readonly NodeState? _state = node.IsRunning ? node.State : null;

    public string Name => node.Name;

    public NodeCondition State => node.Condition;

    /// <summary>False for a node that is on the broker but not in the mesh file.</summary>
    public bool Planned => node.Plan is not null;

    public IReadOnlyDictionary<string, double?> Reading => ByChannel(node.Reading);

    /// <summary>Null unless it is current.</summary>
    public IReadOnlyDictionary<string, double?> Estimate => ByChannel(node.Estimate);

    /// <summary>As the node gives it, whatever its <see cref="Standing"/>.</summary>
    public IReadOnlyDictionary<string, double?> ReportedEstimate => ByChannel(node.ReportedEstimate);

    public EstimateStanding Standing => node.Standing;

    public IReadOnlyDictionary<string, double?> SetAside => ByChannel(node.SetAside);

    public IReadOnlyDictionary<string, ReadingDoubt> Doubts => node.Doubts;

    /// <summary>Of a file's or a topic's value, as of the node's last message.</summary>
    public IReadOnlyDictionary<string, double?> AgeSeconds => ByChannel(channel => node.SourceAge(channel)?.TotalSeconds);

    public IReadOnlyDictionary<string, bool> Outputs => node.Outputs;

    public int LiveLinks => liveLinks;

    public int PlannedLinks => node.Plan?.Config.Links.Length ?? 0;

    public int? Revision => _state?.Revision;

    public int? PlannedRevision => node.Plan?.Config.Revision;

    /// <summary>As of its last message, which may be a heartbeat old.</summary>
    public double? UptimeSeconds => _state?.Uptime.TotalSeconds;

    public string? Sensor => _state?.Sensor;

    /// <summary>The sensor's.</summary>
    public string? Fault => node.SensorFault;

    public string? OutputFault => node.OutputFault;

    public string? Refusal => Revision == PlannedRevision ? null : node.Acknowledgement?.Reason;

    public bool Slow => _state?.Slow ?? false;

    /// <summary>The network's delay, as the node measures it.</summary>
    public double? DelaySeconds => _state?.Delay.TotalSeconds;

    /// <summary>Known even of a node that has stopped, as is <see cref="Firmware"/>.</summary>
    public string? Chip => node.Chip;

    public string? Firmware => node.Firmware;

    public DirectState Direct => node.Direct;

    public long IgnoredDatagrams => _state?.IgnoredDatagrams ?? 0;

    /// <summary>The mesh file's keys that its firmware is too old to know.</summary>
    public IReadOnlyList<string> IgnoredSettings => node.IgnoredSettings;

    public bool Twin => node.HasTwin;

    public bool NotStored => node.HasNotStored;

    private Dictionary<string, double?> ByChannel(Func<string, double?> value) =>
        channels.ToDictionary(channel => channel.Name, channel => value(channel.Name));
}
