using ConsensusNode.Common.Messages;

namespace ConsensusNode.Core.Tests.Mesh;

public class JuryTests
{
    private const double Relay = double.NaN;

    [Theory]
    [InlineData(0, 122)]
    [InlineData(1, 122)]
    [InlineData(2, 9)]
    [InlineData(0, 31.5)]
    public void One_sensor_of_three_is_set_aside_says_so_and_comes_back(int bad, double reading)
    {
        SmallMesh mesh = new SmallMesh([20, 20, 20], SmallMesh.Line, outlier: 10).Run(60);
        mesh.Read(bad, reading);
        mesh.Run(120, () => Assert.All(mesh.Running, i => Assert.Equal(20, mesh.Estimate(i), 0.1)));
        Assert.Equal([bad], mesh.Aside);
        NodeState state = MessageReader.ReadState(mesh.Last[bad])!;
        Assert.Equal((null, reading), (state.Reading["t"], state.Aside["t"]));

        mesh.Read(bad, 23);
        Assert.Empty(mesh.Run(60).Aside);
        mesh.AssertSettledAt(21);
    }

    [Fact]
    public void Votes_reach_sensors_that_have_only_relays_between_them()
    {
        SmallMesh line = new SmallMesh([122, Relay, Relay, 20, Relay, 22], SmallMesh.Line, outlier: 10).Run(200);
        SmallMesh star = new SmallMesh([Relay, 20, 122, 22], SmallMesh.Star, outlier: 10).Run(200);
        Assert.Equal([0], line.Aside);
        Assert.Equal([2], star.Aside);
        line.AssertSettledAt(21);
        star.AssertSettledAt(21);
    }

    [Fact]
    public void Two_sensors_cannot_outvote_each_other_nor_can_a_dead_one_help()
    {
        SmallMesh mesh = new SmallMesh([20, 20, 20], (_, _) => true, outlier: 10).Run(60);
        mesh.Kill(2);
        mesh.Read(0, 122);
        mesh.Run(300, () => Assert.Empty(mesh.Aside)).AssertSettledAt(71);
    }

    [Theory]
    [InlineData(20, 20, 21)]
    [InlineData(Relay, double.NaN, 22)]
    public void A_sensor_stays_aside_when_its_judges_fail_until_it_agrees(double left, double meanwhile, double after)
    {
        SmallMesh mesh = new SmallMesh([20, 20, 122], (_, _) => true, outlier: 10).Run(60);
        mesh.Read(1, Relay);
        mesh.Read(0, left);
        mesh.Run(300, () => Assert.Equal([2], mesh.Aside));
        Assert.Equal(meanwhile, mesh.Estimate(2), 0.1);
        mesh.Read(2, 22);
        mesh.Run(90).AssertSettledAt(after);
    }

    [Fact]
    public void Two_bad_sensors_side_by_side_are_both_set_aside()
    {
        SmallMesh mesh = Twelve();
        mesh.Read(3, 122);
        mesh.Read(4, 122);
        Assert.Equal([3, 4], mesh.Run(120).Aside);
        mesh.AssertSettledAt(20);
    }

    [Fact]
    public void A_bad_sensor_that_reboots_does_not_drag_the_mesh()
    {
        SmallMesh mesh = Twelve();
        mesh.Read(3, 122);
        mesh.Run(120).Reboot(3);
        mesh.Run(120, () => Assert.DoesNotContain(mesh.Running, i => Math.Abs(mesh.Estimate(i) - 20) > 0.5));
        Assert.Equal([3], mesh.Aside);
    }

    [Fact]
    public void A_reading_that_hovers_at_the_distance_does_not_flap()
    {
        SmallMesh mesh = Twelve();
        (int changes, bool aside) = (0, false);
        mesh.Run(1800, () =>
        {
            mesh.Read(5, 30.5 + (2 * Math.Sin(mesh.NowMs / 30_000.0)));
            changes += mesh.Nodes[5].IsSetAside(0) == aside ? 0 : 1;
            aside = mesh.Nodes[5].IsSetAside(0);
        });
        Assert.Equal(1, changes);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void A_step_that_reaches_every_sensor_is_weather(double secondsApart)
    {
        SmallMesh mesh = Twelve();
        foreach (int i in Enumerable.Range(0, 12))
        {
            mesh.Read(i * 5 % 12, 50);
            mesh.Run(secondsApart, () => Assert.Empty(mesh.Aside));
        }

        mesh.Run(120, () => Assert.Empty(mesh.Aside)).AssertSettledAt(50);
    }

    [Fact]
    public void Sensors_that_were_set_aside_one_by_one_return_when_they_are_the_most()
    {
        SmallMesh mesh = Twelve();
        int[] movers = [0, 5, 10, 3, 8, 1, 6, 11, 4];
        foreach (int i in movers)
        {
            mesh.Read(i, 50);
            mesh.Run(120);
        }

        Assert.Empty(mesh.Run(300).Aside.Intersect(movers));
        Assert.InRange(mesh.Estimate(0), 42, 50.2);
    }

    [Fact]
    public void Two_sites_that_differ_keep_all_their_sensors()
    {
        double[] readings = [.. Enumerable.Range(0, 12).Select(i => i < 6 ? 5.0 : 21)];
        var mesh = new SmallMesh(readings, (a, b) => a / 6 == b / 6 ? b - a is 1 or 3 or 5 : b - a == 6 && a < 2, outlier: 10);
        Assert.Empty(mesh.Run(400).Aside);
        mesh.AssertSettledAt(13);
    }

    private static SmallMesh Twelve() =>
        new SmallMesh([.. Enumerable.Repeat(20.0, 12)], SmallMesh.Wheel(12), outlier: 10).Run(60);
}
