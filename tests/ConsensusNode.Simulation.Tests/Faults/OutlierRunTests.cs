using ConsensusNode.Planning;
using ConsensusNode.Simulation.Faults;

namespace ConsensusNode.Simulation.Tests.Faults;

public class OutlierRunTests
{
    private const int Sensors = 12;

    private static readonly Fault Climb = new(Runs.Seconds(1800), FaultKind.ClimbingSensor)
    {
        Nodes = ["n0"],
        Amount = 122,
        Delay = Runs.Seconds(600),
    };

    [Fact]
    public void A_sensor_that_climbs_to_122_is_set_aside_once_and_the_rest_keep_their_own_mean()
    {
        List<double> errors = [];
        RunResult result = Rooms(outlier: 10, Climb).Simulate(Runs.Every(1, (seconds, nodes) =>
        {
            double others = nodes.Skip(1).Average(node => node.Reading(0));
            errors.AddRange(nodes.Where(_ => seconds >= 2400).Select(node => node.Estimate(0) - others));
        }));
        AsideSpell spell = Assert.Single(result.SetAside);
        Assert.Equal(("n0", null), (spell.Node, spell.UntilSeconds));
        Assert.InRange(spell.Reading!.Value, 30, 45);
        Assert.InRange(Math.Sqrt(errors.Average(error => error * error)), 0, 0.08);
    }

    [Fact]
    public void Without_a_limit_it_drags_the_mesh()
    {
        RunResult result = Rooms(outlier: null, Climb).Simulate();
        Assert.Equal(0, result.TimesSetAside);
        Assert.InRange(result.PerNode[1].Estimate!.Value, 29, 31);
    }

    [Fact]
    public void It_returns_when_it_is_mended()
    {
        RunResult result = Rooms(outlier: 10, Climb with { For = Runs.Seconds(900) }).Simulate();
        Assert.InRange(Assert.Single(result.SetAside).UntilSeconds!.Value, 2700, 3000);
        Assert.True(result.StayedRecovered);
    }

    [Fact]
    public void Sound_sensors_are_never_set_aside() => Assert.Empty(Rooms(outlier: 10).Simulate().SetAside);

    private static Run Rooms(double? outlier, params Fault[] faults) =>
        Runs.Of(Sensors, Runs.Room, 3600, new PlanOptions { Channels = [new("value", 0.1) { Outlier = outlier }] }) with
        {
            Faults = faults,
        };
}
