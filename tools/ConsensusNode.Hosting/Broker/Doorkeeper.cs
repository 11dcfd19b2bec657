using System.Collections;
using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text;
using ConsensusNode.Common.Plans;
using ConsensusNode.Core.Messages;
using MQTTnet;
using MQTTnet.Protocol;
using MQTTnet.Server;

namespace ConsensusNode.Hosting;

/// <summary>
/// Enforces passwords and <see cref="AccessRules"/> on the embedded broker. As in Mosquitto, any subscription is accepted,
/// and each message is checked as it is delivered.
/// </summary>
internal sealed class Doorkeeper
{
    private static readonly AccessRule[] Everything = [new("#", Read: true, Write: true)];

    private readonly ConcurrentDictionary<string, Login> _byClient = new();
    private readonly Action<string> _log;
    private volatile Dictionary<string, Grant> _byUser;

    public Doorkeeper(Secrets secrets, MeshPlan? plan, Action<string> log) => (_byUser, _log) = (Grants(secrets, plan), log);

    /// <summary>The new rules bind the clients that are already connected, too.</summary>
    public void Update(Secrets secrets, MeshPlan plan) => _byUser = Grants(secrets, plan);

    public void Guard(MqttServer server)
    {
        server.ValidatingConnectionAsync += Admit;
        server.InterceptingPublishAsync += CheckWrite;
        server.InterceptingClientEnqueueAsync += CheckRead;
        server.InterceptingSubscriptionAsync += subscription =>
        {
            _byClient[subscription.ClientId] = LoginOf(subscription.SessionItems);
            return Task.CompletedTask;
        };
        server.SessionDeletedAsync += ended =>
        {
            _byClient.TryRemove(KeyValuePair.Create(ended.Id, LoginOf(ended.SessionItems)));
            return Task.CompletedTask;
        };
    }

    private static Login LoginOf(IDictionary sessionItems) => (Login)sessionItems[typeof(Login)]!;

    private static Dictionary<string, Grant> Grants(Secrets secrets, MeshPlan? plan)
    {
        List<Grant> grants = [];
        if (secrets.Operator is { } account)
        {
            // With no accounts for nodes, this one is shared by all, and there is nobody to keep apart.
            grants.Add(new Grant(account, plan is null || secrets.Nodes.Count == 0 ? Everything : AccessRules.ForOperator(plan)));
        }

        if (plan is not null)
        {
            Dictionary<string, NodePlan> planned = plan.Nodes.ToDictionary(node => node.Name);

            // A node that has left the mesh file may only hear that it is removed.
            grants.AddRange(secrets.Nodes.Select(node => new Grant(
                node.Value,
                planned.TryGetValue(node.Key, out NodePlan? known)
                    ? AccessRules.ForNode(plan.Name, known)
                    : [new AccessRule(Topics.Of(plan.Name, node.Key, Topics.Config), Read: true, Write: false)])));
            grants.AddRange(secrets.Others.Values.Select(other => new Grant(other, AccessRules.ForOthers(plan))));
        }

        return grants.GroupBy(grant => grant.Account.User).ToDictionary(
            user => user.Key, user => new Grant(user.First().Account, [.. user.SelectMany(grant => grant.Rules)]));
    }

    private Task Admit(ValidatingConnectionEventArgs connection)
    {
        if (_byUser.TryGetValue(connection.UserName ?? "", out Grant? grant) && grant.Accepts(connection.RawPassword))
        {
            connection.SessionItems[typeof(Login)] = new Login(grant.Account.User);
        }
        else
        {
            connection.ReasonCode = MqttConnectReasonCode.BadUserNameOrPassword;
            string cause = grant is null ? "no such user" : $"wrong password for '{grant.Account}'";
            _log($"refused {connection.RemoteEndPoint}: {cause}");
        }

        return Task.CompletedTask;
    }

    private Task CheckWrite(InterceptingPublishEventArgs publish)
    {
        // Going by the connection's user, not the session's: a client may take over a session that another user began.
        string topic = publish.ApplicationMessage.Topic;
        if (!_byUser.TryGetValue(publish.UserName ?? "", out Grant? grant) || !grant.Allows(topic, write: true))
        {
            publish.ProcessPublish = false;
            publish.Response.ReasonCode = MqttPubAckReasonCode.NotAuthorized;
            _log($"refused a message from '{publish.UserName}' on {topic}");
        }

        return Task.CompletedTask;
    }

    private Task CheckRead(InterceptingClientApplicationMessageEnqueueEventArgs delivery)
    {
        delivery.AcceptEnqueue =
            _byClient.TryGetValue(delivery.ReceiverClientId, out Login? login)
                && _byUser.TryGetValue(login.User, out Grant? grant)
                && grant.Allows(delivery.ApplicationMessage.Topic, write: false);
        return Task.CompletedTask;
    }

    // One for each session, and no record, so that the end of an old session cannot take its successor's rights with it.
    private sealed class Login(string user)
    {
        public string User => user;
    }

    private sealed class Grant(Account account, IReadOnlyList<AccessRule> rules)
    {
        public Account Account => account;

        public IReadOnlyList<AccessRule> Rules => rules;

        public bool Accepts(byte[]? password) => CryptographicOperations.FixedTimeEquals(
            SHA256.HashData(password ?? []), SHA256.HashData(Encoding.UTF8.GetBytes(account.Password)));

        public bool Allows(string topic, bool write) => rules.Any(rule =>
            (write ? rule.Write : rule.Read)
                && MqttTopicFilterComparer.Compare(topic, rule.Filter) == MqttTopicFilterCompareResult.IsMatch);
    }
}
