using System.Buffers.Binary;
using ConsensusNode.Core.Direct;

namespace ConsensusNode.Simulation.Engine;

/// <summary>
/// The network that carries datagrams. They meet the same weather as messages do, and may also overtake each other.
/// </summary>
internal sealed class VirtualLan(SimulatedNode[] nodes, Weather weather, Traffic traffic, Random random)
{
    // 10.0.0.1, and up from there.
    private const long FirstAddress = 0x0A00_0001;
    private const int PortBits = 16;

    // An access point holds a broadcast for its next beacons, and never sends it twice.
    private const double BroadcastLoss = 0.3;
    private const int LongestBroadcastWaitMs = 300;

    private const int MostWaiting = 64;
    private const int MostOverheard = 64;

    private readonly Socket?[] _sockets = new Socket?[nodes.Length];
    private readonly long[] _endpoints = [.. nodes.Select(node => Endpoint(FirstAddress + node.Index))];
    private readonly Dictionary<long, SimulatedNode> _holders = nodes.ToDictionary(node => Endpoint(FirstAddress + node.Index));
    private readonly List<byte[]>[] _overheard = [.. nodes.Select(_ => new List<byte[]>())];
    private long _spareEndpoint = Endpoint(FirstAddress + nodes.Length);

    /// <summary>The port of a node that has just booted.</summary>
    public IDatagramPort Attach(SimulatedNode node, WholeProgram program) =>
        _sockets[node.Index] = new Socket(this, node, program);

    public void Detach(SimulatedNode node) => _sockets[node.Index] = null;

    /// <summary>When the next datagram reaches a node; <see cref="long.MaxValue"/> if none is on its way.</summary>
    public long NextArrivalMs(SimulatedNode node) =>
        _sockets[node.Index] is { } socket && socket.Waiting.TryPeek(out _, out long arrivalMs) ? arrivalMs : long.MaxValue;

    /// <summary>Gives a node the address that another last gave up, so that a stale address reaches the wrong node.</summary>
    public void Readdress(SimulatedNode node)
    {
        (_endpoints[node.Index], _spareEndpoint) = (_spareEndpoint, _endpoints[node.Index]);
        _holders.Remove(_spareEndpoint);
        _holders[_endpoints[node.Index]] = node;
    }

    private static long Endpoint(long address) => (address << PortBits) + Datagram.Port;

    private void Send(SimulatedNode sender, long endpoint, byte[] datagram, long timeMs)
    {
        traffic.CountDatagram();
        if (endpoint == Datagram.Everyone)
        {
            long releasedMs = timeMs + random.Next(LongestBroadcastWaitMs);
            foreach (SimulatedNode receiver in nodes.Where(_ => !weather.Happens(BroadcastLoss)))
            {
                Carry(sender, receiver, datagram, releasedMs);
            }
        }
        else if (_holders.TryGetValue(endpoint, out SimulatedNode? receiver) && !weather.IsBlocked(sender, receiver))
        {
            Carry(sender, receiver, datagram, timeMs);
            Overhear(receiver, datagram, timeMs);
        }
    }

    private void Carry(SimulatedNode sender, SimulatedNode receiver, byte[] datagram, long timeMs)
    {
        if (!weather.IsBlocked(sender, receiver) && !weather.Happens(weather.Loss))
        {
            for (int copies = weather.Happens(weather.Duplicates) ? 2 : 1; copies > 0; copies--)
            {
                Deliver(receiver, _endpoints[sender.Index], datagram, timeMs);
            }
        }
    }

    private void Deliver(SimulatedNode receiver, long source, byte[] datagram, long timeMs)
    {
        if (_sockets[receiver.Index] is { IsOpen: true } socket
            && (socket.Waiting.Count < MostWaiting || timeMs >= receiver.FrozenUntilMs))
        {
            socket.Waiting.Enqueue((source, datagram), timeMs + weather.DrawDelayMs(receiver));
        }
    }

    // A stranger without the key keeps some of what each node is sent, and sends it again from an address of its own.
    private void Overhear(SimulatedNode receiver, byte[] datagram, long timeMs)
    {
        List<byte[]> kept = _overheard[receiver.Index];
        if (kept.Count < MostOverheard)
        {
            kept.Add(datagram);
        }
        else
        {
            kept[random.Next(MostOverheard)] = datagram;
        }

        if (weather.Happens(weather.Junk))
        {
            Deliver(receiver, Endpoint(FirstAddress - 1), Spoil(kept[random.Next(kept.Count)]), timeMs);
        }
    }

    private byte[] Spoil(byte[] genuine)
    {
        byte[] junk = [.. genuine];
        switch (random.Next(4))
        {
            case 0:
                junk[random.Next(junk.Length)] ^= (byte)(1 << random.Next(8));
                return junk;
            case 1:
                random.NextBytes(junk);
                return junk[..random.Next(junk.Length)];
            case 2:
                return [.. junk, .. new byte[Datagram.MaxBytes]];
            default:
                return junk;
        }
    }

    private sealed class Socket(VirtualLan lan, SimulatedNode node, WholeProgram program) : IDatagramPort
    {
        private const int HmacBytes = 32;
        private const ulong FnvBasis = 0xCBF2_9CE4_8422_2325;
        private const ulong FnvPrime = 0x100_0000_01B3;

        public bool IsOpen { get; private set; }

        public PriorityQueue<(long Source, byte[] Datagram), long> Waiting { get; } = new();

        public long Open()
        {
            IsOpen = true;
            return lan._endpoints[node.Index];
        }

        public void Close()
        {
            IsOpen = false;
            Waiting.Clear();
        }

        public void Send(long endpoint, byte[] datagram) => lan.Send(node, endpoint, datagram, program.TimeMs);

        public byte[]? Receive(out long endpoint)
        {
            endpoint = 0;
            if (lan.NextArrivalMs(node) > program.TimeMs)
            {
                return null;
            }

            (endpoint, byte[] datagram) = Waiting.Dequeue();
            return [.. datagram];
        }

        // FNV-1a stands in for HMAC-SHA256. It notices any changed byte, which is all that a simulated stranger can try.
        public byte[] Hmac(byte[] key, byte[] message)
        {
            byte[] tag = new byte[HmacBytes];
            BinaryPrimitives.WriteUInt64LittleEndian(tag, Mix(Mix(FnvBasis, key), message));
            return tag;
        }

        private static ulong Mix(ulong hash, byte[] bytes)
        {
            foreach (byte next in bytes)
            {
                hash = (hash ^ next) * FnvPrime;
            }

            return hash;
        }
    }
}
