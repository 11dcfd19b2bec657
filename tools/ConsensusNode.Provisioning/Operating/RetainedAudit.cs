using ConsensusNode.Common;
using ConsensusNode.Common.Observation;
using ConsensusNode.Common.Plans;
using ConsensusNode.Core.Messages;
using ConsensusNode.Provisioning.HomeAssistant;

namespace ConsensusNode.Provisioning.Operating;

/// <summary>
/// Finds what each broker should retain and does not. Nodes run on from their own copies, so nothing shows the loss until a
/// board is replaced or Home Assistant restarts.
/// </summary>
internal sealed class RetainedAudit(MeshPlan plan, MeshConnection mesh)
{
    // The prefix that `provision` was given is not recorded, so any of one or two levels is looked under.
    private readonly string[] _discovery = [Discovery.Filter("+", plan.Name), Discovery.Filter("+/+", plan.Name)];
    private bool _seesDiscovery;

    public async Task ReadDiscoveryAsync(CancellationToken cancel)
    {
        try
        {
            await mesh.EachAsync(broker => broker.FollowAsync(_discovery, cancel));
            _seesDiscovery = true;
        }
        catch (JobFailedException)
        {
            // A broker whose ACL leaves out Home Assistant's topics still runs the mesh.
        }
    }

    public IEnumerable<Finding> Check(MeshSnapshot snapshot)
    {
        List<string> running = [.. snapshot.Nodes.Where(node => node is { IsRunning: true, Plan: not null }).Select(n => n.Name)];
        foreach (BrokerCopy broker in mesh.Brokers)
        {
            string url = BrokerUrl.Format(broker.Client.Broker.Url);
            List<string> lost = running.FindAll(node => broker.PayloadOf(Topics.Of(plan.Name, node, Topics.Config)) is null);
            bool lacksDiscovery = _seesDiscovery && _discovery.All(filter => broker.Matching(filter).Count == 0);
            if (lost.Count > 0)
            {
                yield return new Finding(
                    true,
                    $"the broker at {url} has lost the configuration of {Wording.List(lost)}"
                    + (lacksDiscovery ? ", and Home Assistant's discovery messages" : "")
                    + ": run `consensus provision`, and turn on the broker's persistence");
            }
            else if (lacksDiscovery && running.Count > 0)
            {
                // It is no problem, since it is what --no-discovery asks for.
                yield return new Finding(
                    false,
                    $"the broker at {url} holds no discovery messages: run `consensus provision` if Home Assistant "
                    + "should show this mesh");
            }
        }
    }
}
