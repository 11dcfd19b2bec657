using ConsensusNode.Common;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Simulation.Chaos;
using ConsensusNode.Simulation.Engine;
using ConsensusNode.Simulation.Measures;

namespace ConsensusNode.Simulation.Tests.Faults;

/// <summary>The figures, on estimates that are scripted and so have known ones.</summary>
public class MeasureTests
{
    [Fact]
    public void A_bump_of_one_tick_is_the_worst_excursion_and_breaks_an_invariant()
    {
        Run run = Scripted((name, seconds) => name == "n1" && seconds == 50 ? 33 : 20);
        var invariants = new Invariants(run);

        ChannelResult channel = run.Simulate(invariants).Channels[0];

        Assert.Equal(new Excursion(130, 33, "n1", 50), channel.WorstExcursion);
        Assert.Equal(new Excursion(30, 33, "n1", 50), channel.WorstOvershoot);
        Assert.Equal("at 50s, n1 estimates 33, and the recent readings are 10 to 30", invariants.Violation);
    }

    [Fact]
    public void Time_without_an_estimate_is_reported_and_is_blank_in_the_trace()
    {
        Run run = Scripted((name, seconds) => name == "n0" && seconds < 60 ? double.NaN : 20.5);
        using var trace = new StringWriter();

        RunResult result = run.Simulate(new TraceWriter(trace, Runs.Seconds(60)));

        Assert.Equal(0.2, result.NoEstimateFraction!.Value, 0.001);
        Assert.Equal(0.5, result.RmsError!.Value, 1e-9);
        Assert.Equal(["0,n0,value,10,", "60,n0,value,10,20.5"], trace.ToString().Split('\n').Where(row => row.Contains("n0")));
    }

    [Fact]
    public void A_range_forgets_what_is_no_longer_recent()
    {
        var range = new RecentRange(1000);
        range.See(0, 5);
        range.See(1000, 1);
        Assert.Equal((1, 5), (range.Low, range.High));
        range.See(1100, double.NaN);
        Assert.Equal((4, 1), (range.Outside(5), range.Outside(0)));
    }

    // Three nodes that read 10, 20 and 30.
    private static Run Scripted(Func<string, double, double> estimate) => Runs.Of(3, (i, _) => 10 + (10 * i), 100) with
    {
        Delay = TimeSpan.Zero,
        Method = (config, _, _) => new Script(config, estimate),
    };

    private sealed class Script(NodeConfig config, Func<string, double, double> estimate) : IMethod
    {
        private long _nowMs;

        public long Estimate(int channel) => FixedPoint.From(estimate(config.Name, _nowMs / 1000.0));

        public byte[]? Tick(long nowMs)
        {
            _nowMs = nowMs;
            return null;
        }

        public void SetReading(int channel, long value)
        {
        }

        public void ReceiveState(string node, byte[] payload, long nowMs)
        {
        }
    }
}
