using ConsensusNode.Core.Estimation;
using ConsensusNode.Core.Json;
using ConsensusNode.Core.Messages;

namespace ConsensusNode.Core.Mesh;

/// <summary>What a node makes of the messages that it hears. docs/messages.md describes the handshake.</summary>
internal static class Listener
{
    private const int MaxStatusBytes = 256;

    // A neighbour's clock may run slow by one part in this many before its heartbeat is overdue.
    private const int ClockSlack = 32;

    // After so many rounds, a message that a neighbour does not acknowledge was lost rather than crossed.
    private const int RoundsToAcknowledge = 3;

    /// <summary>An empty message clears a retained topic: the neighbour has been removed.</summary>
    public static void HearRemoval(MeshNode node, Link link)
    {
        if (link != null)
        {
            LinkKeeper.End(node, link);
        }
    }

    /// <returns>False if it is malformed.</returns>
    public static bool HearStatus(MeshNode node, Link link, byte[] payload)
    {
        var status = new JsonReader(payload, MaxStatusBytes, StatusMessage.Version);
        JsonValue online = status.Find(status.Root, "online", JsonKind.Boolean);
        int boot = status.Whole(status.Root, "boot", -1);
        int session = status.Whole(status.Root, "session", -1);
        if (status.Problem != null || online == null)
        {
            return false;
        }

        if (online.Number == 0 && boot == link.Boot && session >= link.Session)
        {
            LinkKeeper.End(node, link);
        }

        return true;
    }

    public static void HearEcho(MeshNode node, StateMessage message, long nowMs)
    {
        if (message.Boot == node.Boot && message.Sequence <= node.Sequence)
        {
            DelayMeter delay = node.Delay;
            bool slow = delay.Slow;
            delay.Echoed(message.Sequence, nowMs, node.Config);
            node.HasNews |= slow != delay.Slow;
            if (delay.RoundMs(node.Config) != node.RoundMs)
            {
                LinkKeeper.Recouple(node);
            }
        }
    }

    /// <returns>False if it is malformed, or a replay.</returns>
    public static bool HearNeighbour(MeshNode node, Link link, StateMessage message, long nowMs)
    {
        bool alike = message.Fingerprint == node.Fingerprint;
        if ((alike && !message.Fits(node.Channels.Length)) || IsReplay(node, link, message, nowMs))
        {
            return false;
        }

        NoteSender(node, link, message);
        if (!alike || !message.HasEntry)
        {
            LinkKeeper.End(node, link);
        }
        else if (Confirms(node, link, message))
        {
            HearLevels(node, link, message);
            int heartbeatMs = message.HeartbeatMs;
            link.Asks = 0;
            LinkKeeper.AskAt(node, link, nowMs + heartbeatMs + (heartbeatMs / ClockSlack) + LinkKeeper.AskSpacing(node, link));
            bool missedEvent = message.Ack < node.VitalSequence && nowMs - node.VitalMs > RoundsToAcknowledge * link.RoundMs;
            node.HasNews |= message.Asks || missedEvent;
        }
        else
        {
            Greet(node, link, nowMs);
        }

        return true;
    }

    private static bool IsReplay(MeshNode node, Link link, StateMessage message, long nowMs)
    {
        int boot = message.Boot;
        long sequence = message.Sequence;
        if (boot == link.Boot && sequence < link.Sequence)
        {
            // Either this message is old or the last one was forged. An answer to an ask settles it.
            long soonMs = nowMs + LinkKeeper.AskSpacing(node, link);
            LinkKeeper.AskAt(node, link, soonMs < link.AskMs ? soonMs : link.AskMs);
        }

        return boot == link.Boot ? sequence <= link.Sequence : boot == link.OldBoot && sequence <= link.OldSequence;
    }

    private static void NoteSender(MeshNode node, Link link, StateMessage message)
    {
        int boot = message.Boot;
        if (boot != link.Boot && link.Boot != 0)
        {
            link.OldBoot = link.Boot;
            link.OldSequence = link.Sequence;
            LinkKeeper.End(node, link);
        }

        link.Boot = boot;
        link.Session = message.Session;
        link.Sequence = message.Sequence;
    }

    // The neighbour has heard this boot of this node since the link last ended.
    private static bool Confirms(MeshNode node, Link link, StateMessage message) =>
        message.HasGreeting && message.PeerBoot == node.Boot && message.Ack >= link.FirstSequence && message.Ack <= node.Sequence;

    // The neighbour has not heard this node since the link last ended, or has just ended it.
    private static void Greet(MeshNode node, Link link, long nowMs)
    {
        if (link.Up)
        {
            LinkKeeper.End(node, link);
        }

        if (!link.Heard)
        {
            link.Heard = true;
            node.HasNews = true;
            LinkKeeper.AskAt(node, link, nowMs + LinkKeeper.AskSpacing(node, link));
        }
    }

    private static void HearLevels(MeshNode node, Link link, StateMessage message)
    {
        // Without a ledger, the neighbour is starting the link from nothing, and so must this end.
        bool opening = !link.Up || !message.HasLedger;
        if (opening)
        {
            link.Heard = link.Up = node.HasNews = true;
        }

        foreach (Channel channel in node.Channels)
        {
            if (opening)
            {
                channel.Empty(link);
                channel.Open(link);
            }

            Flow flow = channel.Flows[link.Place];
            flow.PeerHops = message.Hops(channel.Index);
            flow.PeerEpoch = message.Epoch(channel.Index);
            channel.Hear(link, message);
            node.HasNews |= channel.Hops != 0 && channel.HopsChanged();
        }

        if (opening || message.Degree != link.PeerDegree || message.RoundMs != link.PeerRoundMs)
        {
            link.PeerDegree = message.Degree;
            link.PeerRoundMs = message.RoundMs;
            LinkKeeper.Recouple(node);
        }
    }
}
