using ConsensusNode.Common.Plans;
using ConsensusNode.Hosting.Nodes;
using ConsensusNode.Hosting.Sources;

namespace ConsensusNode.Hosting.Demo;

/// <summary>The demo's signals, and what visitors have done to the sensors that read them. Thread-safe.</summary>
internal sealed class DemoSensors(
    IReadOnlyList<ChannelPlan> channels, Dictionary<(string Node, string Channel), IValueSource> signals)
{
    private const double WarmingMs = 2500;
    private const double LeastWarmingInTolerances = 80;
    private const double WarmingInSpreads = 2.5;

    private readonly Lock _gate = new();
    private readonly SortedSet<string> _broken = new(StringComparer.Ordinal);
    private readonly Dictionary<string, Warmth> _warmth = [];
    private readonly Dictionary<string, double> _riseByChannel = [];

    public (IReadOnlyList<string> Broken, IReadOnlyList<string> Warm) State
    {
        get
        {
            lock (_gate)
            {
                IEnumerable<string> warm = _warmth.Where(entry => entry.Value.To > 0).Select(entry => entry.Key);
                return ([.. _broken], [.. warm.Order(StringComparer.Ordinal)]);
            }
        }
    }

    public Sample Read(string node, string channel)
    {
        lock (_gate)
        {
            long nowMs = HostClock.NowMs;
            Sample sample = _broken.Contains(node) ? Sample.Missing("unplugged") : signals[(node, channel)].Read(nowMs);
            return _warmth.TryGetValue(node, out Warmth? warmth)
                ? sample with { Value = sample.Value + (warmth.At(nowMs) * _riseByChannel[channel]) }
                : sample;
        }
    }

    public void SetBroken(string node, bool broken)
    {
        lock (_gate)
        {
            _ = broken ? _broken.Add(node) : _broken.Remove(node);
        }
    }

    public void SetWarm(string node, bool warm)
    {
        lock (_gate)
        {
            long nowMs = HostClock.NowMs;
            foreach (ChannelPlan channel in channels.Where(channel => !_riseByChannel.ContainsKey(channel.Name)))
            {
                _riseByChannel[channel.Name] = RiseOf(channel);
            }

            _warmth[node] = new Warmth(_warmth.GetValueOrDefault(node)?.At(nowMs) ?? 0, warm ? 1 : 0, nowMs);
        }
    }

    /// <summary>How far a warmed sensor rises: a recording may be in any unit, so by enough to pass the others.</summary>
    public double RiseOf(ChannelPlan channel)
    {
        lock (_gate)
        {
            IEnumerable<IValueSource> sources = from entry in signals where entry.Key.Channel == channel.Name select entry.Value;
            double[] values = [.. sources.Select(source => source.Read(HostClock.NowMs).Value).Where(double.IsFinite)];
            double spread = values.Length == 0 ? 0 : values.Max() - values.Min();
            return Math.Max(LeastWarmingInTolerances * channel.Tolerance, WarmingInSpreads * spread);
        }
    }

    /// <summary>The share of the full rise, on its way from one level to another.</summary>
    private sealed record Warmth(double From, double To, long SinceMs)
    {
        public double At(long nowMs) => To + ((From - To) * Math.Exp((SinceMs - nowMs) / WarmingMs));
    }
}
