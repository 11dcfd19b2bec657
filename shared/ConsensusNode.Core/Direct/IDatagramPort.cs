namespace ConsensusNode.Core.Direct;

/// <summary>
/// One node's UDP socket, and the HMAC that authenticates what goes through it. No call waits or throws. An endpoint is an
/// IPv4 address and a port in one number: a.b.c.d:p is a·2⁴⁰ + b·2³² + c·2²⁴ + d·2¹⁶ + p.
/// </summary>
public interface IDatagramPort
{
    /// <summary>
    /// Opens the socket, and hears broadcasts to <see cref="Datagram.Port"/>, unless it is open already. It is called every
    /// few seconds while direct links are configured, and never otherwise, so a socket that has broken can be made anew here.
    /// </summary>
    /// <returns>The endpoint at which other nodes reach this one just now; zero if that is not known, or on failure.</returns>
    long Open();

    /// <summary>Frees the socket, if there is one. <see cref="Open"/> may follow.</summary>
    void Close();

    /// <summary>Sends a datagram, or loses it. The caller never changes the array afterwards.</summary>
    /// <param name="endpoint"><see cref="Datagram.Everyone"/> is a broadcast to <see cref="Datagram.Port"/>.</param>
    void Send(long endpoint, byte[] datagram);

    /// <summary>
    /// The next datagram, in an array of its own that the caller may change; null if none waits. One that is longer than
    /// <see cref="Datagram.MaxBytes"/> may be given as an empty array. The queue behind this must be bounded.
    /// </summary>
    byte[] Receive(out long endpoint);

    /// <summary>The 32 bytes of HMAC-SHA256.</summary>
    byte[] Hmac(byte[] key, byte[] message);
}
