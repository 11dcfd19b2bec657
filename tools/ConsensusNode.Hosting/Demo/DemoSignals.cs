using ConsensusNode.Common;
using ConsensusNode.Common.Plans;
using ConsensusNode.Core.Sensors;
using ConsensusNode.Hosting.Sources;
using ConsensusNode.Recordings;

namespace ConsensusNode.Hosting.Demo;

/// <summary>What the demo's sensors would read if no visitor touched them.</summary>
internal static class DemoSignals
{
    public const int DefaultNodes = 12;

    private const double RoomLevel = 21;
    private const double RoomSwing = 4;

    // One half of the house is warmer than the other, so that splitting the mesh shows two clearly different averages.
    private const double SunAndShade = 1;

    // A real house changes too slowly to watch.
    private const double RoomPace = 5;

    private static readonly string[] Rooms =
    [
        "kitchen", "lounge", "hall", "study", "bedroom", "bathroom", "nursery", "attic", "cellar", "garage", "porch", "pantry",
        "landing", "laundry", "library", "workshop",
    ];

    /// <summary>Rooms of a house; past the last, they are numbered.</summary>
    public static IReadOnlyList<string> RoomNames(int count) =>
        [.. Enumerable.Range(0, count).Select(
            i => Rooms[i % Rooms.Length] + (i < Rooms.Length ? "" : $"-{(i / Rooms.Length) + 1}"))];

    /// <summary>Room temperatures, from the generator that a bare board runs.</summary>
    public static Dictionary<(string Node, string Channel), IValueSource> Generated(MeshPlan plan, Playback playback)
    {
        HashSet<string> shaded = Halves.One(plan);
        GeneratedSignal Room(NodePlan node) => new(
            node.Name,
            channel: 0,
            FixedPoint.From(RoomLevel + (shaded.Contains(node.Name) ? -SunAndShade : SunAndShade)),
            FixedPoint.From(RoomSwing));
        var house = new House([.. plan.Nodes.Select(Room)], playback);
        return Each(plan, (node, _) => new RoomValue(house, node));
    }

    /// <param name="plan">Its nodes and channels are the recording's, in order.</param>
    public static Dictionary<(string Node, string Channel), IValueSource> Recorded(
        MeshPlan plan, Recording recording, Playback playback) =>
        Each(plan, (node, channel) => new RecordedValue(
            recording.Find(recording.Nodes[node], recording.Channels[channel]), playback.PositionMs));

    private static Dictionary<(string Node, string Channel), IValueSource> Each(
        MeshPlan plan, Func<int, int, IValueSource> create) =>
        (from node in plan.Nodes.Index()
         from channel in plan.Channels.Index()
         select ((node.Item.Name, channel.Item.Name), create(node.Index, channel.Index))).ToDictionary();

    private sealed class RoomValue(House house, int room) : IValueSource
    {
        // To a hundredth, as a thermometer gives it.
        public Sample Read(long nowMs) => Math.Round(house.Temperature(room, nowMs), 2);
    }

    /// <summary>
    /// Each room wanders by itself, but their mean only dips and returns. So it is never the weather that switches the fan on.
    /// </summary>
    private sealed class House(GeneratedSignal[] rooms, Playback playback)
    {
        private const int FrameMs = 100;
        private const double MeanDip = 0.5;
        private const double DipPeriodMs = 120_000;

        private long _frame = -1;
        private double[] _temperatures = [];

        public double Temperature(int room, long nowMs)
        {
            if (nowMs / FrameMs != _frame)
            {
                long positionMs = playback.PositionMs(nowMs);
                double[] own = Array.ConvertAll(rooms, signal => FixedPoint.ToDouble(signal.At((long)(positionMs * RoomPace))));
                double dip = MeanDip * Math.Pow(Math.Sin(Math.PI * positionMs / DipPeriodMs), 2);
                double shift = RoomLevel - dip - own.Average();
                (_frame, _temperatures) = (nowMs / FrameMs, Array.ConvertAll(own, value => value + shift));
            }

            return _temperatures[room];
        }
    }
}
