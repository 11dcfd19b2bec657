using ConsensusNode.Common;
using ConsensusNode.Common.Plans;
using ConsensusNode.Core.Mesh;
using ConsensusNode.Simulation.Engine;

namespace ConsensusNode.Simulation.Reports;

/// <summary>Keeps what the figures show of one channel.</summary>
internal sealed class ChannelRecorder
{
    private readonly Run _run;
    private readonly ChannelPlan _plan;
    private readonly int[] _shown;
    private readonly double[] _peakGains;
    private readonly int _channel;
    private readonly TrackRecorder _readings;
    private readonly TrackRecorder _estimates;
    private readonly TrackRecorder _errors;
    private readonly TrackRecorder _gains;
    private readonly TrackRecorder _means;

    /// <param name="shown">The places in the plan of the nodes that get a line of their own.</param>
    public ChannelRecorder(Run run, int channel, int[] shown)
    {
        (ChannelPlan plan, int shownNodes) = (run.Plan.Channels[channel], shown.Length);
        (_run, _plan, _channel, _shown) = (run, plan, channel, shown);
        _peakGains = [.. shown.Select(_ => double.NaN)];
        int decimals = Math.Clamp((int)Math.Ceiling(-Math.Log10(plan.Tolerance / 20)), 0, 6);
        TrackRecorder Amounts() =>
            new(shownNodes, value => Math.Abs(value) > 1e7 * plan.Tolerance ? Math.Round(value) : Math.Round(value, decimals));
        (_readings, _estimates, _errors, _means) = (Amounts(), Amounts(), Amounts(), Amounts());
        _gains = new TrackRecorder(shownNodes, value => Words.Round(value, 4));
    }

    public void See(IReadOnlyList<SimulatedNode> nodes)
    {
        for (int i = 0; i < nodes.Count; i++)
        {
            SimulatedNode node = nodes[i];
            double estimate = node.Estimate(_channel);
            _readings.See(node.Reading(_channel));
            _estimates.See(estimate);
            _errors.See(estimate - node.Target(_channel));
        }

        // A gain can rise and fall again within a slice.
        for (int i = 0; i < _shown.Length; i++)
        {
            _peakGains[i] = double.MaxNumber(_peakGains[i], LargestGain(nodes[_shown[i]].Node));
        }
    }

    public void EndSlice(SimulatedNode[] shown)
    {
        _readings.EndSlice(shown.Select(node => node.Reading(_channel)));
        _estimates.EndSlice(shown.Select(node => node.Estimate(_channel)));
        _errors.EndSlice(shown.Select(node => node.Estimate(_channel) - node.Target(_channel)));
        _gains.EndSlice(_peakGains);
        Array.Fill(_peakGains, double.NaN);

        // A part's mean is kept on the track of its first node. A node that is cut off is owed the whole mesh's.
        HashSet<Part> seen = [];
        _means.EndSlice(shown.Select(node => node.IsOn && seen.Add(node.IsCutOff ? node.Mesh : node.Part)
            ? node.Target(_channel)
            : double.NaN));
    }

    public ChannelFigures ToFigures()
    {
        double?[][] gains = _gains.ToTracks().Nodes;
        Dictionary<string, Caption> captions = new()
        {
            ["readings"] = Captions.Readings,
            ["estimates"] = Captions.Estimates,
            ["errors"] = Captions.Errors,
            ["gains"] = Captions.Gains(_run.Plan.Nodes[0].Config.Law, gains),
        };
        return new ChannelFigures(
            _plan.Name, _plan.Unit, _plan.Tolerance, _readings.ToTracks(), _estimates.ToTracks(), _errors.ToTracks(), gains,
            [.. _means.ToTracks().Nodes.Where(track => track.Any(mean => mean is not null))], captions);
    }

    private double LargestGain(MeshNode? node)
    {
        double largest = double.NaN;
        for (int link = 0; link < node?.Config.Links.Length; link++)
        {
            largest = node.IsUp(link) ? double.MaxNumber(largest, FixedPoint.ToDouble(node.Gain(link, _channel))) : largest;
        }

        // A gain is a rate, and the node's seconds may be stretched.
        return largest * _run.Slowdown;
    }
}
