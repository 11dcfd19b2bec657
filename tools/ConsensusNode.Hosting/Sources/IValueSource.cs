namespace ConsensusNode.Hosting.Sources;

/// <summary>One channel of a hosted node's sensor. No member may wait, since every node shares the calling thread.</summary>
internal interface IValueSource
{
    /// <summary>False for the moment that it takes to find out whether there is a value.</summary>
    bool HasLooked => true;

    /// <summary>The present value.</summary>
    /// <param name="nowMs">On the <see cref="Nodes.HostClock"/>.</param>
    Sample Read(long nowMs);

    /// <summary>How long ago the latest value was measured; null if that is not known, or it always is fresh.</summary>
    long? AgeMs(long nowMs) => null;
}
