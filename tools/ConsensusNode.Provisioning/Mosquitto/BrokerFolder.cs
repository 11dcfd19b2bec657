using System.Text;
using ConsensusNode.Common;
using ConsensusNode.Common.Plans;
using ConsensusNode.Core.Messages;
using ConsensusNode.Hosting;

namespace ConsensusNode.Provisioning.Mosquitto;

/// <summary>The files of one Mosquitto: its configuration, passwords and ACL.</summary>
internal sealed class BrokerFolder(MeshPlan plan, BrokerPlan broker, MosquittoOptions options)
{
    private const string Header = "# Written by `consensus broker mosquitto`, which replaces this file.";
    private const string Configuration = "mosquitto.conf";
    private const string Passwords = "passwords";
    private const string Acl = "acl";
    private const string Certificate = "server.crt";
    private const string Key = "server.key";
    private const string FirstBrokersAuthority = "bridge-ca.crt";

    public BrokerPlan Broker => broker;

    public string ConfigurationFile => PathOf(Configuration);

    private string Folder { get; } = Path.GetFullPath(Path.Combine(options.Folder, plan.Brokers.Count > 1 ? broker.Label() : ""));

    public void RefuseForeignFiles()
    {
        foreach (string path in new[] { Configuration, Passwords, Acl }.Select(PathOf).Where(File.Exists))
        {
            if (File.ReadLines(path).FirstOrDefault() != HeaderOf(Path.GetFileName(path)))
            {
                throw new BadInputException(
                    $"{path} was not written by this command for this mesh, and is left alone. Give another --out.");
            }
        }
    }

    /// <param name="authority">Null where the user has a certificate, or no broker needs one.</param>
    public void Write(MeshAccounts accounts, PrivateAuthority? authority)
    {
        Directory.CreateDirectory(Folder);
        if (broker.UsesTls())
        {
            authority?.Issue(broker.Url.IdnHost, PathOf(Certificate), PathOf(Key));
        }

        List<Grant> grants = new AccessList(plan, accounts).For(broker);
        Dictionary<string, string> hashes = StoredHashes();
        Write(Passwords, grants.Select(g =>
            $"{g.Account.User}:{PasswordHash.Of(g.Account.Password, hashes.GetValueOrDefault(g.Account.User))}"));
        Write(Acl, grants.SelectMany(g => g.Rules.Select(rule => $"topic {rule}").Prepend($"\nuser {g.Account.User}")));
        IEnumerable<string> bridge = broker == plan.Brokers[0] ? [] : Bridge(accounts.BridgeOf(broker), authority);
        Write(Configuration, [.. Standalone(), .. Listener(), .. Tls(), .. bridge]);
    }

    // An installed Mosquitto has these in its main file, and refuses to see them twice.
    private string[] Standalone() => options.InstallFolder is not null ? [] :
    [
        "",
        "# Started by root, Mosquitto becomes this user, who alone can read the files here.",
        $"user {Environment.UserName}",
        $"persistence_location {Folder}{Path.DirectorySeparatorChar}",
    ];

    private IEnumerable<string> Listener() =>
    [
        "",
        "# The nodes' configurations are retained messages: keep them through a restart or a power cut.",
        "persistence true",
        "autosave_interval 60",
        "",
        "# Messages are small and waited for; a new subscriber is sent the whole mesh's at once.",
        "set_tcp_nodelay true",
        $"max_queued_messages {1000 + (16 * plan.Nodes.Count)}",
        "",
        "# A larger message ends its sender's connection, and reaches no node.",
        $"max_packet_size {MessageLimit.MaxBytes}",
        "",
        "allow_anonymous false",
        $"password_file {Installed(Passwords)}",
        $"acl_file {Installed(Acl)}",
        "",
        "# Otherwise what a bridge or a removed account left retained would be hidden from subscribers.",
        "check_retain_source false",
        "",
        broker.Url.IsLoopback ? $"listener {broker.Url.Port} {broker.Url.IdnHost}" : $"listener {broker.Url.Port}",
    ];

    private string[] Tls() => broker.UsesTls()
        ? [$"certfile {options.CertificateFile ?? Installed(Certificate)}", $"keyfile {options.KeyFile ?? Installed(Key)}"]
        : [];

    private IEnumerable<string> Bridge(Account account, PrivateAuthority? authority)
    {
        BrokerPlan first = plan.Brokers[0];
        return
        [
            "",
            "# The first broker's ACL decides which way each node's messages cross. Configurations never do.",
            $"connection {plan.Name}-{broker.Label()}",
            $"address {first.Url.IdnHost}:{first.Url.Port}",
            $"remote_clientid {account.User}",
            $"remote_username {account.User}",
            $"remote_password {account.Password}",
            .. first.UsesTls() ? new[] { Trust(first, authority) } : [],
            "cleansession true",
            "notifications false",
            "keepalive_interval 10",
            "restart_timeout 2",
            .. new[] { Topics.Status, Topics.State, Topics.Ack }
                .Select(leaf => $"topic {Topics.Of(plan.Name, "+", leaf)} both 0"),
        ];
    }

    private string Trust(BrokerPlan first, PrivateAuthority? authority)
    {
        if (authority is null && first.CaFile is null)
        {
            return "bridge_capath /etc/ssl/certs";
        }

        string certificates = authority?.Certificate ?? BrokerTrust.ReadAuthority(first.CaFile!).ExportCertificatePems();
        File.WriteAllText(PathOf(FirstBrokersAuthority), certificates);
        return $"bridge_cafile {Installed(FirstBrokersAuthority)}";
    }

    private Dictionary<string, string> StoredHashes() => (File.Exists(PathOf(Passwords)) ? File.ReadLines(PathOf(Passwords)) : [])
        .Select(line => line.Split(':', 2))
        .Where(parts => parts.Length == 2)
        .DistinctBy(parts => parts[0])
        .ToDictionary(parts => parts[0], parts => parts[1]);

    private void Write(string name, IEnumerable<string> lines)
    {
        string local = PathOf(name + ".local");
        string[] all =
            [HeaderOf(name), .. lines, .. File.Exists(local) ? File.ReadLines(local).Prepend($"# From {name}.local") : [], ""];
        PrivateFile.Replace(PathOf(name), Encoding.UTF8.GetBytes(string.Join('\n', all)));
    }

    private string HeaderOf(string name) => $"{Header} It is for the mesh {plan.Name}. Put your own lines in {name}.local.";

    private string PathOf(string name) => Path.Combine(Folder, name);

    private string Installed(string name) =>
        options.InstallFolder is { } folder ? $"{folder.TrimEnd('/', '\\')}/{name}" : PathOf(name);
}
