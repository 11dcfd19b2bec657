using ConsensusNode.Common.Messages;
using ConsensusNode.Core.Configuration;

namespace ConsensusNode.Core.Tests.Mesh;

public class HoldTests
{
    private static readonly double[] Rooms = [18, 25, 20, 23, 17, 26, 21, 22, 19, 29];

    [Fact]
    public void A_node_that_has_just_booted_says_null_until_it_knows()
    {
        var mesh = new SmallMesh(Rooms, SmallMesh.Wheel(Rooms.Length));
        mesh.Run(1);
        NodeState first = MessageReader.ReadState(mesh.Last[0])!;
        Assert.Equal((null, false, false), (first.Estimate["t"], first.Settled, first.Alone));
        mesh.Run(20, () =>
            Assert.All(mesh.Running, i => Assert.True(double.IsNaN(mesh.Estimate(i)) || Math.Abs(mesh.Estimate(i) - 22) <= 0.3)));
        mesh.AssertSettledAt(22);
    }

    [Fact]
    public void A_mesh_of_one_is_its_own_average_until_it_is_given_a_neighbour()
    {
        SmallMesh mesh = new SmallMesh([21.37], SmallMesh.Line).Run(0.25);
        Assert.Equal((21.37, true, false), (mesh.Estimate(0), mesh.Nodes[0].IsSettled, mesh.Nodes[0].IsAlone));

        mesh.Nodes[0].Apply(new() { Name = "n0", Channels = [new() { Name = "t" }], Links = [new() { Neighbour = "n1" }] }, 250);
        Assert.False(mesh.Run(5).Nodes[0].IsSettled);
    }

    [Fact]
    public void A_node_that_is_cut_off_holds_for_the_set_time_and_then_says_that_it_is_alone()
    {
        SmallMesh mesh = new SmallMesh([20, 24], SmallMesh.Line, holdMs: 120_000).Run(60);
        double held = mesh.Estimate(0);
        mesh.Kill(1);
        mesh.Read(0, 17.25);
        mesh.Run(119.5, () => Assert.Equal((held, false, false), Said()));
        mesh.Run(1.5);
        Assert.Equal((17.25, false, true), Said());

        // Its own reading is never passed off as the average, not even while it joins again.
        mesh.Read(1, 22.75);
        mesh.Reboot(1);
        mesh.Run(30, () => Assert.True(mesh.Nodes[0].IsAlone || Math.Abs(mesh.Estimate(0) - 20) <= 0.3));
        mesh.AssertSettledAt(20);

        (double?, bool?, bool) Said()
        {
            NodeState state = MessageReader.ReadState(mesh.Last[0])!;
            return (state.Estimate["t"], state.Settled, state.Alone);
        }
    }

    [Fact]
    public void A_disconnected_node_sends_nothing_and_its_outputs_can_still_see_it_fall_back()
    {
        Pair pair = Pair.Settled();
        (int sent, double held) = (pair.A.Sent.Count, pair.A.Estimate);
        pair.A.Node.Disconnected(pair.NowMs);
        pair.A.Read(17.25);
        pair.Run((NodeConfig.DefaultHoldMs / 1000) - 1);
        Assert.Equal((held, false), (pair.A.Estimate, pair.A.Node.IsAlone));
        pair.Run(2);
        Assert.Equal((sent, 17.25, true), (pair.A.Sent.Count, pair.A.Estimate, pair.A.Node.IsAlone));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void No_death_or_reboot_takes_an_estimate_far_outside_the_old_and_new_means(bool ring)
    {
        foreach (int victim in Enumerable.Range(0, Rooms.Length))
        {
            SmallMesh mesh = new SmallMesh(Rooms, ring ? (a, b) => b - a is 1 or 9 : SmallMesh.Wheel(Rooms.Length)).Run(120);
            double without = (Rooms.Sum() - Rooms[victim]) / (Rooms.Length - 1);
            mesh.Kill(victim);
            mesh.Run(150, AssertBetween).AssertSettledAt(without);
            mesh.Reboot(victim);
            mesh.Run(150, AssertBetween).AssertSettledAt(22);

            void AssertBetween()
            {
                foreach (double estimate in mesh.Running.Select(mesh.Estimate).Where(double.IsFinite))
                {
                    Assert.InRange(estimate, Math.Min(22, without) - 0.5, Math.Max(22, without) + 0.5);
                }
            }
        }
    }

    [Fact]
    public void A_node_whose_connection_keeps_dropping_unsettles_none_but_its_neighbours()
    {
        SmallMesh mesh = new SmallMesh(Rooms, SmallMesh.Wheel(Rooms.Length)).Run(300);
        for (int session = 2; session < 30; session++)
        {
            mesh.Nodes[0].Disconnected(mesh.NowMs);
            mesh.Run(2, AssertOthersSettled);
            mesh.Nodes[0].Connected(session, mesh.NowMs);
            mesh.Run(2, AssertOthersSettled);
        }

        mesh.Run(10).AssertSettledAt(22);

        void AssertOthersSettled() => Assert.All([2, 3, 4, 6, 7, 8], i => Assert.True(mesh.Nodes[i].IsSettled));
    }

    [Fact]
    public void Readings_that_move_start_no_hold_and_take_no_estimate_out_of_their_range()
    {
        // When the cold half warms at once, its states stand 8 degrees above every reading.
        SmallMesh mesh = new SmallMesh([5, 5, 5, 5, 21, 21, 21, 21], SmallMesh.Line).Run(300);
        Array.ForEach([0, 1, 2, 3], i => mesh.Read(i, 21));
        mesh.Run(400, () => Assert.All(mesh.Running, i => Assert.True(mesh.Nodes[i].IsSettled && mesh.Estimate(i) <= 21.2)));
        mesh.AssertSettledAt(21);
    }

    [Fact]
    public void Readings_that_never_calm_down_cannot_keep_a_hold_going()
    {
        SmallMesh mesh = new SmallMesh(Rooms, SmallMesh.Wheel(Rooms.Length), holdMs: 30_000).Run(60);
        var random = new Random(1);
        mesh.Kill(0);
        mesh.Run(35, Shake);
        mesh.Run(120, () =>
        {
            Shake();
            Assert.All(mesh.Running, i => Assert.True(mesh.Nodes[i].IsSettled));
        });

        void Shake() => mesh.Read(random.Next(1, Rooms.Length), 20 + (30 * random.NextDouble()));
    }
}
