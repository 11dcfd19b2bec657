using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Network;
using ConsensusNode.Core.Numbers;
using ConsensusNode.Core.Runtime;

namespace ConsensusNode.Simulation.Engine;

/// <summary>
/// The whole <see cref="NodeRuntime"/>: its supervisor, stored configuration, outputs and direct links. It makes its own
/// connections, and has to notice for itself that one is dead.
/// </summary>
internal sealed class WholeProgram : NodeProgram
{
    // The runtime takes a gap of over a second for a freeze.
    private const int LongestPollGapMs = 500;

    private static readonly byte[] MeshKey = [.. Enumerable.Range(1, 32).Select(number => (byte)number)];

    private readonly World _world;
    private readonly SimulatedNode _board;
    private readonly VirtualTransport _transport;
    private readonly long _bootClockMs;

    public WholeProgram(World world, SimulatedNode board)
    {
        (_world, _board, TimeMs) = (world, board, world.TimeMs + board.PhaseMs);
        _bootClockMs = board.Clock(TimeMs);
        _transport = new VirtualTransport(world, board, this);
        var settings = new NetworkSettings
        {
            Mesh = world.Run.Plan.Name,
            Node = board.Name,
            Brokers = [new BrokerAddress { Host = "broker" }],
            DirectKey = board.HasKey ? MeshKey : null,
        };
        VirtualHardware hardware = board.Hardware;
        hardware.Tap = state => world.Show(board, state, TimeMs);
        Runtime = new NodeRuntime(
            settings, _transport, hardware, hardware, hardware, new Chance(world.Random), 0, hardware,
            world.Lan.Attach(board, this), null);
        Node = Runtime.Node;
        if (hardware.Provisioned != board.Config)
        {
            Apply(board.Config);
        }
    }

    public NodeRuntime Runtime { get; }

    /// <summary>Of the world, at the latest poll.</summary>
    public long TimeMs { get; private set; }

    /// <summary>As on a board, the node's clock starts from zero at each boot.</summary>
    public long Uptime(long timeMs) => Math.Max(0, _board.Clock(timeMs) - _bootClockMs);

    public override long Estimate(int channel) => Node?.Estimate(channel) ?? Fixed.None;

    // The runtime reads its sensor itself.
    public override void TakeReadings()
    {
    }

    public override void Step(long timeMs)
    {
        TimeMs = Math.Max(TimeMs, _board.FrozenUntilMs);
        do
        {
            // A node answers a datagram when it comes, and does not wait for its tick.
            TimeMs = Math.Clamp(_world.Lan.NextArrivalMs(_board), TimeMs + 1, TimeMs + LongestPollGapMs);
            TimeMs = Math.Min(TimeMs, timeMs);
            _transport.Pump();
            Runtime.Poll(Uptime(TimeMs));
        }
        while (TimeMs < timeMs);

        Node = Runtime.Node;
    }

    public override void Apply(NodeConfig config)
    {
        _board.Hardware.Provisioned = config;
        Runtime.Offer(ConfigCodec.Write(Configs.Changed(config, ReadTheSignal)), Uptime(TimeMs));
        Node = Runtime.Node;
    }

    public override byte[]? LoseBroker(bool silently) => _transport.Break(silently);

    public override void FindBroker() => _transport.Reset();

    // A run's signals have been through the node's filters already.
    private static void ReadTheSignal(NodeConfig config)
    {
        if (config.Sensor.Kind == SensorKind.None)
        {
            return;
        }

        config.Sensor = new SensorConfig { Kind = SensorKind.External, IntervalMs = config.TickMs };
        var plain = new ChannelConfig();
        foreach (ChannelConfig channel in config.Channels)
        {
            (channel.Quantity, channel.Scale, channel.Offset) = (plain.Quantity, plain.Scale, plain.Offset);
            (channel.Minimum, channel.Maximum) = (plain.Minimum, plain.Maximum);
            (channel.Spike, channel.SmoothingMs) = (plain.Spike, plain.SmoothingMs);
        }
    }

    private sealed class Chance(Random random) : IRandom
    {
        public int Below(int limit) => random.Next(limit);
    }
}
