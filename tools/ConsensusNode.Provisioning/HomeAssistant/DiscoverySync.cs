using ConsensusNode.Common.Plans;
using ConsensusNode.Provisioning.Operating;

namespace ConsensusNode.Provisioning.HomeAssistant;

/// <summary>Brings the discovery messages that the brokers retain for a mesh into line with its plan.</summary>
/// <param name="announce">False withdraws them all.</param>
internal sealed class DiscoverySync(MeshPlan plan, string prefix, bool announce)
{
    private readonly string _filter = Discovery.Filter(prefix, plan.Name);
    private Dictionary<string, byte[]> _wanted = announce ? Discovery.Messages(plan, prefix) : [];

    public async Task<DiscoveryChange> CompareAsync(MeshConnection mesh, CancellationToken cancel)
    {
        await mesh.EachAsync(broker => broker.FollowAsync([_filter], cancel));

        // Making them diagnostics would take a mesh's estimates off the dashboards that already show them.
        if (announce && mesh.Brokers.Any(broker => broker.Matching(_filter).Values.Any(Discovery.IsProminentEstimate)))
        {
            _wanted = Discovery.Messages(plan, prefix, prominentEstimates: true);
        }

        int unchanged = _wanted.Count(message => mesh.Brokers.All(broker => broker.Holds(message.Key, message.Value)));
        return new DiscoveryChange(_wanted.Count - unchanged, mesh.Brokers.SelectMany(Unwanted).Distinct().Count(), unchanged);
    }

    public Task ApplyAsync(BrokerCopy broker, CancellationToken cancel) => broker.EnsureAsync(
        [
            .. Unwanted(broker).Select(topic => (topic, Array.Empty<byte>())),
            .. _wanted.Select(message => (message.Key, message.Value)),
        ],
        cancel);

    private IEnumerable<string> Unwanted(BrokerCopy broker) => broker.Matching(_filter).Keys.Except(_wanted.Keys);
}
