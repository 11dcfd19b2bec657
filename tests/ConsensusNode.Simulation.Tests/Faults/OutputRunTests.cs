using ConsensusNode.Common;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Planning;
using ConsensusNode.Simulation.Faults;
using CsCheck;

namespace ConsensusNode.Simulation.Tests.Faults;

public class OutputRunTests
{
    private const double Tolerance = 0.1;

    [Fact]
    public void An_output_is_reported_beside_the_same_rule_on_the_true_mean()
    {
        // The mean is 20 + 2 sin, three times round. It is above 21, and not yet back under 20, from 30° to 180°.
        Run run = Runs.Of(4, (i, seconds) => 18.5 + i + (2 * Math.Sin(2 * Math.PI * seconds / 1200)), 3600);
        run.Plan.Nodes[2].Config.Outputs = [Output("fan", 21, 20)];

        OutputResult fan = Assert.Single(run.Simulate().Outputs);

        Assert.Equal(("n2", "fan", 6, 6), (fan.Node, fan.Name, fan.Switches, fan.IdealSwitches));
        Assert.Equal(1500, fan.IdealOnSeconds, 5.0);
        Assert.Equal(1500, fan.OnSeconds, 90.0);
        Assert.InRange(fan.DifferingSeconds, 1, 120);
    }

    [Fact]
    public void No_output_six_tolerances_from_the_mean_switches_through_a_broker_restart_and_another_nodes_reboot() =>
        Gen.Select(Gen.Double[16, 26].Array[3, 16], Gen.Int[0, 1000], Gen.Double[-20, 20], Gen.Bool).ForAll(40, sample =>
        {
            (double[] readings, int seed, double apartSeconds, bool direct) = sample;
            int victim = seed % readings.Length;
            Run run = Runs.Of(readings.Length, (i, _) => readings[i], 420, new PlanOptions { Direct = direct }, int.MaxValue);

            // One of each pair is off and the other on, so that neither a bump nor a fallback can go unseen.
            (double low, double high) = (readings.Average() - (6 * Tolerance), readings.Average() + (6 * Tolerance));
            foreach (NodeConfig node in run.Plan.Nodes.Where((_, i) => i != victim).Select(node => node.Config))
            {
                node.Outputs =
                [
                    Output("idle-fan", high, high - 0.01), Output("busy-heater", high - 0.01, high),
                    Output("idle-heater", low, low + 0.01), Output("busy-fan", low + 0.01, low),
                ];
            }

            Fault restart = new(Runs.Seconds(240), FaultKind.BrokerRestart);
            Fault reboot = new(Runs.Seconds(240 + apartSeconds), FaultKind.Reboot) { Nodes = [$"n{victim}"] };
            RunResult result = (run with { Faults = [restart, reboot], Seed = seed, Skip = Runs.Seconds(200) }).Simulate();

            Assert.Equal(4 * (readings.Length - 1), result.Outputs.Count);
            Assert.All(result.Outputs, output =>
                Assert.Equal((0, output.Name.StartsWith('b')), (output.Switches, output.OnSeconds > 0)));
        });

    private static OutputConfig Output(string name, double onAt, double offAt) =>
        new() { Name = name, OnAt = FixedPoint.From(onAt), OffAt = FixedPoint.From(offAt) };
}
