using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using ConsensusNode.Common.Plans;

namespace ConsensusNode.Cli.Up;

/// <summary>A broker of the mesh that this computer could run, and the address to listen on for it.</summary>
internal sealed record LocalBroker(BrokerPlan Plan, IPAddress Address)
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(3);

    /// <summary>
    /// The first broker whose address is this computer's. Null if there is none, or if any of the mesh's brokers answers:
    /// another beside it, with no bridge between them, would split the mesh.
    /// </summary>
    public static async Task<LocalBroker?> FindWantedAsync(MeshPlan plan, CancellationToken cancel)
    {
        LocalBroker?[] local = await Task.WhenAll(plan.Brokers.Select(broker => FindAsync(broker, cancel)));
        LocalBroker? first = local.FirstOrDefault(broker => broker is not null);
        bool wanted = first is not null
            && !(await Task.WhenAll(plan.Brokers.Select(broker => AnswersAsync(broker.Url, cancel)))).Contains(true);
        cancel.ThrowIfCancellationRequested();
        return wanted ? first : null;
    }

    private static async Task<LocalBroker?> FindAsync(BrokerPlan broker, CancellationToken cancel)
    {
        if (IPAddress.TryParse(broker.Url.IdnHost, out IPAddress? address))
        {
            return IsHere(address) ? new LocalBroker(broker, address) : null;
        }

        if (broker.Url.IsLoopback)
        {
            return new LocalBroker(broker, IPAddress.Loopback);
        }

        try
        {
            // A computer's own name often means loopback to itself, and its address on the network to everyone else.
            IPAddress[] addresses = await Dns.GetHostAddressesAsync(broker.Url.IdnHost, cancel);
            return addresses.Any(IsHere) ? new LocalBroker(broker, IPAddress.Any) : null;
        }
        catch (SocketException)
        {
            return null;
        }
    }

    private static bool IsHere(IPAddress address) =>
        IPAddress.IsLoopback(address)
        || NetworkInterface.GetAllNetworkInterfaces()
            .SelectMany(network => network.GetIPProperties().UnicastAddresses)
            .Any(own => own.Address.Equals(address));

    private static async Task<bool> AnswersAsync(Uri url, CancellationToken cancel)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        deadline.CancelAfter(Patience);
        using var probe = new TcpClient();
        try
        {
            await probe.ConnectAsync(url.IdnHost, BrokerUrl.Port(url), deadline.Token);
            return true;
        }
        catch (Exception error) when (error is SocketException or OperationCanceledException)
        {
            return false;
        }
    }
}
