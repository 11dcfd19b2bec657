using ConsensusNode.Common;
using ConsensusNode.Common.Plans;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Numbers;
using ConsensusNode.Core.Sensors;
using ConsensusNode.Planning;

namespace ConsensusNode.Simulation.Chaos;

/// <summary>Makes up meshes and their signals, for the tests and the chaos runs.</summary>
public static class RandomMesh
{
    // Lines, rings and trees settle in a time that grows with the square of their size.
    private const int MostNodesOnWeakGraphs = 20;
    private const int SampleMs = 1000;

    // Two sound sensors are never more than 1.4 swings apart.
    private const double OutlierSwings = 3;

    private static readonly Kind[] Kinds =
    [
        new(new ChannelPlan("temperature", 0.1, "°C"), Level: 21, Swing: 4),
        new(new ChannelPlan("freezer", 0.05, "°C"), Level: -18, Swing: 2),
        new(new ChannelPlan("pressure", 1, "Pa"), Level: 101_325, Swing: 40),
        new(new ChannelPlan("light", 100, "lx"), Level: 50_000, Swing: 50_000),
    ];

    /// <summary>Small meshes are as likely as large ones by ratio: there are as many of 2 to 4 nodes as of 50 to 100.</summary>
    /// <param name="skew">Above 1, small meshes are likelier still.</param>
    internal static MeshPlan Plan(Random random, int mostNodes, double skew = 1)
    {
        int count = (int)Math.Min(mostNodes, 2 * Math.Pow((mostNodes + 1) / 2.0, Math.Pow(random.NextDouble(), skew)));
        string[] names = [.. Enumerable.Range(1, count).Select(i => $"n{i}")];
        Kind[] kinds = [.. Kinds];
        random.Shuffle(kinds);
        return MeshPlanner.Automatic("chaos", names, new PlanOptions
        {
            Channels = [.. kinds.Take(Pick(random, 1, 1, 1, 1, 2, 2, 3, 4)).Select(kind => kind.Channel)],
            Tick = TimeSpan.FromMilliseconds(Pick(random, 100, 250, 250, 250, 1000)),
            Delay = TimeSpan.FromMilliseconds(Pick(random, 0, 50, 200, 200, 500)),
            Heartbeat = TimeSpan.FromSeconds(Pick(random, 10, 60, 60, 120)),
            Degree = Pick(random, 3, 3, 3, 4, 6, 8),
            Links = count <= MostNodesOnWeakGraphs && random.Next(2) == 0 ? Sparse(random, names) : null,
        });
    }

    /// <summary>Gives a plan that has just been made a hold, and perhaps a limit for outliers.</summary>
    /// <param name="outputs">Some nodes get an output, with thresholds that the mean may cross.</param>
    internal static void Equip(MeshPlan plan, Random random, bool direct, bool outputs)
    {
        int holdMs = Pick(random, 30_000, 120_000, NodeConfig.DefaultHoldMs);
        double outlierSwings = Pick(random, 0, 0, OutlierSwings);
        foreach (NodeConfig node in plan.Nodes.Select(node => node.Config))
        {
            (node.HoldMs, node.Direct) = (holdMs, direct);
            Array.ForEach(
                node.Channels, channel => channel.Outlier = FixedPoint.From(outlierSwings * KindOf(channel.Name).Swing));
            node.Outputs = outputs && random.Next(2) == 0 ? [Output(node, random)] : null;
        }
    }

    /// <summary>A random mesh whose readings never change.</summary>
    public static Run Steady(int seed, int mostNodes, TimeSpan duration)
    {
        Random random = Seeded(seed);
        MeshPlan plan = Plan(random, mostNodes);
        return new Run(plan, HeldFrom(Signals(plan, random, Pick(random, 0, 0, 0.2)), TimeSpan.Zero), duration) { Seed = seed };
    }

    /// <summary>Lifelike signals, which differ from one seed to the next.</summary>
    /// <param name="relayShare">The chance that a node, other than the first, has no reading on a channel.</param>
    internal static Func<NodeConfig, Signal> Signals(MeshPlan plan, Random random, double relayShare)
    {
        int salt = random.Next();
        Dictionary<string, GeneratedSignal?[]> signals = plan.Nodes.ToDictionary(node => node.Name, node => plan.Channels
            .Select(channel => KindOf(channel.Name))
            .Select((kind, i) => node != plan.Nodes[0] && random.NextDouble() < relayShare
                ? null
                : new GeneratedSignal($"{salt}{node.Name}", i, FixedPoint.From(kind.Level), FixedPoint.From(kind.Swing)))
            .ToArray());
        return node => (timeMs, readings) =>
        {
            foreach ((int channel, GeneratedSignal? signal) in signals[node.Name].Index())
            {
                readings[channel] = signal?.At(timeMs) ?? Fixed.None;
            }

            return timeMs + SampleMs;
        };
    }

    /// <summary>The same signals, held at what they read at a given time from then on.</summary>
    public static Func<NodeConfig, Signal> HeldFrom(Func<NodeConfig, Signal> signals, TimeSpan time) => node =>
    {
        Signal signal = signals(node);
        long holdMs = (long)time.TotalMilliseconds;
        return (timeMs, readings) =>
        {
            long untilMs = signal(Math.Min(timeMs, holdMs), readings);
            return timeMs >= holdMs ? long.MaxValue : Math.Min(untilMs, holdMs);
        };
    };

    // Scrambled, because Random's first numbers are alike for neighbouring seeds.
    internal static Random Seeded(int seed) => new((int)((ulong)(seed * 0x2545F491_4F6CDD1DL) >> 33));

    internal static T Pick<T>(Random random, params T[] choices) => choices[random.Next(choices.Length)];

    private static Kind KindOf(string channel) => Kinds.Single(kind => kind.Channel.Name == channel);

    private static OutputConfig Output(NodeConfig node, Random random)
    {
        int channel = random.Next(node.Channels.Length);
        Kind kind = KindOf(node.Channels[channel].Name);
        long onAt = FixedPoint.From(kind.Level + (kind.Swing * (random.NextDouble() - 0.5) / 2));
        return new OutputConfig
        {
            Name = "relay",
            Channel = channel,
            OnAt = onAt,
            OffAt = onAt + (Pick(random, -5, -1, 1, 5) * node.Channels[channel].Tolerance),
            MinOnMs = Pick(random, 0, 10_000, 60_000),
            MinOffMs = Pick(random, 0, 10_000, 60_000),
            Inverted = random.Next(2) == 0,
            Fallback = Pick(random, Enum.GetValues<OutputFallback>()),
        };
    }

    // A line, a tree or stars, with a few more links at random.
    private static List<(string, string)> Sparse(Random random, string[] names)
    {
        int shape = random.Next(3);
        int[] degrees = new int[names.Length];
        HashSet<(int, int)> links = [];
        for (int i = 1; i < names.Length; i++)
        {
            int[] open = [.. Enumerable.Range(0, i).Where(other => degrees[other] < NodeConfig.MaxLinks)];
            Add(shape == 0 ? i - 1 : shape == 1 ? Pick(random, open) : open[0], i);
        }

        for (int extra = Pick(random, 0, 1, names.Length); extra > 0; extra--)
        {
            Add(random.Next(names.Length), random.Next(names.Length));
        }

        return [.. links.Select(link => (names[link.Item1], names[link.Item2]))];

        void Add(int a, int b)
        {
            if (a != b && Math.Max(degrees[a], degrees[b]) < NodeConfig.MaxLinks && links.Add((Math.Min(a, b), Math.Max(a, b))))
            {
                degrees[a]++;
                degrees[b]++;
            }
        }
    }

    private sealed record Kind(ChannelPlan Channel, double Level, double Swing);
}
