namespace ConsensusNode.Simulation.Engine;

/// <summary>Counts messages, once the skipped start of a run is over.</summary>
internal sealed class Traffic(int nodes)
{
    public bool Counting { get; set; }

    public long[] Sent { get; } = new long[nodes];

    public long Bytes { get; private set; }

    public long Received { get; private set; }

    public long Echoes { get; private set; }

    public long Datagrams { get; private set; }

    public void CountDatagram() => Datagrams += Counting ? 1 : 0;

    public void CountSent(SimulatedNode sender, byte[] message)
    {
        if (Counting)
        {
            Sent[sender.Index]++;
            Bytes += message.Length;
        }
    }

    public void CountReceived(bool isEcho)
    {
        Echoes += Counting && isEcho ? 1 : 0;
        Received += Counting && !isEcho ? 1 : 0;
    }
}
