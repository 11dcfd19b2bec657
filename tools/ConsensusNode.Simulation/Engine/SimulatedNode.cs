using ConsensusNode.Common;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Mesh;
using ConsensusNode.Core.Numbers;

namespace ConsensusNode.Simulation.Engine;

/// <summary>A board: its sensor, clock, power and inbox. Values are in the user's units, and NaN where there is none.</summary>
public sealed class SimulatedNode
{
    private readonly Signal _signal;
    private readonly long[] _readings;
    private readonly long?[] _standIns = new long?[NodeConfig.MaxChannels];
    private long _readUntilMs;
    private long _clockMs;
    private long _clockSetMs;
    private double _drift;

    internal SimulatedNode(int index, NodeConfig config, Signal signal, int phaseMs)
    {
        (Index, Config, _signal, PhaseMs) = (index, config, signal, phaseMs);
        _readings = new long[config.Channels.Length];
        Array.Fill(_readings, Fixed.None);
        Hardware = new VirtualHardware(this);
        (StateTopic, StatusTopic) = (new Topic(this, isStatus: false), new Topic(this, isStatus: true));
    }

    /// <summary>Its place in the plan.</summary>
    public int Index { get; }

    public string Name => Config.Name;

    /// <summary>What it has stored, and runs when it has power.</summary>
    public NodeConfig Config { get; private set; }

    /// <summary>Null while it has no power, or runs a rival method.</summary>
    public MeshNode? Node => Program?.Node;

    public bool IsOn => Program is not null;

    /// <summary>Null while it has no power.</summary>
    internal NodeProgram? Program { get; set; }

    internal VirtualHardware Hardware { get; }

    internal Topic StateTopic { get; }

    internal Topic StatusTopic { get; }

    internal Part Part { get; set; } = Part.None;

    /// <summary>Every node that has power.</summary>
    internal Part Mesh { get; set; } = Part.None;

    /// <summary>It has no power, or can reach none of the neighbours that it should have.</summary>
    internal bool IsCutOff { get; set; }

    /// <summary>When within each step it ticks.</summary>
    internal int PhaseMs { get; }

    /// <summary>How many faults keep it from the broker.</summary>
    internal int BrokerCuts { get; set; }

    /// <summary>For direct links. It is read at each boot.</summary>
    internal bool HasKey { get; set; } = true;

    internal long FrozenUntilMs { get; set; }

    internal Queue<Delivery> Inbox { get; } = [];

    /// <summary>Turns a true reading into what a faulty sensor gives.</summary>
    internal Func<int, long, long>? SensorFault { get; set; }

    internal ReadOnlySpan<long> Readings => _readings;

    public double Reading(int channel) => IsOn ? FixedPoint.ToDouble(_readings[channel]) : double.NaN;

    public double Estimate(int channel) => FixedPoint.ToDouble(Program?.Estimate(channel) ?? Fixed.None);

    /// <summary>Of the current readings in its connected part, without those that are set aside.</summary>
    public double Mean(int channel) => IsOn ? Part.Mean(channel) : double.NaN;

    /// <summary>
    /// What its estimate should be: its part's mean. A node that is cut off has no part to speak for, and is owed the mesh's.
    /// </summary>
    internal double Target(int channel) => (IsCutOff ? Mesh : Part).Mean(channel);

    internal bool IsSetAside(int channel) => _standIns[channel] == Fixed.None;

    /// <summary>What it adds to the true mean: its reading, unless that is an outlier.</summary>
    internal long Counted(int channel) => _standIns[channel] ?? _readings[channel];

    /// <param name="standIn">What counts in place of the reading: <see cref="Fixed.None"/> for nothing, null for itself.</param>
    internal void Replace(int channel, long? standIn)
    {
        if (standIn != _standIns[channel])
        {
            _standIns[channel] = standIn;
            ReadingsChanged();
        }
    }

    /// <summary>Its own clock, at a time of the world's.</summary>
    internal long Clock(long timeMs) => _clockMs + (timeMs - _clockSetMs) + (long)((timeMs - _clockSetMs) * _drift);

    /// <param name="drift">0.001 runs a thousandth fast.</param>
    internal void SetDrift(long timeMs, double drift) => (_clockMs, _clockSetMs, _drift) = (Clock(timeMs), timeMs, drift);

    internal void Reconfigure(Action<NodeConfig> change)
    {
        NodeConfig config = Configs.Copy(Config);
        change(config);
        Config = config;
        Program?.Apply(config);
    }

    internal void ReadAgain() => _readUntilMs = 0;

    internal void Sense(long timeMs)
    {
        if (timeMs < _readUntilMs)
        {
            return;
        }

        _readUntilMs = _signal(timeMs, _readings);
        if (SensorFault is not null)
        {
            _readUntilMs = Math.Min(_readUntilMs, timeMs + Config.Sensor.IntervalMs);
            for (int channel = 0; channel < _readings.Length; channel++)
            {
                _readings[channel] = SensorFault(channel, _readings[channel]);
            }
        }

        Program?.TakeReadings();
        ReadingsChanged();
    }

    private void ReadingsChanged()
    {
        Part.Changed();
        Mesh.Changed();
    }
}
