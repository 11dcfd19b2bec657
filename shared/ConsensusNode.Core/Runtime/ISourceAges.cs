namespace ConsensusNode.Core.Runtime;

/// <summary>What a host's <see cref="Sensors.ISensorHardware"/> also implements if it knows how old its values are.</summary>
internal interface ISourceAges
{
    /// <summary>The age of a channel's external value just now, or -1. Asked on every tick, so it must be quick.</summary>
    int AgeSeconds(int channel);
}
