using ConsensusNode.Hosting.Direct;

namespace ConsensusNode.Hosting.Nodes;

/// <summary>What all the nodes of a <see cref="HostedMesh"/> share.</summary>
/// <param name="Clock">The nodes' time, in milliseconds.</param>
/// <param name="StartMs">When the mesh started, on the <see cref="HostClock"/>.</param>
internal sealed record NodeHost(HostingOptions Options, Func<long> Clock, DirectCommons Direct, long StartMs);
