using ConsensusNode.Core.Configuration;

namespace ConsensusNode.Core.Mesh;

/// <summary>What a node knows of one neighbour.</summary>
internal sealed class Link
{
    public LinkConfig Config;

    /// <summary>In the configuration, and so among each channel's flows. It is -1 until the channels have made room.</summary>
    public int Place = -1;

    /// <summary>This end has the lower name, so the other adopts its gains.</summary>
    public bool Owned;

    /// <summary>The neighbour runs the same law, channels and tolerances, and was heard since the link last ended.</summary>
    public bool Heard;

    /// <summary>And it has heard this node since then.</summary>
    public bool Up;

    /// <summary>It was up, and has lost its path. It keeps its flows, and resumes if the same two boots meet again.</summary>
    public bool Suspended;

    /// <summary>The neighbour's <see cref="Mesh.Votes"/>; null unless this node looks for outliers.</summary>
    public long[] Votes;

    /// <summary>Of the neighbour's newest message. A boot of zero is none.</summary>
    public int Boot;
    public int Session;
    public long Sequence;

    /// <summary>The boot before, whose messages can only be replays.</summary>
    public int OldBoot;
    public long OldSequence;

    /// <summary>
    /// This node's first message after the link was last ended or suspended. An acknowledgement of an earlier one proves
    /// nothing.
    /// </summary>
    public long FirstSequence;

    /// <summary>When to ask the neighbour for a message, and how often it has been asked in vain.</summary>
    public long AskMs = long.MaxValue;
    public int Asks;

    /// <summary>The neighbour's <see cref="Hold.Unrest"/>.</summary>
    public int PeerUnrest;

    public int PeerDegree;
    public int PeerRoundMs;

    /// <summary>A tick and a delay, at whichever end they are longer.</summary>
    public int RoundMs;

    /// <summary>k h: the amount that flows in a tick for each step between the two levels.</summary>
    public long Coupling;
}
