namespace ConsensusNode.Core.Tests.Mesh;

public class TriggerTests
{
    // The boot number seeds a node's coin.
    [Fact]
    public void A_node_with_one_neighbour_reports_a_change_whatever_its_boot_number()
    {
        foreach (int boot in Enumerable.Range(1, 200).Append(1 << 30).Append(int.MaxValue))
        {
            var pair = new Pair();
            pair.A.Reboot(boot);
            pair.Run(60);
            pair.A.Read(30);
            pair.Run(30);
            Assert.True(Math.Abs(pair.A.Estimate - 27) <= 0.2, $"boot {boot} estimates {pair.A.Estimate}");
        }
    }
}
