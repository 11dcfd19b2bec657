using ConsensusNode.Core.Network;
using ConsensusNode.Core.Numbers;
using ConsensusNode.Simulation.Comparison;
using ConsensusNode.Simulation.Comparison.Rivals;
using ConsensusNode.Simulation.Engine;

namespace ConsensusNode.Simulation.Tests.Comparison;

/// <summary>What a run is charged, on cases that can be worked out on paper.</summary>
public class CostTests
{
    private const int Nodes = 5;
    private const int BeatsPerHour = 12;

    // Six pings of 2 + 2 bytes fit between two heartbeats, which are five minutes apart.
    private const int PingBytesPerHour = BeatsPerHour * 6 * 4;

    // It counts five heartbeats, and neither starts nor ends on one.
    private static readonly Run Quiet =
        Meshes.Of(Nodes, (node, _) => 20 + node) with { Skip = TimeSpan.FromMinutes(4), Duration = TimeSpan.FromMinutes(29) };

    [Theory]
    [InlineData(0)]
    [InlineData(122)]
    [InlineData(123)]
    [InlineData(20_000)]
    public void A_packet_is_as_long_as_the_boards_client_makes_it(int payload) =>
        Assert.Equal(MqttPackets.Publish("a/b", new byte[payload]).Length, WireMeter.PacketBytes(3, payload));

    [Fact]
    public void A_quiet_hub_costs_a_node_two_heartbeats_and_itself_everyones()
    {
        int reading = 4 + "consensus/simulation/n0/state".Length + "20".Length;
        int mean = 4 + "consensus/simulation/hub/state".Length + "22".Length;

        TrialFigures hub = Measure(MethodId.Hub, Hub.In(Quiet, 1));

        Assert.Equal(0, hub.RmsError);
        Assert.Equal(2 * BeatsPerHour, hub.MessagesPerNodeHour, 0.1);
        Assert.Equal((BeatsPerHour * (reading + mean)) + PingBytesPerHour, hub.BytesPerNodeHour, 5.0);
        Assert.Equal("hub", hub.Busiest!.Name);
        Assert.Equal((Nodes + 1) * BeatsPerHour, hub.Busiest.MessagesPerHour, 0.1);
    }

    [Fact]
    public void Our_node_pays_for_its_echoes()
    {
        Run run = Meshes.Rooms(Nodes).Field;
        RunResult plain = Simulator.Simulate(run, cancel: TestContext.Current.CancellationToken);
        double packets = plain.SentPerNodeHour + plain.ReceivedPerNodeHour + plain.EchoesPerNodeHour;
        double expected = packets * WireMeter.PacketBytes("consensus/simulation/n0/state".Length, (int)plain.BytesPerMessage);

        TrialFigures ours = Measure(MethodId.Field, run);

        Assert.Equal(plain.ReceivedPerNodeHour, ours.ReceivedPerNodeHour, 1.0);
        Assert.InRange(ours.BytesPerNodeHour / expected, 0.98, 1.04);
    }

    [Fact]
    public void A_node_without_an_estimate_is_charged_its_own_reading_or_the_worst()
    {
        // Readings of 20, 21 and 25, and a relay. Only the second node speaks, and it is right.
        Run run = Meshes.Of(4, (node, _) => ((double[])[20, 21, 25, double.NaN])[node]) with
        {
            Method = (config, _, _) => new Constant(config.Name == "n1" ? 22 * Fixed.One : Fixed.None),
        };

        TrialFigures figures = Measure(MethodId.FlowUpdating, run);

        Assert.Equal(0.75, figures.NoEstimateFraction);
        Assert.Equal(Math.Sqrt((4 + 0 + 9 + 9) / 4.0), figures.RmsError, 1e-9);
    }

    private static TrialFigures Measure(MethodId method, Run run) =>
        new Entry(method, run, run.Plan.Nodes.Count(node => node.Name != "hub"), Channel: 0)
            .Measure(_ => { }, TestContext.Current.CancellationToken).Figures!;

    private sealed class Constant(long estimate) : IMethod
    {
        public void SetReading(int channel, long value)
        {
        }

        public void ReceiveState(string node, byte[] payload, long nowMs)
        {
        }

        public byte[]? Tick(long nowMs) => null;

        public long Estimate(int channel) => estimate;
    }
}
