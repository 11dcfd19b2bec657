using ConsensusNode.Common.Plans;
using ConsensusNode.Core.Network;

namespace ConsensusNode.Hosting.Nodes;

/// <summary>Who a hosted node is and how it reaches its mesh: what a board is flashed with. A change takes a restart.</summary>
internal sealed record NodeAccess(string Mesh, string Node, IReadOnlyList<BrokerPlan> Brokers, Account? Account)
{
    public static NodeAccess Of(MeshPlan plan, NodePlan node, Secrets secrets)
    {
        IReadOnlyList<BrokerPlan> brokers = node.Brokers ?? plan.Brokers;
        ArgumentOutOfRangeException.ThrowIfZero(brokers.Count);
        return new(plan.Name, node.Name, brokers, secrets.ForNode(node.Name));
    }

    public NetworkSettings ToSettings() => new()
    {
        Mesh = Mesh,
        Node = Node,
        Brokers = [.. Brokers.Select(broker => new BrokerAddress { Host = broker.Url.Host, Port = BrokerUrl.Port(broker.Url) })],
        User = Account?.User,
        Password = Account?.Password,
        Chip = HostPorts.ChipName,
    };

    public bool Equals(NodeAccess? other) =>
        other is not null && (Mesh, Node, Account) == (other.Mesh, other.Node, other.Account)
        && Brokers.SequenceEqual(other.Brokers);

    public override int GetHashCode() => HashCode.Combine(Mesh, Node);
}
