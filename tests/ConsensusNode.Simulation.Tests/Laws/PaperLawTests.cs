using ConsensusNode.Common;
using ConsensusNode.Common.Plans;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Planning;
using ConsensusNode.Simulation.Engine;
using ConsensusNode.Simulation.Signals;
using CsCheck;

namespace ConsensusNode.Simulation.Tests.Laws;

public class PaperLawTests
{
    private static readonly (int A, int B)[] Edges =
        [(0, 1), (1, 2), (1, 3), (2, 3), (3, 4), (3, 5), (4, 5), (2, 6), (6, 7), (7, 8), (8, 9)];

    // The sign function and the trigger turn a difference in the last digit into a whole step, so the two can be compared
    // tick by tick only until neighbours meet and begin to chatter.
    [Theory]
    [InlineData(1, 1)]
    [InlineData(1, 30)]
    [InlineData(3, 60)]
    public void It_follows_the_equations_tick_by_tick(int channels, double eta0)
    {
        (Run run, PaperEquations equations) = Both(channels, mu0: 0.05, eta0, seconds: 0.4);
        int[] ends = [.. Edges.Select(edge =>
            Array.FindIndex(run.Plan.Nodes[edge.A].Config.Links, link => link.Neighbour == $"n{edge.B}"))];
        RunResult result = run.Simulate(Runs.Every(0.001, (seconds, nodes) =>
        {
            Step(equations, seconds, Apart);
            for (int c = 0; c < channels; c++)
            {
                Assert.All(nodes, node => Assert.Equal(equations.Published[node.Index, c], node.Estimate(c), 1e-5));
                for (int e = 0; seconds > 0.002 && e < Edges.Length; e++)
                {
                    Assert.Equal(equations.Mu(e, c), FixedPoint.ToDouble(nodes[Edges[e].A].Node!.Gain(ends[e], c)), 1e-4);
                }
            }
        }));
        Assert.Equal(equations.Events.Select(count => (long)count), result.PerNode.Select(node => node.Sent));
        Assert.InRange(result.SendFraction, 0.02, 0.99);
    }

    [Fact]
    public void On_the_papers_signals_it_has_the_equations_error_and_events()
    {
        Run run = PaperScenario.Of(new PlanOverrides { Law = Law.Paper }) with { Faults = [], Skip = Runs.Seconds(1) };
        var equations = new PaperEquations(10, 1, Edges, 0.001, mu0: 10, eta0: 1);
        List<double> errors = [];
        int early = 0;
        for (int tick = 0; tick <= 5000; tick++)
        {
            early = tick == 1000 ? equations.Events.Sum() : early;
            Step(equations, tick / 1000.0, Sinusoid);
            double mean = Enumerable.Range(0, 10).Average(i => Sinusoid(i, 0, tick / 1000.0));
            errors.AddRange(Enumerable.Range(0, tick < 1000 ? 0 : 10).Select(i => equations.Published[i, 0] - mean));
        }

        RunResult result = run.Simulate();
        double rms = Math.Sqrt(errors.Average(error => error * error));
        Assert.Equal(rms, result.RmsError!.Value, rms / 20);
        Assert.Equal((equations.Events.Sum() - early) / (double)errors.Count, result.SendFraction, 0.005);
    }

    [Theory]
    [InlineData(Law.Paper)]
    [InlineData(Law.Field)]
    public void From_random_offsets_the_sum_of_errors_decays_at_gamma(Law law)
    {
        Gen.Select(Gen.Double[20, 100].Array[10], Gen.Double[0.3, 2]).ForAll(4, sample =>
        {
            (double[] offsets, double gamma) = sample;
            Run run = PaperScenario.Of(new PlanOverrides { Law = law, Tolerance = 0.01 }) with
            {
                Faults = [],
                Duration = Runs.Seconds(2),
            };
            foreach ((NodePlan node, double offset) in run.Plan.Nodes.Zip(offsets))
            {
                (node.Config.Gamma, node.Config.Channels[0].InitialZ) = (FixedPoint.From(gamma), FixedPoint.From(offset));
            }

            run.Simulate(Runs.Every(0.25, (seconds, nodes) =>
            {
                double expected = offsets.Sum() * Math.Exp(-gamma * seconds);
                Assert.Equal(expected, nodes.Sum(node => node.Node!.Level(0) - node.Mean(0)), (expected / 100) + 0.15);
            }));
        });
    }

    [Fact]
    public void Where_it_runs_away_it_saturates_and_does_not_wrap()
    {
        Run run =
            Runs.Of(4, (node, _) => node, 200_000, new PlanOptions { Law = Law.Paper, Tick = Runs.Seconds(10) }, int.MaxValue);
        Assert.InRange(run.Simulate().MaxError!.Value, 1e8, 1e9 + 3);
    }

    private static double Apart(int node, int channel, double seconds) =>
        (40 * node) - (90 * channel) + (9 * Math.Sin((seconds * (node + 3)) + channel));

    private static double Sinusoid(int node, int channel, double seconds)
    {
        double angle = ((node + 2) / 4.0 * seconds) + (2 * Math.PI * (node + 1) / 10) - Math.PI;
        return ((node / 2.0) - 7) * (node < 5 ? Math.Sin(angle) : Math.Cos(angle));
    }

    // Nodes publish on their first three ticks to greet each other, and the links count from the third.
    private static void Step(PaperEquations equations, double seconds, Func<int, int, double, double> signal)
    {
        int tick = (int)Math.Round(seconds * 1000);
        if (tick == 0)
        {
            Enumerable.Range(0, 10).ToList().ForEach(node => equations.Publish(node, (i, c) => signal(i, c, 0)));
        }

        equations.Step((i, c) => signal(i, c, seconds), linked: tick >= 2, forced: tick is 1 or 2);
    }

    private static (Run, PaperEquations) Both(int channels, double mu0, double eta0, double seconds)
    {
        Run run = Runs.Of(10, (_, _) => 0, seconds, new PlanOptions
        {
            Law = Law.Paper,
            Tick = Runs.Seconds(0.001),
            Delay = TimeSpan.Zero,
            Channels = [.. Enumerable.Range(0, channels).Select(c => new ChannelPlan($"c{c}", 0.1))],
            Links = [.. Edges.Select(edge => ($"n{edge.A}", $"n{edge.B}"))],
        });
        var equations = new PaperEquations(10, channels, Edges, 0.001, mu0, eta0);
        foreach (NodeConfig node in run.Plan.Nodes.Select(node => node.Config))
        {
            (node.Gamma, node.Alpha, node.InitialEta) =
                (FixedPoint.From(equations.Gamma), FixedPoint.From(equations.Alpha), FixedPoint.From(eta0));
            (node.Delta, node.Theta) = (FixedPoint.From(equations.Delta), FixedPoint.From(equations.Theta));
            Array.ForEach(node.Channels, channel => channel.Beta = FixedPoint.From(equations.Beta));
            Array.ForEach(node.Links, link => link.InitialGains = [.. Enumerable.Repeat(FixedPoint.From(mu0), channels)]);
        }

        return (run with { Signals = node => Signal(node.Name[1] - '0') }, equations);

        static Signal Signal(int node) => (timeMs, readings) =>
        {
            for (int c = 0; c < readings.Length; c++)
            {
                readings[c] = FixedPoint.From(Apart(node, c, timeMs / 1000.0));
            }

            return timeMs;
        };
    }
}
