using ConsensusNode.Common;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Network;
using ConsensusNode.Core.Sensors;
using ConsensusNode.Core.Tests.Runtime;

namespace ConsensusNode.Core.Tests.Outputs;

/// <summary>Node a reads 10 in a mesh whose mean is 22, and has one output.</summary>
public class OutputTests
{
    internal static OutputConfig Fan(double onAt, double offAt) =>
        new() { Name = "fan", OnAt = FixedPoint.From(onAt), OffAt = FixedPoint.From(offAt) };

    [Fact]
    public void An_output_follows_the_average_and_each_switch_is_published_at_once()
    {
        Site site = With(Fan(28, 27)).Start();
        Assert.Equal((false, 0), (site.A.IsHigh, site.A.Switches));

        site.Always = () => Assert.True(
            site.A.State.Contains("\"outputs\":{\"fan\":true}", StringComparison.Ordinal) == site.A.IsHigh
            || site.NowMs <= site.A.Driven[^1].AtMs + 50);
        foreach ((double reading, int switches) in new[] { (57.0, 1), (52.5, 1), (48, 2), (52.5, 2) })
        {
            for (int step = 1; step <= 40; step++)
            {
                site.C.Reading += (reading - site.C.Reading) / (41 - step);
                site.Run("3s");
            }

            Assert.Equal(switches, site.A.Switches);
        }

        Assert.Equal(["output fan on", "output fan off"], site.A.Log[^2..]);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void An_output_is_off_from_the_start_and_whenever_it_or_its_node_goes(bool inverted)
    {
        OutputConfig fan = Fan(20, 19);
        (fan.Inverted, fan.MinOnMs) = (inverted, 3_600_000);
        Site site = With(fan).Start();
        Action[] endings =
        [
            () => site.A.Provision(config => config.Outputs = null),
            () => site.Main.Publish("consensus/m/a/config", []),
            site.A.Reboot,
            () => site.A.Runtime.Stop(clean: true),
        ];
        foreach (Action ending in endings)
        {
            site.A.Provision(config => config.Outputs = [fan]);
            site.Run("90s");
            Assert.Equal(!inverted, site.A.IsHigh);

            ending();
            site.Run(ending == endings[2] ? 50 : 250);
            Assert.Equal(inverted, site.A.IsHigh);
        }
    }

    [Fact]
    public void A_change_of_thresholds_keeps_the_state_and_a_change_of_pin_frees_the_old_one()
    {
        Site site = With(Fan(20, 19)).Start();

        site.A.Provision(config => config.Outputs = [Fan(25, 21)]);
        site.Run("30s");
        Assert.Equal((true, 1), (site.A.IsHigh, site.A.Switches));

        site.A.Provision(config => config.Outputs[0].Pin = 26);
        site.Run("30s");
        Assert.Equal((false, 2), (site.A.IsHigh, site.A.Switches));
    }

    [Theory]
    [InlineData(OutputFallback.Off, 20, 19, true, false)]
    [InlineData(OutputFallback.On, 28, 27, false, true)]
    [InlineData(OutputFallback.Hold, 20, 19, true, true)]
    [InlineData(OutputFallback.Hold, 15, 16, false, false)]
    [InlineData(OutputFallback.Reading, 20, 19, true, false)]
    [InlineData(OutputFallback.Reading, 15, 16, false, true)]
    public void A_node_that_is_cut_off_waits_for_its_hold_and_then_falls_back(
        OutputFallback fallback, double onAt, double offAt, bool usual, bool alone)
    {
        OutputConfig fan = Fan(onAt, offAt);
        fan.Fallback = fallback;
        Site site = With(fan);
        site.A.Config.HoldMs = 120_000;
        site.Start();

        site.A.SetReachesBroker(false);
        site.Run("115s");
        Assert.Equal((usual, usual ? 1 : 0), (site.A.IsHigh, site.A.Switches));
        site.Run("45s");
        Assert.Equal(alone, site.A.IsHigh);

        site.A.SetReachesBroker(true);
        site.Run("2m");
        Assert.Equal((usual, (usual ? 1 : 0) + (usual == alone ? 0 : 2)), (site.A.IsHigh, site.A.Switches));
    }

    [Theory]
    [InlineData(OutputFallback.On, true)]
    [InlineData(OutputFallback.Reading, false)]
    public void With_no_estimate_and_no_reading_the_fallback_follows_a_grace(OutputFallback fallback, bool expected)
    {
        OutputConfig fan = expected ? Fan(28, 27) : Fan(20, 19);
        fan.Fallback = fallback;
        Site site = new Site([22], config => config.Outputs = [fan]).Start();

        site.A.Reading = double.NaN;
        site.Run("28s");
        Assert.Equal(!expected, site.A.IsHigh);
        site.Run("5s");
        Assert.Equal(expected, site.A.IsHigh);
    }

    [Fact]
    public void Thresholds_in_a_new_unit_are_not_applied_to_the_estimate_in_the_old_one()
    {
        Site site = With(Fan(8, 10)).Start();

        site.A.Config.Outputs = [Fan(46, 50)];
        Array.ForEach(site.Nodes, node => node.Provision(config =>
            (config.Channels[0].Scale, config.Channels[0].Offset) = (FixedPoint.From(1.8), FixedPoint.From(32))));
        site.Run("1m");

        Assert.Equal(71.6, site.A.Estimate, 2 * Site.Tolerance);
        Assert.Equal(0, site.A.Switches);
    }

    [Fact]
    public void Time_spent_frozen_does_not_count_towards_a_fallback()
    {
        Site site = With(Fan(20, 19));
        site.A.Config.HoldMs = 60_000;
        site.Start();

        site.A.IsFrozen = true;
        site.Run("5m");
        site.A.IsFrozen = false;
        site.Run("1m");

        Assert.Equal((true, 1), (site.A.IsHigh, site.A.Switches));
    }

    [Fact]
    public void An_output_that_cannot_be_driven_is_a_fault_and_is_tried_again()
    {
        Site site = With(Fan(28, 27)).Start();
        site.A.OutputFault = "the disk is full";

        site.A.Provision(config => config.Outputs = [Fan(20, 19)]);
        site.Run("20s");
        Assert.Contains("\"fault\":\"output fan: the disk is full\"", site.A.State, StringComparison.Ordinal);
        Assert.Contains("\"fan\":false", site.A.State, StringComparison.Ordinal);
        Assert.Single(site.A.Log, "output fan: the disk is full");

        site.A.OutputFault = null;
        site.Run("6s");
        Assert.True(site.A.IsHigh);
        Assert.Contains("\"fan\":true", site.A.State, StringComparison.Ordinal);
        Assert.DoesNotContain("fault", site.A.State, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(Chip.Esp32, 26, NetworkSettings.DefaultLed, null)]
    [InlineData(Chip.Esp32, 2, NetworkSettings.NoLed, null)]
    [InlineData(Chip.Esp32C3, 2, NetworkSettings.DefaultLed, null)]
    [InlineData(Chip.Esp32, 2, NetworkSettings.DefaultLed, "the status LED uses GPIO 2")]
    [InlineData(Chip.Esp32C3, 8, 8, "the status LED uses GPIO 8")]
    [InlineData(Chip.Esp32, 22, NetworkSettings.DefaultLed, "the sensor uses GPIO 22")]
    [InlineData(Chip.Esp32, 6, NetworkSettings.DefaultLed, "this chip cannot spare GPIO 6")]
    [InlineData(Chip.Esp32, 34, NetworkSettings.DefaultLed, "this chip cannot spare GPIO 34")]
    [InlineData(Chip.Esp32C3, 26, NetworkSettings.DefaultLed, "this chip cannot spare GPIO 26")]
    [InlineData(Chip.Esp32, OutputConfig.NoPin, NetworkSettings.DefaultLed, "a board drives a pin")]
    public void A_board_refuses_a_pin_that_is_not_free_and_never_touches_it(Chip chip, int pin, int led, string? reason)
    {
        Site site = With(Fan(28, 27));
        (site.A.Chip, site.A.Settings.LedPin, site.A.Config.Outputs[0].Pin) = (chip, led, pin);

        site.A.Provision(config => config.Sensor.Kind = SensorKind.Sht3x);
        site.Run("2s");

        Assert.Contains(reason is null ? "\"ok\":true" : "output fan: " + reason, site.A.Ack, StringComparison.Ordinal);
        Assert.Equal(reason is null ? 1 : 0, site.A.Driven.Count);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void No_broker_restart_or_other_reboot_switches_an_output_six_tolerances_from_the_mean(bool direct)
    {
        // In 121 and 123 the mesh becomes a line of nine, whose ends are the likeliest to settle too soon.
        foreach (int seed in Enumerable.Range(110, 20))
        {
            AssertSteady(direct, seed);
        }
    }

    // The readings are degrees apart, so any estimate that loses a link's flow is far beyond the thresholds. A node that is
    // away for long takes its reading out of the true mean, so the thresholds then stand clear of both means.
    internal static void AssertSteady(bool direct, int seed)
    {
        var random = new Random(seed);
        double[] readings = [.. Enumerable.Range(0, random.Next(3, 11)).Select(_ => 18 + (8 * random.NextDouble()))];
        var site = new Site(readings, config => config.Direct = direct, seed).Start();
        SiteNode rebooted = site.Nodes[random.Next(readings.Length)];
        bool brief = seed % 2 == 0;
        double[] means = [site.Mean, site.Nodes.Where(node => brief || node != rebooted).Average(node => node.Reading)];
        double high = means.Max() + (6 * Site.Tolerance);
        double low = means.Min() - (6 * Site.Tolerance);
        SiteNode[] others = [.. site.Nodes.Where(node => node != rebooted)];
        OutputConfig[] outputs = [Fan(high, high - 0.01), Fan(low, low + 0.01)];
        outputs[1].Name = "heater";
        Array.ForEach(others, node => node.Provision(config => config.Outputs = outputs));
        site.Run(10_000 + random.Next(60_000));

        Action[] faults =
        [
            () =>
            {
                site.Main.Kill();
                site.Run(random.Next(1000, 20_000));
                site.Main.Mood = BrokerMood.Working;
            },
            () =>
            {
                rebooted.PowerOff();
                site.Run(random.Next(brief ? 5000 : 120_000));
                rebooted.PowerOn();
            },
        ];
        random.Shuffle(faults);
        faults[0]();
        site.Run(random.Next(60_000));
        faults[1]();
        site.Run("2m");

        site.AssertAgreed();
        Assert.Empty(others.SelectMany(node => node.Driven.Where(drive => drive.High), (node, drive) => (seed, node, drive)));
        Assert.All(others, node => Assert.Equal(outputs.Length, node.Driven.Count));
    }

    private static Site With(OutputConfig output)
    {
        var site = new Site([10, 20, 36]);
        site.A.Config.Outputs = [output];
        return site;
    }
}
