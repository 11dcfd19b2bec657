using ConsensusNode.Common;
using ConsensusNode.Common.Plans;
using ConsensusNode.Core.Messages;

namespace ConsensusNode.Hosting.Demo;

/// <summary>
/// A visitor's hands on the demo. They act on power, sensors and what a node hears, and never on its estimator.
/// </summary>
/// <param name="broker">Null where the broker is not the demo's own.</param>
internal sealed class DemoControls(MeshPlan plan, HostedMesh mesh, DemoSensors sensors, DemoBroker? broker = null)
    : IDemoControls, IDemoBroker
{
    private readonly Lock _gate = new();
    private readonly HashSet<string> _nodes = [.. plan.Nodes.Select(node => node.Name)];
    private readonly HashSet<DemoLink> _links = [.. plan.Links.Select(link => new DemoLink(link.A, link.B))];
    private readonly HashSet<DemoLink> _cut = [];
    private readonly SortedSet<string> _off = new(StringComparer.Ordinal);
    private volatile bool _hasStoppedBroker;

    public event Action<BrokerMessage>? Overheard;

    public bool CanStopBroker => broker is not null;

    public bool IsBrokerStopped => broker is { IsStopped: true };

    public DemoState State
    {
        get
        {
            lock (_gate)
            {
                (IReadOnlyList<string> broken, IReadOnlyList<string> warm) = sensors.State;
                return new DemoState([.. _cut], [.. _off], broken, warm);
            }
        }
    }

    public IReadOnlyList<DemoLink> SplittingLinks { get; } = Halves.LinksBetween(plan);

    public void SetLinkCut(string a, string b, bool cut)
    {
        DemoLink link = string.CompareOrdinal(a, b) < 0 ? new(a, b) : new(b, a);
        if (!_links.Contains(link))
        {
            throw new BadInputException($"The demo has no link between '{a}' and '{b}'.");
        }

        lock (_gate)
        {
            if (cut && _cut.Add(link))
            {
                mesh[a].SetHeard(b, false);
                mesh[b].SetHeard(a, false);
            }
            else if (!cut && _cut.Remove(link))
            {
                mesh[a].SetHeard(b, true);
                mesh[b].SetHeard(a, true);
            }
        }
    }

    public void SetNodeOff(string node, bool off)
    {
        lock (_gate)
        {
            if (off && _off.Add(Known(node)))
            {
                (byte[]? will, bool wasConnected) = (mesh[node].Will, mesh[node].Broker is not null);
                mesh[node].PowerOff();
                if (will is not null && (IsBrokerStopped || !wasConnected))
                {
                    Overhear(node, Topics.Status, will);
                }
            }
            else if (!off && _off.Remove(Known(node)))
            {
                mesh[node].PowerOn();
            }
        }
    }

    public void SetSensorBroken(string node, bool broken) => sensors.SetBroken(Known(node), broken);

    public void SetSensorWarm(string node, bool warm) => sensors.SetWarm(Known(node), warm);

    public void SetBrokerStopped(bool stopped)
    {
        (broker ?? throw new BadInputException("The demo can stop only its own broker: leave out --broker.")).SetStopped(stopped);
        _hasStoppedBroker |= stopped;
    }

    /// <summary>
    /// Passes on what a node would have published, had it a broker. Nodes that are first connecting have none either, but
    /// what they write then would only make them look lost.
    /// </summary>
    public void Overhear(string node, string leaf, byte[] payload)
    {
        if (_hasStoppedBroker)
        {
            Overheard?.Invoke(new BrokerMessage(Topics.Of(plan.Name, node, leaf), payload, Retained: false));
        }
    }

    public void Reset()
    {
        broker?.SetStopped(false);
        DemoState state = State;
        state.CutLinks.ToList().ForEach(link => SetLinkCut(link.A, link.B, cut: false));
        state.OffNodes.ToList().ForEach(node => SetNodeOff(node, off: false));
        state.BrokenSensors.ToList().ForEach(node => SetSensorBroken(node, broken: false));
        state.WarmSensors.ToList().ForEach(node => SetSensorWarm(node, warm: false));
    }

    private string Known(string node) =>
        _nodes.Contains(node) ? node : throw new BadInputException($"The demo has no node called '{node}'.");
}
