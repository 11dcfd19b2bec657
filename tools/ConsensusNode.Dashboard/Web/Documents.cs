using ConsensusNode.Common.Messages;
using ConsensusNode.Common.Observation;
using ConsensusNode.Dashboard.Live;

namespace ConsensusNode.Dashboard.Web;

/// <summary>The shape of the JSON about the live mesh. Others read it, so fields are only ever added.</summary>
internal static class Documents
{
    public static object Mesh(Frame frame, object? demo)
    {
        MeshSnapshot mesh = frame.Mesh;
        return new
        {
            V = Answers.Version,
            mesh.Name,
            frame.Time,
            frame.Connected,
            frame.Brokers,
            Healthy = frame.Connected && mesh.Healthy,
            mesh.Findings,
            Channels = mesh.Channels.Select(channel => new { channel.Name, channel.Unit, channel.Tolerance }),
            mesh.Summary,
            mesh.Parts,
            Nodes = mesh.Nodes.Select(node => new
            {
                node.Name,
                State = node.Condition,
                Planned = node.Plan is not null,
                node.Part,
                node.Plan?.Position,
                Reading = ByChannel(mesh, node.Reading),
                Estimate = ByChannel(mesh, node.Estimate),
                Fault = node.IsRunning ? node.State!.Fault : null,
                node.Standing,
                ReportedEstimate = Known(mesh, node.ReportedEstimate),
                Aside = Known(mesh, node.SetAside),
                node.Doubts,
                SourceAgeSeconds = Known(mesh, channel => node.SourceAge(channel)?.TotalSeconds),
                node.Direct,
                node.Events,
                node.LastHeard,
            }),
            mesh.Links,
            Outputs = OutputView.Of(mesh),
            Traffic = Traffic.Of(mesh.Nodes.Where(node => node.Part is not null), mesh.Time),
            mesh.Garbage,
            frame.Log,
            frame.History,
            Demo = demo,
        };
    }

    public static object Node(MeshSnapshot mesh, NodeView node)
    {
        NodeState? state = node.State;
        return new
        {
            V = Answers.Version,
            node.Name,
            State = node.Condition,
            Reading = ByChannel(mesh, node.Reading),
            Estimate = ByChannel(mesh, node.Estimate),
            Links = mesh.Links.Where(link => link.A == node.Name || link.B == node.Name).Select(link =>
            {
                string neighbour = link.A == node.Name ? link.B : link.A;
                LinkState? end = link.Up ? state?.Links.FirstOrDefault(own => own.Neighbour == neighbour) : null;
                return new { Neighbour = neighbour, link.Up, link.Planned, end?.Flow, end?.Gain };
            }),
            Sensor = state?.Sensor ?? node.Plan?.Config.Sensor.Kind.ToString().ToLowerInvariant(),
            node.Chip,
            node.Firmware,
            node.Direct,
            state?.IgnoredDatagrams,
            state?.Fault,
            state?.RssiDbm,
            state?.FreeBytes,
            UptimeSeconds = Traffic.Uptime(node, mesh.Time)?.TotalSeconds,
            RebootReason = state?.Reboot,
            node.LastHeard,
            HeartbeatSeconds = state?.Heartbeat.TotalSeconds,
            DelaySeconds = state?.Delay.TotalSeconds,
            state?.Slow,
            state?.Rejected,
            state?.Revision,
            PlannedRevision = node.Plan?.Config.Revision,
            Refusal = node.Acknowledgement?.Reason,
            Traffic = Traffic.Of([node], mesh.Time),
        };
    }

    private static Dictionary<string, double?> Known(MeshSnapshot mesh, Func<string, double?> value) =>
        ByChannel(mesh, value).Where(entry => entry.Value is not null).ToDictionary();

    private static Dictionary<string, double?> ByChannel(MeshSnapshot mesh, Func<string, double?> value) =>
        mesh.Channels.ToDictionary(channel => channel.Name, channel => value(channel.Name));
}
