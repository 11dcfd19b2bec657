using System;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Json;
using ConsensusNode.Core.Mesh;
using ConsensusNode.Core.Messages;
using ConsensusNode.Core.Network;
using ConsensusNode.Core.Runtime;

namespace ConsensusNode.Core.Direct;

/// <summary>
/// Carries a link in datagrams for as long as either end misses the other's messages on its broker. There is one exchange:
/// a call, which is repeated until it is answered. It finds a neighbour, brings it the latest state message, and shows that
/// it is alive. The <see cref="MeshNode"/> sees each message once and in order, and never learns which way it came.
/// </summary>
internal sealed class DirectLinks
{
    /// <summary>Bounds the work of one poll, whatever floods in. It is three for each link that a node can have.</summary>
    public const int MaxDatagramsPerPoll = 24;

    /// <summary>A neighbour that leaves every call unanswered for this long, and four delays, is lost.</summary>
    public const int PatienceMs = 5000;

    private const int RepeatMs = 500;

    // One answer raises a path's delay to no more than double and this, so that one freeze does not pass for a slow network.
    private const int DelayStepMs = 1000;

    // A neighbour that has not been reached is called less and less often, and seldom while a broker works.
    private const int FirstSearchMs = 2000;
    private const int LongestSearchMs = 15_000;
    private const int LongestIdleSearchMs = 600_000;

    private const int UpkeepMs = 2000;

    // Long enough for the handshake that would excuse a doubtful datagram.
    private const int AuditMs = 10_000;
    private const int MaxStatusBytes = 256;

    /// <summary>Some link is going this way.</summary>
    public bool IsCarrying;

    private readonly MeshNode _node;
    private readonly Courier _courier;
    private readonly ILog _log;
    private readonly IRandom _random;
    private Peer[] _peers = new Peer[0];
    private bool _brokerWorks;
    private long _upkeepMs;
    private long _auditMs = Peer.Never;

    // The node's latest message, kept only while it may have to be sent again.
    private byte[] _state;

    public DirectLinks(MeshNode node, NetworkSettings settings, IDatagramPort port, ILog log, IRandom random)
    {
        _node = node;
        _courier = new Courier(settings, port, random);
        _log = log;
        _random = random;
        node.Telemetry.Direct = "ready";
        node.Reroute(node.Session);
    }

    /// <summary>Follows the node's configuration. A link that stays keeps its path.</summary>
    public void Configure(long nowMs)
    {
        LinkConfig[] links = _node.Config.Links;
        var peers = new Peer[links.Length];
        for (int i = 0; i < peers.Length; i++)
        {
            long id = Datagram.Id(links[i].Neighbour);
            foreach (Peer known in _peers)
            {
                peers[i] = known.Id == id ? known : peers[i];
            }

            if (peers[i] == null)
            {
                peers[i] = new Peer { Id = id, Barrier = _courier.Stamp };
                Hail(peers[i], nowMs);
            }
        }

        _peers = peers;
        _state = null;
    }

    public void Close()
    {
        _courier.Port.Close();
        _node.Telemetry.Endpoint = 0;
    }

    /// <param name="works">The node has a connection, and its own messages come back over it.</param>
    public void SetBroker(bool works, long nowMs)
    {
        if (works == _brokerWorks)
        {
            return;
        }

        // Whichever way messages go from now on, the last one may have been lost on the other.
        _brokerWorks = works;
        _node.Announce();
        for (int i = 0; i < _peers.Length && !works; i++)
        {
            _peers[i].IsMissed = true;
            _peers[i].BrokerSequence = Peer.Never;
            Hail(_peers[i], nowMs);
            if (!_peers[i].IsReached)
            {
                _node.Suspend(i, nowMs);
            }
        }
    }

    public void Poll(bool brokerWorks, long nowMs)
    {
        SetBroker(brokerWorks, nowMs);
        if (nowMs >= _upkeepMs)
        {
            KeepUp(nowMs);
        }

        for (int count = 0; count < MaxDatagramsPerPoll; count++)
        {
            byte[] datagram = _courier.Port.Receive(out long endpoint);
            if (datagram == null)
            {
                break;
            }

            Receive(datagram, endpoint, nowMs);
        }

        Peer[] peers = _peers;
        for (int i = 0; i < peers.Length; i++)
        {
            if (nowMs >= peers[i].CallMs)
            {
                Call(i, nowMs);
            }
        }
    }

    /// <summary>Sends a message that the node has just written to the neighbours that need it.</summary>
    public void Share(byte[] state, long nowMs)
    {
        _state = null;
        for (int i = 0; i < _peers.Length; i++)
        {
            if (_peers[i].IsCarrying)
            {
                _state = state;
                Hail(_peers[i], nowMs);
                Call(i, nowMs);
            }
        }
    }

    /// <summary>Notes a neighbour's state message from the broker. False if datagrams have overtaken it.</summary>
    public bool AdmitsState(int link, byte[] state, long nowMs)
    {
        Peer peer = _peers[link];
        long boot = StateExcerpt.Boot(state, out long sequence);
        if (boot == 0)
        {
            return true;
        }

        if (boot != peer.Boot && peer.Boot != 0 && peer.IsCarrying)
        {
            // Most likely the broker has kept this from before a power cut. If the neighbour has restarted, a call shows it.
            Hail(peer, nowMs);
            return false;
        }

        bool known = boot == peer.Boot && sequence <= peer.Sequence;

        // A broker that is slower than datagrams may never bring the newest message. It is enough that it keeps bringing more.
        if (_brokerWorks && (!known || sequence == peer.Sequence || sequence > peer.BrokerSequence))
        {
            HeardByBroker(peer, state, nowMs);
        }

        peer.BrokerSequence = sequence;
        return !known;
    }

    /// <summary>Notes a neighbour's status. False for a will that must wait, since it may speak only of a connection.</summary>
    public bool AdmitsStatus(int link, byte[] payload, long nowMs)
    {
        var status = new JsonReader(payload, MaxStatusBytes, StatusMessage.Version);
        if (status.Find(status.Root, "online", JsonKind.Boolean) is not { Number: 0 })
        {
            return true;
        }

        Peer peer = _peers[link];
        Miss(peer, nowMs);
        if (peer.IsReached)
        {
            peer.Will = payload;
            Hail(peer, nowMs);
        }

        return !peer.IsReached;
    }

    private void HeardByBroker(Peer peer, byte[] state, long nowMs)
    {
        bool wasMissed = peer.IsMissed;
        peer.IsMissed = false;
        long endpoint = peer.IsReached ? peer.Endpoint : StateExcerpt.Endpoint(state);
        if (endpoint == 0)
        {
            // It has no key, or older firmware.
            peer.CallMs = Peer.Never;
        }
        else if (wasMissed || endpoint != peer.Endpoint || (!peer.IsReached && peer.CallMs == Peer.Never))
        {
            peer.Endpoint = endpoint;
            Hail(peer, nowMs);
        }
    }

    private void Miss(Peer peer, long nowMs)
    {
        if (!peer.IsMissed)
        {
            peer.IsMissed = true;
            Hail(peer, nowMs);
            if (peer.IsReached)
            {
                _node.Announce();
            }
        }
    }

    // Plans a call, and awaits its answer. A search starts after a pause, in which a broker may make it needless, and which
    // differs between nodes, since all of them start together after a power cut.
    private void Hail(Peer peer, long nowMs)
    {
        peer.AwaitedStamp = _courier.Stamp + 1;
        long callMs = peer.IsReached ? nowMs : nowMs + (FirstSearchMs / 2) + _random.Below(FirstSearchMs);
        if (peer.CallMs == Peer.Never || !peer.IsReached)
        {
            peer.SilentSinceMs = nowMs;
        }

        peer.CallMs = callMs < peer.CallMs ? callMs : peer.CallMs;
    }

    private void Call(int link, long nowMs)
    {
        Peer peer = _peers[link];
        long silentMs = nowMs - peer.SilentSinceMs;

        // The node's own figure is the planned delay, or what it has measured on any path if that is well above it.
        int delayMs = _node.RoundMs - _node.Config.TickMs;
        delayMs = peer.DelayMs > delayMs ? peer.DelayMs : delayMs;
        if (peer.IsReached && silentMs >= PatienceMs + (4 * delayMs))
        {
            Lose(link, nowMs);
        }

        int spacingMs = RepeatMs + (delayMs / 2);
        if (!peer.IsReached)
        {
            int longestMs = _brokerWorks ? LongestIdleSearchMs : LongestSearchMs;
            spacingMs = silentMs < FirstSearchMs ? FirstSearchMs : silentMs > longestMs ? longestMs : (int)silentMs;
            spacingMs -= _random.Below(spacingMs / 2);
        }

        // A search takes turns: only a broadcast finds a new address, and only the old address gets through a router.
        bool searching = peer.IsMissed && (!peer.IsReached || silentMs >= FirstSearchMs + (4 * delayMs));
        peer.WasBroadcast = searching && (peer.Endpoint == 0 || !peer.WasBroadcast);
        peer.CallMs = nowMs + spacingMs;
        byte[] datagram = _state != null && peer.IsCarrying ? StateExcerpt.Cut(_state, link) : new byte[Datagram.HeaderBytes];
        _courier.Send(peer, Datagram.Call, datagram, peer.WasBroadcast ? Datagram.Everyone : peer.Endpoint, nowMs);
    }

    private void Lose(int link, long nowMs)
    {
        Peer peer = _peers[link];
        peer.IsReached = false;
        peer.MissesUs = false;
        if (peer.Will != null)
        {
            _node.ReceiveStatus(_node.Config.Links[link].Neighbour, peer.Will, nowMs);
            peer.Will = null;
        }

        if (peer.IsMissed)
        {
            _node.Suspend(link, nowMs);
        }
    }

    private void Receive(byte[] datagram, long endpoint, long nowMs)
    {
        int link = _courier.Authenticate(datagram, _peers);
        if (link < 0)
        {
            return;
        }

        Peer peer = _peers[link];
        long nonce = peer.Nonce;
        if (!_courier.Admit(peer, datagram, endpoint, nowMs))
        {
            _auditMs = _auditMs == Peer.Never ? nowMs + AuditMs : _auditMs;
            return;
        }

        // The way there works as well as the way back if this is a reply, has a new nonce, or echoes a recent call.
        int kind = datagram[Datagram.KindAt];
        bool wasCarrying = peer.IsCarrying && nonce == peer.Nonce;
        peer.MissesUs = datagram[Datagram.MissesAt] != 0;
        long echoedStamp = _courier.EchoedStamp(datagram);
        if (kind != Datagram.Call || nonce != peer.Nonce || (peer.IsReached && echoedStamp > peer.SilentSinceMs))
        {
            peer.IsReached = true;
            peer.SilentSinceMs = nowMs;
        }

        if (kind == Datagram.Answer)
        {
            HearAnswer(peer, echoedStamp, nowMs);
        }
        else if (kind == Datagram.Challenge || !peer.IsReached)
        {
            Hail(peer, nowMs);
            peer.CallMs = nowMs;
            peer.WasBroadcast = true;
        }

        if (kind == Datagram.Call)
        {
            _courier.Send(peer, Datagram.Answer, new byte[Datagram.HeaderBytes], endpoint, nowMs);
            HearState(link, datagram, nowMs);
        }

        if (peer.IsCarrying && !wasCarrying)
        {
            _node.Announce();
        }
    }

    private void HearAnswer(Peer peer, long echoedStamp, long nowMs)
    {
        if (echoedStamp >= peer.AwaitedStamp)
        {
            peer.CallMs = Peer.Never;
            peer.Will = null;
        }

        if (echoedStamp == 0)
        {
            return;
        }

        // A stamp is a time, so the answer gives the round trip. A message has half as far to go.
        long sampleMs = nowMs > echoedStamp ? (nowMs - echoedStamp) / 2 : 0;
        int delayMs = sampleMs > ConfigRules.MaxDelayMs ? ConfigRules.MaxDelayMs : (int)sampleMs;
        int credibleMs = (2 * peer.DelayMs) + DelayStepMs;
        peer.DelayMs = delayMs > credibleMs ? credibleMs : (peer.DelayMs + delayMs) / 2;
        if (!_brokerWorks)
        {
            _node.ObserveDelay(delayMs);
        }
    }

    private void HearState(int link, byte[] datagram, long nowMs)
    {
        if (datagram.Length == Datagram.HeaderBytes)
        {
            return;
        }

        byte[] state = new byte[datagram.Length - Datagram.HeaderBytes];
        Array.Copy(datagram, Datagram.HeaderBytes, state, 0, state.Length);
        Peer peer = _peers[link];
        peer.Boot = StateExcerpt.Boot(state, out peer.Sequence);

        // It is a repeat if an answer was lost, or if the broker was quicker.
        Link heard = _node.Links[link];
        if (peer.Boot != heard.Boot || peer.Sequence > heard.Sequence)
        {
            _node.ReceiveState(_node.Config.Links[link].Neighbour, state, nowMs);
        }
    }

    // Watches the node's own address and its overdue links, and brings its report up to date.
    private void KeepUp(long nowMs)
    {
        _upkeepMs = nowMs + UpkeepMs;
        Telemetry telemetry = _node.Telemetry;
        long endpoint = _courier.Port.Open();
        bool moved = endpoint != 0 && endpoint != telemetry.Endpoint;
        bool audit = nowMs >= _auditMs;
        bool carrying = false;

        // Without a broker, a missing socket more likely means that Wi-Fi has yet to be joined.
        bool blocked = endpoint == 0 && _brokerWorks;
        for (int i = 0; i < _peers.Length; i++)
        {
            Peer peer = _peers[i];
            if (_node.IsOverdue(i))
            {
                Miss(peer, nowMs);
            }

            if (moved && (peer.IsReached || peer.CallMs != Peer.Never))
            {
                Hail(peer, nowMs);
            }

            if (audit)
            {
                _courier.Ignore(peer.Unproven);
                peer.Unproven = 0;
            }

            // Calling a neighbour that has just died carries nothing, so the first report waits for a sign of life.
            carrying |= peer.IsCarrying && (IsCarrying || peer.MissesUs || peer.CallMs == Peer.Never);
            blocked |= !peer.IsMissed && !peer.IsReached && peer.CallMs != Peer.Never
                && nowMs - peer.SilentSinceMs >= LongestSearchMs;
        }

        _auditMs = audit ? Peer.Never : _auditMs;
        IsCarrying = carrying;
        telemetry.IgnoredDatagrams = _courier.Ignored;
        telemetry.Endpoint = moved ? endpoint : telemetry.Endpoint;
        string report = carrying ? "on" : blocked ? "blocked" : "ready";
        if (report != telemetry.Direct)
        {
            telemetry.Direct = report;
            _log.Write("direct links: " + (carrying || _brokerWorks ? report : "no neighbour answers"));
            _node.Announce();
        }
        else if (moved)
        {
            _node.Announce();
        }
    }
}
