using System;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Estimation;
using ConsensusNode.Core.Numbers;

namespace ConsensusNode.Core.Mesh;

/// <summary>The life of a node's links: how they are configured, coupled, watched and ended.</summary>
internal static class LinkKeeper
{
    // With a fifth of all messages lost, so many unanswered asks in a row are a chance of 1 in 27,000.
    private const int MaxAsks = 10;

    // A suspended link is asked for longer, since nodes come back to a restarted broker one by one.
    private const int MaxAsksSuspended = 20;

    private const int AskSpacingMs = 2000;
    private const int LeastAsksPerHeartbeat = 4;
    private const int LeastRoundsPerAsk = 2;

    /// <summary>Brings the links into line with the node's configuration. Those that stay keep their flows.</summary>
    public static void Apply(MeshNode node)
    {
        NodeConfig config = node.Config;
        var links = new Link[config.Links.Length];
        for (int i = 0; i < links.Length; i++)
        {
            string neighbour = config.Links[i].Neighbour;
            Link link = Find(node, neighbour) ?? new Link { FirstSequence = node.Sequence + 1 };
            link.Config = config.Links[i];
            link.Owned = IsBefore(config.Name, neighbour);
            links[i] = link;
        }

        foreach (Link old in node.Links)
        {
            if (old.State >= LinkState.Suspended && Array.IndexOf(links, old) < 0)
            {
                node.Jolt();
            }
        }

        node.Links = links;
        for (int i = 0; i < node.Channels.Length; i++)
        {
            node.Channels[i].Configure(config, i, links);
        }

        for (int i = 0; i < links.Length; i++)
        {
            links[i].Place = i;
        }
    }

    public static Link Find(MeshNode node, string neighbour)
    {
        foreach (Link link in node.Links)
        {
            if (link.Config.Neighbour == neighbour)
            {
                return link;
            }
        }

        return null;
    }

    /// <summary>k = c / (degree × round), each taken at the end where it is larger, so that both ends agree on it.</summary>
    public static void Recouple(MeshNode node)
    {
        int live = 0;
        foreach (Link link in node.Links)
        {
            live += link.State == LinkState.Up ? 1 : 0;
        }

        NodeConfig config = node.Config;
        bool cutOff = live == 0 && node.LiveLinks > 0;
        node.LiveLinks = live;
        if (cutOff)
        {
            node.Jolt();
        }

        node.RoundMs = node.Delay.RoundMs(config);
        foreach (Link link in node.Links)
        {
            long degree = live > link.PeerDegree ? live : link.PeerDegree > 0 ? link.PeerDegree : 1;
            link.RoundMs = node.RoundMs > link.PeerRoundMs ? node.RoundMs : link.PeerRoundMs;
            link.Coupling = 1 + (Units.Step * Defaults.Coupling(config) / Fixed.One * config.TickMs / (degree * link.RoundMs));
        }

        foreach (Channel channel in node.Channels)
        {
            channel.Refresh();
            node.HasNews |= channel.HopsChanged();
        }
    }

    public static void End(MeshNode node, Link link)
    {
        LinkState before = link.State;
        node.HasNews |= before != LinkState.Silent;
        node.Greetings += before != LinkState.Silent ? 1 : 0;
        link.State = LinkState.Silent;
        link.FirstSequence = node.Sequence + 1;
        link.AskMs = long.MaxValue;
        link.Asks = 0;
        if (before >= LinkState.Suspended)
        {
            link.Votes = null;
            foreach (Channel channel in node.Channels)
            {
                channel.Empty(link);
            }

            Recouple(node);
            node.Jolt();
            node.Jury?.Recount(node);
        }
    }

    /// <summary>
    /// There is no path to the neighbour. The link keeps its flows, so that nothing moves if it resumes in time. The paper's
    /// law has no flows, and its link just ends.
    /// </summary>
    public static void Suspend(MeshNode node, Link link, long nowMs)
    {
        if (link.State == LinkState.Up && node.Config.Law == Law.Field)
        {
            link.State = LinkState.Suspended;
            node.HasNews = true;
            link.FirstSequence = node.Sequence + 1;
            foreach (Channel channel in node.Channels)
            {
                ((FieldChannel)channel).Freeze(link);
            }

            Recouple(node);
            AwaitResumption(node, link, nowMs);
        }
        else if (link.State != LinkState.Suspended)
        {
            End(node, link);
        }
    }

    /// <summary>The neighbour's connection is gone. It gets the time of an ask and a half in which to make another.</summary>
    public static void Mourn(MeshNode node, Link link, long nowMs)
    {
        bool up = link.State == LinkState.Up;
        Suspend(node, link, nowMs);
        if (up && link.State == LinkState.Suspended)
        {
            link.Asks = MaxAsksSuspended;
            AskAt(node, link, nowMs + (AskSpacing(node, link) * 3 / 2));
        }
    }

    public static void AwaitResumption(MeshNode node, Link link, long nowMs)
    {
        link.Asks = 0;
        AskAt(node, link, nowMs + AskSpacing(node, link));
    }

    /// <summary>The longest round among the links that are up, or the given one if that is longer.</summary>
    public static int SlowestRoundMs(Link[] links, int roundMs)
    {
        foreach (Link link in links)
        {
            roundMs = link.State == LinkState.Up && link.RoundMs > roundMs ? link.RoundMs : roundMs;
        }

        return roundMs;
    }

    /// <summary>An absurd reading can drive a total to its bound, where it would trap value. The link starts again.</summary>
    public static void EndFull(MeshNode node)
    {
        foreach (Channel channel in node.Channels)
        {
            Flow[] flows = channel.Flows;
            for (int i = flows.Length; i != 0;)
            {
                long given = flows[--i].Given;
                if (given >= Units.MaxAmount || given <= -Units.MaxAmount)
                {
                    End(node, node.Links[i]);
                }
            }
        }
    }

    public static void AskAt(MeshNode node, Link link, long atMs)
    {
        link.AskMs = atMs;
        node.WakeAt(atMs);
    }

    public static int AskSpacing(MeshNode node, Link link)
    {
        int spacingMs = node.Config.HeartbeatMs / LeastAsksPerHeartbeat;
        spacingMs = spacingMs < AskSpacingMs ? spacingMs : AskSpacingMs;
        return spacingMs > LeastRoundsPerAsk * link.RoundMs ? spacingMs : LeastRoundsPerAsk * link.RoundMs;
    }

    /// <summary>Ending a link jolts both ends, so a neighbour whose heartbeat is overdue is first asked for another.</summary>
    public static void AskTheSilent(MeshNode node, long nowMs)
    {
        foreach (Link link in node.Links)
        {
            if (nowMs < link.AskMs)
            {
                node.WakeAt(link.AskMs);
            }
            else if (link.Asks < (link.State == LinkState.Suspended ? MaxAsksSuspended : MaxAsks))
            {
                // A suspended flow biases the mesh if the other end has dropped it, so slow asks count for several.
                int spacingMs = AskSpacing(node, link);
                link.Asks += link.State == LinkState.Suspended && spacingMs > AskSpacingMs ? spacingMs / AskSpacingMs : 1;
                node.HasNews = true;
                AskAt(node, link, nowMs + spacingMs);
            }
            else
            {
                // A handshake goes on at the pace of heartbeats. Forgetting the sequence numbers undoes a forged one,
                // behind which every true message would be a replay.
                link.AskMs = long.MaxValue;
                link.Sequence = link.OldSequence = 0;
                if (link.State >= LinkState.Suspended)
                {
                    End(node, link);
                }
            }
        }
    }

    // Spelled out, because the two class libraries order strings differently.
    private static bool IsBefore(string a, string b)
    {
        int i = 0;
        while (i < a.Length && i < b.Length && a[i] == b[i])
        {
            i++;
        }

        return i < b.Length && (i == a.Length || a[i] < b[i]);
    }
}
