using System.Security.Cryptography;
using ConsensusNode.Common;
using ConsensusNode.Common.Plans;
using ConsensusNode.Hosting;

namespace ConsensusNode.Provisioning.Mosquitto;

/// <summary>The accounts that a mesh needs: the operator, a viewer, each node and each bridge.</summary>
internal sealed class MeshAccounts
{
    private const string ViewerKey = "viewer";
    private const string BridgePrefix = "bridge-";
    private const int PasswordLength = 24;
    private const string PasswordCharacters = "abcdefghijkmnopqrstuvwxyzABCDEFGHJKLMNPQRSTUVWXYZ23456789";

    /// <summary>Keeps every stored account, even a removed node's: its board works again if the node is put back.</summary>
    public MeshAccounts(MeshPlan plan, Secrets stored)
    {
        string[] otherKeys = [ViewerKey, .. plan.Brokers.Skip(1).Select(BridgeKey)];
        Secrets = stored with
        {
            Operator = stored.Operator ?? Create($"{plan.Name}-operator"),
            Nodes = Completed(stored.Nodes, plan.Nodes.Select(node => node.Name), $"{plan.Name}."),
            Others = Completed(stored.Others, otherKeys, $"{plan.Name}-"),
        };
        Check([Operator, .. Secrets.Others.Values, .. plan.Nodes.Select(Of)]);
    }

    public Secrets Secrets { get; }

    /// <summary>How many accounts are new.</summary>
    public int Created { get; private set; }

    public Account Operator => Secrets.Operator!;

    /// <summary>The viewer, and any account that the user has added for another program.</summary>
    public IEnumerable<Account> Programs =>
        Secrets.Others.Where(other => !other.Key.StartsWith(BridgePrefix, StringComparison.Ordinal)).Select(other => other.Value);

    /// <summary>Adds to a secrets file the accounts that it lacks.</summary>
    public static MeshAccounts Complete(MeshPlan plan, string secretsPath)
    {
        var accounts = new MeshAccounts(plan, File.Exists(secretsPath) ? Secrets.Read(secretsPath) : Secrets.None);
        if (accounts.Created > 0)
        {
            accounts.Secrets.Save(secretsPath);
        }

        return accounts;
    }

    public Account Of(NodePlan node) => Secrets.Nodes[node.Name];

    /// <summary>The account with which this broker's bridge logs in to the first broker.</summary>
    public Account BridgeOf(BrokerPlan broker) => Secrets.Others[BridgeKey(broker)];

    private static string BridgeKey(BrokerPlan broker) => BridgePrefix + broker.Label();

    private static void Check(Account[] accounts)
    {
        if (accounts.FirstOrDefault(account => account.User.Any(c => c is ':' or '#' or '+' or <= ' ')) is { } odd)
        {
            throw new BadInputException(
                $"Mosquitto cannot have the user '{odd.User}' of the secrets file: leave out spaces, ':', '#' and '+'.");
        }

        if (accounts.FirstOrDefault(account => account.Password.Length == 0 || account.Password.Any(char.IsControl)) is { } open)
        {
            throw new BadInputException(
                $"The password of '{open.User}' in the secrets file is empty or holds a control character.");
        }

        if (accounts.GroupBy(account => account.User).FirstOrDefault(users => users.Count() > 1) is { } shared)
        {
            throw new BadInputException(
                $"The secrets file gives the user '{shared.Key}' to more than one account, "
                + "so their rights could not be kept apart.");
        }
    }

    private Dictionary<string, Account> Completed(
        IReadOnlyDictionary<string, Account> stored, IEnumerable<string> keys, string userPrefix) =>
        stored.Concat(keys.Except(stored.Keys).Select(key => KeyValuePair.Create(key, Create(userPrefix + key)))).ToDictionary();

    private Account Create(string user)
    {
        Created++;
        return new Account(user, RandomNumberGenerator.GetString(PasswordCharacters, PasswordLength));
    }
}
