using System.Net;
using ConsensusNode.Core.Direct;

namespace ConsensusNode.Hosting.Direct;

/// <summary>
/// Hears broadcasts for the nodes of one process, on a port that it shares with other processes. It has a socket only while
/// some node listens. Thread-safe.
/// </summary>
/// <param name="loopbackOnly">Nothing from beyond this computer is heard.</param>
internal sealed class BroadcastListener(bool loopbackOnly)
{
    private readonly Lock _gate = new();
    private readonly Dictionary<(long Mesh, long Node), Action<Arrival>> _listeners = [];
    private UdpSocket? _socket;

    /// <summary>May be repeated, and then makes the socket again if there is need.</summary>
    public void Join(string mesh, string node, Action<Arrival> received)
    {
        lock (_gate)
        {
            _listeners[(Datagram.Id(mesh), Datagram.Id(node))] = received;
            if (_socket is null or { Listening.IsCompleted: true })
            {
                // Only Linux lets a socket be bound to a broadcast address, and only Linux needs it.
                IPAddress address = !loopbackOnly ? IPAddress.Any
                    : OperatingSystem.IsLinux() ? LocalAddress.Loopback.Broadcast
                    : IPAddress.Loopback;
                _socket?.Dispose();
                _socket = UdpSocket.Bind(address, Datagram.Port, Route);
            }
        }
    }

    public void Leave(string mesh, string node)
    {
        lock (_gate)
        {
            if (_listeners.Remove((Datagram.Id(mesh), Datagram.Id(node))) && _listeners.Count == 0)
            {
                _socket?.Dispose();
                _socket = null;
            }
        }
    }

    // A broadcast names the one node that it seeks. Whatever is not of this mesh goes to one node, which counts it.
    private ValueTask Route(Arrival arrival)
    {
        byte[] datagram = arrival.Datagram;
        (long Mesh, long Node) sought = datagram.Length < Datagram.HeaderBytes
            ? default
            : (Datagram.Get(datagram, Datagram.MeshAt), Datagram.Get(datagram, Datagram.RecipientAt));
        lock (_gate)
        {
            ((long ownMesh, _), Action<Arrival>? first) = _listeners.FirstOrDefault();
            (_listeners.GetValueOrDefault(sought) ?? (sought.Mesh == ownMesh ? null : first))?.Invoke(arrival);
        }

        return ValueTask.CompletedTask;
    }
}
