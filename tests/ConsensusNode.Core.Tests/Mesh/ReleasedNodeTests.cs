using System.Text;
using System.Text.RegularExpressions;
using ConsensusNode.Core.Mesh;

namespace ConsensusNode.Core.Tests.Mesh;

/// <summary>
/// Every other node speaks the first release's messages: it sends only their fields, and takes only what that release's parser
/// took. It never suspends a link either.
/// </summary>
public partial class ReleasedNodeTests
{
    private static readonly double[] Rooms = [18, 25, 20, 23, 17, 29];

    [Theory]
    [InlineData(0)]
    [InlineData(15)]
    public void They_link_with_new_ones_through_a_brokers_restart_and_a_death(double outlier)
    {
        var mesh = new SmallMesh(Rooms, SmallMesh.Wheel(Rooms.Length), outlier) { Wire = Wire };
        AssertLinked(mesh.Run(120), 3);
        mesh.AssertSettledAt(22);

        Array.ForEach(mesh.Nodes, node => node.Disconnected(mesh.NowMs));
        foreach (MeshNode node in mesh.Nodes.Where((_, i) => IsReleased(i)))
        {
            Array.ForEach(node.Links, link => LinkKeeper.End(node, link));
        }

        mesh.Run(5);
        Array.ForEach(mesh.Nodes, node => node.Connected(2, mesh.NowMs));
        mesh.Run(120, () => Assert.All(mesh.Running.Where(i => !IsReleased(i)), i => Assert.Equal(22, mesh.Estimate(i), 0.5)));
        AssertLinked(mesh, 3);

        mesh.Kill(5);
        AssertLinked(mesh.Run(120), 2);
        mesh.AssertSettledAt(20.6);
    }

    private static bool IsReleased(int node) => node % 2 == 1;

    private static void AssertLinked(SmallMesh mesh, int least) =>
        Assert.All(mesh.Running, i => Assert.True(mesh.Nodes[i] is { Rejected: 0 } node && node.LiveLinks >= least));

    private static byte[] Wire(int from, int to, byte[] message)
    {
        string text = Encoding.ASCII.GetString(message);
        Assert.Matches(ReleasedLayout(), text);
        return IsReleased(from) || IsReleased(to) ? Pair.Bytes(NewFields().Replace(text, "")) : message;
    }

    // For one channel: ten numbers in the head, and none, three or seven in each link's entry.
    [GeneratedRegex("""^\{"v":1,"head":\[(-?\d{1,17},){9}\d+\],"links":\{("""
        + """ "\w+":\[(\d+,\d+,[01]((,-?\d{1,17}){4})?)?\],?)*\}.*\}$""", RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex ReleasedLayout();

    [GeneratedRegex(""","(trust|votes)":\[[^\]]*\]|,"(settled|alone)":\w+""")]
    private static partial Regex NewFields();
}
