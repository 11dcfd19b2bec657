using System.Text.Json.Nodes;
using ConsensusNode.Common;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Estimation;
using ConsensusNode.Core.Mesh;
using ConsensusNode.Core.Messages;
using ConsensusNode.Core.Numbers;
using ConsensusNode.Simulation.Engine;

namespace ConsensusNode.Simulation.Tests.Laws;

/// <summary>
/// Runs <see cref="FieldEquations"/> beside node b of four that all hear each other, on the same readings and messages. A
/// rounding that falls the other way would part them for good, so the twin checks each of the node's, and then takes it.
/// </summary>
public class FieldTwinTests
{
    private const int TickMs = 250;
    private const double Slack = 0.02;
    private const double HandshakeSeconds = 10;

    private static readonly string[] Names = ["a", "b", "c", "d"];
    private static readonly string[] Neighbours = ["a", "c", "d"];

    [Theory]
    [InlineData(1, 0.5, 300)]
    [InlineData(2, 0.5, 10)]
    [InlineData(3, 0.05, 5000)]
    public void The_node_follows_the_equations_tick_by_tick(int seed, double alpha, double eta)
    {
        var random = new Random(seed);
        MeshNode[] nodes = [.. Names.Select(name => Start(name, alpha, eta))];
        MeshNode node = nodes[1];
        var twin = new FieldEquations([false, true, true], TickMs / 1000.0, node.RoundMs / 1000.0, alpha, eta);
        double[] readings = new double[nodes.Length];
        (int events, double highestGain) = (0, 0);
        for (int nowMs = 0; nowMs < 900_000; nowMs += TickMs)
        {
            bool moving = nowMs > HandshakeSeconds * 1000;
            for (int i = 0; i < nodes.Length; i++)
            {
                double jump = random.Next(400) == 0 ? 40 * (random.NextDouble() - 0.5) : 0;
                readings[i] += moving ? (0.05 * Math.Sin((nowMs / 40_000.0) + (2 * i))) + jump : 0;
                nodes[i].SetReading(0, FixedPoint.From(readings[i]));
            }

            twin.Phi = readings[1];
            byte[]?[] messages = [.. nodes.Select(each => each.Tick(nowMs))];
            events += Follow(twin, node, nowMs, moving ? messages[1] : null) ? 1 : 0;
            highestGain = Math.Max(highestGain, twin.Links.Max(link => link.Mu));
            foreach ((int from, int to) in Enumerable.Range(0, 16).Select(pair => Math.DivRem(pair, 4)))
            {
                if (from != to && messages[from] is { } message && !(moving && random.Next(5) == 0))
                {
                    nodes[to].ReceiveState(Names[from], message, nowMs);
                    Hear(twin, Array.IndexOf(Neighbours, Names[from]), moving && to == 1 ? message : null);
                }
            }
        }

        Assert.True(events > 100 && highestGain > 0.1, $"only {events} events, and gains up to {highestGain}");
    }

    private static bool Follow(FieldEquations twin, MeshNode node, int nowMs, byte[]? message)
    {
        double drive = twin.Flow();
        double margin = twin.Margin(drive);
        Assert.True(message is not null || margin < Slack, $"no event at {nowMs} ms");
        bool fired = message is not null && margin > 0;
        bool isEvent = message is not null && (fired || Math.Abs(twin.X - twin.Level) > 0.5);
        twin.Spend(fired ? 0 : drive);

        // The node says which links had their turn.
        var channel = (FieldChannel)node.Channels[0];
        FieldEquations.Link[] revised = [.. twin.Links.Where((_, i) => channel.Flows[i].Tick == channel.Ticks)];
        Array.ForEach(revised, twin.Age);
        if (isEvent)
        {
            twin.Event(nowMs / 1000.0, exact => Near(exact, node.Level(0), 0.25 + Slack));
        }
        else if (node.Level(0) != twin.Level)
        {
            Assert.Contains(node.Level(0), twin.Links.Select(link => link.PeerLevel));
            twin.Level = Near(twin.X, node.Level(0), 0.75 + Slack);
        }

        Array.ForEach(revised, twin.SetRate);
        if (message is not null)
        {
            CheckMessage(twin, node, JsonNode.Parse(message)!);
        }

        Assert.Equal(twin.X, node.State(0), 2 * Slack);
        Assert.Equal(twin.Eta, node.Budget(0), 10 + (Slack * Math.Abs(twin.Eta)));
        return isEvent;
    }

    private static void CheckMessage(FieldEquations twin, MeshNode node, JsonNode message)
    {
        foreach ((FieldEquations.Link link, string name) in twin.Links.Zip(Neighbours))
        {
            (double given, double momentum, double mu) = Ledger(message, name);
            link.Given = Near(link.Given, given, Slack);
            link.Momentum = Near(link.Momentum, momentum, Slack / 20);
            Near(link.Mu, mu, (1.0 / StateFormat.RatesPerTolerance) + (2 * Slack * mu));
        }

        // Unless it is held, or the span of the readings holds it back.
        var channel = (FieldChannel)node.Channels[0];
        if (node.IsSettled && channel.Level >= channel.Low && channel.Level <= channel.High)
        {
            Near(twin.Estimate, FixedPoint.ToDouble(node.Estimate(0)), 0.051);
        }
    }

    private static void Hear(FieldEquations twin, int link, byte[]? payload)
    {
        if (payload is not null)
        {
            JsonNode message = JsonNode.Parse(payload)!;
            (double given, double momentum, double mu) = Ledger(message, "b");
            twin.Hear(twin.Links[link], (double)message["head"]![StateFormat.HeadLength]! / 2, given, momentum, mu);
        }
    }

    private static (double Given, double Momentum, double Mu) Ledger(JsonNode message, string to)
    {
        double At(int place) => (double)message["links"]![to]![StateFormat.GreetingLength + place]!;
        return (At(StateFormat.Given) / StateFormat.AmountsPerTolerance, At(StateFormat.Momentum) / StateFormat.RatesPerTolerance,
            At(StateFormat.Gain) / StateFormat.RatesPerTolerance);
    }

    private static double Near(double expected, double actual, double slack)
    {
        Assert.Equal(expected, actual, slack);
        return actual;
    }

    private static MeshNode Start(string name, double alpha, double eta)
    {
        var config = new NodeConfig
        {
            Name = name,
            Alpha = FixedPoint.From(alpha),
            InitialEta = FixedPoint.From(eta),
            Channels = [new() { Name = "t", Tolerance = Fixed.One }],
            Links = [.. Names.Where(other => other != name).Select(other => new LinkConfig { Neighbour = other })],
        };
        var node = new MeshNode(config, name[0], 0);
        node.Connected(1, 0);
        return node;
    }
}
