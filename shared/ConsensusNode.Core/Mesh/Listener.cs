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
    public static bool HearStatus(MeshNode node, Link link, byte[] payload, long nowMs)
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
            LinkKeeper.Mourn(node, link, nowMs);
        }

        return true;
    }

    public static void HearEcho(MeshNode node, StateMessage message, long nowMs)
    {
        if (message.Boot == node.Boot && message.Sequence <= node.Sequence)
        {
            bool slow = node.Delay.Slow;
            node.Delay.Echoed(message.Sequence, nowMs, node.Config);
            FollowDelay(node, slow);
        }
    }

    /// <summary>The delay has been measured again.</summary>
    public static void FollowDelay(MeshNode node, bool wasSlow)
    {
        node.HasNews |= wasSlow != node.Delay.Slow;
        if (node.Delay.RoundMs(node.Config) != node.RoundMs)
        {
            LinkKeeper.Recouple(node);
        }
    }

    /// <returns>False if it is malformed, or a replay.</returns>
    public static bool HearNeighbour(MeshNode node, Link link, StateMessage message, long nowMs)
    {
        int boot = message.Boot;
        long sequence = message.Sequence;
        bool alike = message.Fingerprint == node.Fingerprint;
        if (alike && !message.Fits(node.Channels.Length))
        {
            return false;
        }

        if (boot == link.Boot ? sequence <= link.Sequence : boot == link.OldBoot && sequence <= link.OldSequence)
        {
            return HearOld(node, link, message, nowMs);
        }

        if (boot != link.Boot && link.Boot != 0)
        {
            link.OldBoot = link.Boot;
            link.OldSequence = link.Sequence;
            LinkKeeper.End(node, link);
        }

        link.Boot = boot;
        link.Session = message.Session;
        link.Sequence = sequence;
        if (!alike || !message.HasEntry)
        {
            LinkKeeper.End(node, link);
        }
        else if (message.Acknowledges(node.Boot, link.FirstSequence, node.Sequence))
        {
            HearConfirmed(node, link, message, nowMs);
        }
        else if (link.State == LinkState.Suspended && message.HasLedger && message.PeerBoot == node.Boot)
        {
            // It has kept its end of the link, and resumes when it has heard that this end has too.
            node.HasNews = true;
        }
        else
        {
            Greet(node, link, nowMs);
        }

        return true;
    }

    // A new subscription brings the retained message, which a suspended link may have heard already. Any other is a replay.
    private static bool HearOld(MeshNode node, Link link, StateMessage message, long nowMs)
    {
        if (message.Boot == link.Boot && message.Sequence < link.Sequence && link.State != LinkState.Suspended)
        {
            // Either this message is old or the last one was forged. An answer to an ask settles it.
            long soonMs = nowMs + LinkKeeper.AskSpacing(node, link);
            LinkKeeper.AskAt(node, link, soonMs < link.AskMs ? soonMs : link.AskMs);
        }

        return message.Boot == link.Boot && link.State == LinkState.Suspended;
    }

    private static void HearConfirmed(MeshNode node, Link link, StateMessage message, long nowMs)
    {
        HearLevels(node, link, message);
        if (node.Hold != null)
        {
            HearTrust(node, link, message);
        }

        if (node.Jury != null)
        {
            HearVotes(node, link, message);
        }

        int heartbeatMs = message.HeartbeatMs;
        link.Asks = 0;
        LinkKeeper.AskAt(node, link, nowMs + heartbeatMs + (heartbeatMs / ClockSlack) + LinkKeeper.AskSpacing(node, link));
        bool missedEvent = nowMs - node.VitalMs > RoundsToAcknowledge * link.RoundMs && message.Ack < node.VitalSequence;
        node.HasNews |= missedEvent || message.Asks;
    }

    // The neighbour has not heard this node since the link last ended, or has just ended it.
    private static void Greet(MeshNode node, Link link, long nowMs)
    {
        if (link.State >= LinkState.Suspended)
        {
            LinkKeeper.End(node, link);
        }

        if (link.State == LinkState.Silent)
        {
            link.State = LinkState.Heard;
            node.Greetings++;
            node.HasNews = true;
            LinkKeeper.AskAt(node, link, nowMs + LinkKeeper.AskSpacing(node, link));
        }
        else if (link.AskMs == long.MaxValue)
        {
            // The asks have run out. This node's next heartbeat acknowledges the neighbour, and later ones must not: if
            // nothing more gets through from it, it would take them for a link that works.
            LinkKeeper.AskAt(node, link, nowMs + node.Config.HeartbeatMs + LinkKeeper.AskSpacing(node, link));
        }
    }

    private static void HearLevels(MeshNode node, Link link, StateMessage message)
    {
        // Without a ledger, the neighbour is starting the link from nothing, and so must this end.
        bool opening = link.State < LinkState.Suspended || !message.HasLedger;
        bool changed = opening || link.State == LinkState.Suspended;
        if (changed)
        {
            node.Greetings += link.State == LinkState.Silent ? 1 : 0;
            link.State = LinkState.Up;
            node.HasNews = true;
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

        // A neighbour that tells of no holds still shows when its links change.
        int degree = message.Degree;
        if (changed || (degree != link.PeerDegree && !message.HasTrust))
        {
            node.Jolt();
        }

        if (changed || degree != link.PeerDegree || message.RoundMs != link.PeerRoundMs)
        {
            link.PeerDegree = degree;
            link.PeerRoundMs = message.RoundMs;
            LinkKeeper.Recouple(node);
        }
    }

    private static void HearTrust(MeshNode node, Link link, StateMessage message)
    {
        foreach (Channel channel in node.Channels)
        {
            if (channel.Flows[link.Place].PeerHops != StateFormat.MaxHops)
            {
                node.HasNews |= Answer.Widen((FieldChannel)channel, message.Low(channel.Index), message.High(channel.Index));

                // A relay is about to take its first level.
                if (channel.Hops == StateFormat.MaxHops)
                {
                    node.Jolt();
                }
            }
        }

        long unrest = message.Unrest;
        link.PeerUnrest = unrest < 0 ? 0 : unrest > Hold.MaxUnrest ? Hold.MaxUnrest : (int)unrest;
        if (unrest > 0)
        {
            node.Hold.Follow(node, link, message.HoldMs);
        }
    }

    private static void HearVotes(MeshNode node, Link link, StateMessage message)
    {
        link.Votes ??= new long[node.Jury.Seats.Length];
        long[] votes = link.Votes;
        bool changed = false;
        for (int i = votes.Length - 1; i >= 0; i--)
        {
            long vote = i < message.VoteCount ? message.Votes[i] : 0;
            changed |= vote != votes[i];
            votes[i] = vote;
        }

        if (changed)
        {
            node.Jury.Recount(node);
        }
    }
}
