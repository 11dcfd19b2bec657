using ConsensusNode.Common;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Outputs;
using ConsensusNode.Simulation.Engine;

namespace ConsensusNode.Simulation.Measures;

/// <summary>Follows one output, and beside it the same rule on the true mean, which has power all the time.</summary>
internal sealed class OutputMeter(SimulatedNode node, OutputConfig output)
{
    private readonly OutputRule _ideal = new(output);
    private readonly Tally _actually = new();
    private readonly Tally _ideally = new();
    private long _differingSteps;

    public void Add(long timeMs, bool counting)
    {
        double mean = node.Target(output.Channel);
        if (!double.IsNaN(mean))
        {
            _ideal.Follow(FixedPoint.From(mean), timeMs);
        }

        bool on = node.Hardware.IsOn(output);
        _actually.Add(on, counting);
        _ideally.Add(_ideal.IsOn, counting);
        _differingSteps += counting && on != _ideal.IsOn ? 1 : 0;
    }

    public OutputResult Result(double stepSeconds) => new(
        node.Name,
        output.Name,
        _actually.Switches,
        _actually.StepsOn * stepSeconds,
        _ideally.Switches,
        _ideally.StepsOn * stepSeconds,
        _differingSteps * stepSeconds);

    private sealed class Tally
    {
        private bool _on;

        public int Switches { get; private set; }

        public long StepsOn { get; private set; }

        public void Add(bool on, bool counting)
        {
            Switches += counting && on != _on ? 1 : 0;
            StepsOn += counting && on ? 1 : 0;
            _on = on;
        }
    }
}
