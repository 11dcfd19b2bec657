using static ConsensusNode.Core.Network.MqttPackets;

namespace ConsensusNode.Core.Network;

/// <summary>
/// A board's TLS handshake stops every thread, and has no time limit. So the board first sends this on a connection of its
/// own, where it can wait without stopping anything, and starts the real handshake only with a broker that has answered.
/// </summary>
internal static class TlsProbe
{
    private const int Tls12 = 0x0303;
    private const int HandshakeRecord = 22;
    private const int ClientHello = 1;
    private const int RandomBytes = 32;
    private const int EcdheEcdsaAes128Gcm = 0xC02B;
    private const int EcdheRsaAes128Gcm = 0xC02F;
    private const int ServerNameExtension = 0;

    /// <summary>A proper ClientHello that names the host, so that a proxy passes it on. Even a refusal is an answer.</summary>
    public static byte[] Hello(string host)
    {
        // A zero stands for a name of the DNS kind, for no session to resume, and for no compression.
        byte[] zero = new byte[1];
        byte[] extensions = Join(Word(ServerNameExtension), Counted(Counted(Join(zero, Field(host)))));
        byte[] hello = Join(Join(Word(Tls12), new byte[RandomBytes]), zero);
        hello = Join(hello, Counted(Join(Word(EcdheEcdsaAes128Gcm), Word(EcdheRsaAes128Gcm))));
        hello = Join(Join(hello, new byte[] { 1, 0 }), Counted(extensions));

        // The message's length has three bytes, of which the first is zero.
        byte[] message = Join(new byte[] { ClientHello, 0 }, Counted(hello));
        return Join(Join(new byte[] { HandshakeRecord }, Word(Tls12)), Counted(message));
    }
}
