namespace ConsensusNode.Core.Runtime;

/// <summary>Lets a node refuse a configuration that would not fit.</summary>
public interface IMemoryGauge
{
    /// <summary>Free managed memory, after a collection. Asked only when a new configuration is offered.</summary>
    int FreeBytes();
}
