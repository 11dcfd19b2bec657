using ConsensusNode.Core.Configuration;

namespace ConsensusNode.Core.Mesh;

/// <summary>How far a link has got. From <see cref="Suspended"/> on, it has flows.</summary>
internal enum LinkState
{
    Silent,

    /// <summary>The neighbour runs the same law, channels and tolerances, and was heard since the link last ended.</summary>
    Heard,

    /// <summary>It was up, and has lost its path. It resumes where it stopped if the same two boots meet again.</summary>
    Suspended,

    /// <summary>Each end has heard the other since the link was last ended or suspended.</summary>
    Up,
}

/// <summary>What a node knows of one neighbour.</summary>
internal sealed class Link
{
    public LinkConfig Config;

    /// <summary>In the configuration, and so among each channel's flows. It is -1 until the channels have made room.</summary>
    public int Place = -1;

    /// <summary>This end has the lower name, so the other adopts its gains.</summary>
    public bool Owned;

    public LinkState State;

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
