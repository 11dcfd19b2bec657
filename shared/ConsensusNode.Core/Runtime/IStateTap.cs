namespace ConsensusNode.Core.Runtime;

/// <summary>What a host's <see cref="Sensors.ISensorHardware"/> also implements to watch its node without a broker.</summary>
internal interface IStateTap
{
    /// <summary>Every state message that the node writes, whichever way it goes. The array must not be changed.</summary>
    void Wrote(byte[] state);
}
