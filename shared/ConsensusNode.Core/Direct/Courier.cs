using ConsensusNode.Core.Network;
using ConsensusNode.Core.Runtime;

namespace ConsensusNode.Core.Direct;

/// <summary>
/// Signs a node's datagrams, and lets in only those that are authentic and fresh. Nothing is stored and no calendar is
/// needed: each start draws a nonce, and a neighbour's new nonce is believed only when it comes with an echo of this node's.
/// </summary>
internal sealed class Courier
{
    private const int HalfNonceBits = 24;

    /// <summary>Datagrams that were forged, replayed, oversized or foreign.</summary>
    public int Ignored;

    /// <summary>Of the last datagram sent. It is the time in milliseconds, unless that would repeat a stamp.</summary>
    public long Stamp;

    public readonly IDatagramPort Port;
    public readonly long Nonce;

    private readonly byte[] _key;
    private readonly long _meshId;
    private readonly long _ownId;

    public Courier(NetworkSettings settings, IDatagramPort port, IRandom random)
    {
        Port = port;
        _key = settings.DirectKey;
        _meshId = Datagram.Id(settings.Mesh);
        _ownId = Datagram.Id(settings.Node);
        Nonce = ((long)random.Below(1 << HalfNonceBits) << HalfNonceBits) + 1 + random.Below((1 << HalfNonceBits) - 1);
    }

    public void Ignore(int count) => Ignored = Ignored > int.MaxValue - count ? int.MaxValue : Ignored + count;

    /// <summary>Fills in a blank header, with an echo of the last datagram taken from the neighbour, and sends it.</summary>
    public void Send(Peer peer, int kind, byte[] datagram, long endpoint, long nowMs)
    {
        Datagram.Put(datagram, Datagram.EchoedNonceAt, peer.Nonce);
        Datagram.Put(datagram, Datagram.EchoedStampAt, peer.Stamp);
        Post(peer, kind, datagram, endpoint, nowMs);
    }

    /// <summary>The place of the neighbour that signed a datagram for this node; -1 if there is none.</summary>
    public int Authenticate(byte[] datagram, Peer[] peers)
    {
        bool ours = datagram.Length is >= Datagram.HeaderBytes and <= Datagram.MaxBytes
            && datagram[Datagram.VersionAt] == Datagram.Version && datagram[Datagram.KindAt] <= Datagram.Challenge
            && Datagram.Get(datagram, Datagram.MeshAt) == _meshId;
        if (ours && Datagram.Get(datagram, Datagram.RecipientAt) != _ownId)
        {
            // Another pair's broadcast, which is nothing to report.
            return -1;
        }

        long sender = ours ? Datagram.Get(datagram, Datagram.SenderAt) : -1;
        int place = peers.Length - 1;
        while (place >= 0 && peers[place].Id != sender)
        {
            place--;
        }

        if (place >= 0 && Datagram.IsAuthentic(datagram, _key, Port))
        {
            return place;
        }

        Ignore(1);
        return -1;
    }

    /// <summary>Takes an authentic datagram if it is no replay. A call that may be a new start's is challenged.</summary>
    public bool Admit(Peer peer, byte[] datagram, long endpoint, long nowMs)
    {
        long nonce = Datagram.Get(datagram, Datagram.NonceAt);
        long stamp = Datagram.Get(datagram, Datagram.StampAt);
        if (nonce == peer.Nonce && stamp <= peer.Stamp)
        {
            Ignore(1);
            return false;
        }

        if (nonce != peer.Nonce)
        {
            if (EchoedStamp(datagram) <= peer.Barrier)
            {
                peer.Unproven++;
                if (datagram[Datagram.KindAt] == Datagram.Call)
                {
                    byte[] challenge = new byte[Datagram.HeaderBytes];
                    Datagram.Put(challenge, Datagram.EchoedNonceAt, nonce);
                    Datagram.Put(challenge, Datagram.EchoedStampAt, stamp);
                    Post(peer, Datagram.Challenge, challenge, endpoint, nowMs);
                }

                return false;
            }

            peer.Nonce = nonce;
            peer.Barrier = Stamp;
            peer.Unproven = 0;
            peer.Boot = 0;
        }

        peer.Stamp = stamp;
        peer.Endpoint = endpoint;
        return true;
    }

    /// <summary>The stamp of this node's that a datagram echoes; zero if it echoes none from this start.</summary>
    public long EchoedStamp(byte[] datagram) =>
        Datagram.Get(datagram, Datagram.EchoedNonceAt) == Nonce ? Datagram.Get(datagram, Datagram.EchoedStampAt) : 0;

    private void Post(Peer peer, int kind, byte[] datagram, long endpoint, long nowMs)
    {
        Stamp = nowMs > Stamp ? nowMs : Stamp + 1;
        datagram[Datagram.VersionAt] = Datagram.Version;
        datagram[Datagram.KindAt] = (byte)kind;
        datagram[Datagram.MissesAt] = (byte)(peer.IsMissed ? 1 : 0);
        Datagram.Put(datagram, Datagram.MeshAt, _meshId);
        Datagram.Put(datagram, Datagram.RecipientAt, peer.Id);
        Datagram.Put(datagram, Datagram.SenderAt, _ownId);
        Datagram.Put(datagram, Datagram.NonceAt, Nonce);
        Datagram.Put(datagram, Datagram.StampAt, Stamp);
        Datagram.Sign(datagram, _key, Port);
        Port.Send(endpoint, datagram);
    }
}
