using System.Net;
using ConsensusNode.Common;
using ConsensusNode.Common.Plans;

namespace ConsensusNode.Hosting;

public sealed record EmbeddedBrokerOptions
{
    public IPAddress Address { get; init; } = IPAddress.Loopback;

    /// <summary>Zero takes any free port.</summary>
    public int Port { get; init; }

    /// <summary>The broker's certificate, in PEM. With one, the port speaks only TLS.</summary>
    public string? CertificateFile { get; init; }

    /// <summary>The certificate's private key, in PEM; null if it is in the same file.</summary>
    public string? KeyFile { get; init; }

    /// <summary>With any account here, every client needs one.</summary>
    public Secrets Secrets { get; init; } = Secrets.None;

    /// <summary>The mesh whose <see cref="AccessRules"/> bind the accounts.</summary>
    public MeshPlan? Plan { get; init; }

    /// <summary>Permits an address other than loopback with no accounts.</summary>
    public bool AllowAnonymous { get; init; }

    /// <summary>The file that keeps retained messages across a restart or a kill; null keeps them in memory only.</summary>
    public string? RetainedFile { get; init; }

    /// <summary>Told of each connection and each refusal.</summary>
    public Action<string>? Log { get; init; }

    /// <summary>False leaves only the refusals in the log.</summary>
    internal bool LogsConnections { get; init; } = true;

    /// <summary>Refuses what would be unsafe, before any socket is opened.</summary>
    internal void Check()
    {
        if (Port is < 0 or > IPEndPoint.MaxPort)
        {
            throw new BadInputException($"{Port} is not a port: use 1 to {IPEndPoint.MaxPort}, or 0 for any free one.");
        }

        if (!IPAddress.IsLoopback(Address) && Secrets.IsEmpty && !AllowAnonymous)
        {
            throw new BadInputException(
                $"On {Address}, with no passwords, anyone on the network could reconfigure the mesh. Give a mesh file that has a "
                + $"secrets file, or set {Secrets.UserVariable} and {Secrets.PasswordVariable}, or add --allow-anonymous.");
        }

        if (!IPAddress.IsLoopback(Address) && !AllowAnonymous
            && Secrets.Nodes.Values.Concat(Secrets.Others.Values).Append(Secrets.Operator)
                .FirstOrDefault(a => a?.Password == "") is { } open)
        {
            throw new BadInputException(
                $"The user '{open.User}' has an empty password, so the broker will not listen on {Address}.");
        }

        if (KeyFile is not null && CertificateFile is null)
        {
            throw new BadInputException("A key needs its certificate: add --cert.");
        }

        if (Plan is null && Secrets.Nodes.Count + Secrets.Others.Count > 0)
        {
            throw new BadInputException(
                "The secrets file has accounts for a mesh: give the mesh file too, so that their rules are known.");
        }
    }
}
