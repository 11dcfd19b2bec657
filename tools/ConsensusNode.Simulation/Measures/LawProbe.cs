using ConsensusNode.Core.Mesh;

namespace ConsensusNode.Simulation.Measures;

internal static class LawProbe
{
    public static double Level(MeshNode? node, int channel) => double.NaN;

    public static double State(MeshNode? node, int channel) => double.NaN;

    public static double Eta(MeshNode? node, int channel) => double.NaN;
}
