using ConsensusNode.Common.Plans;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Mesh;
using ConsensusNode.Core.Numbers;
using ConsensusNode.Simulation.Comparison.Rivals;
using ConsensusNode.Simulation.Engine;
using ConsensusNode.Simulation.Reports;

namespace ConsensusNode.Simulation.Comparison;

/// <summary>One way to set a method up, with the knob that is left to sweep. A method may enter in several.</summary>
internal sealed record Contender(MethodId Method, Knob Knob, Func<double, string> Describe, Func<double, Run> RunAt)
{
    /// <param name="own">The user's run, whose nodes and channel are scored.</param>
    public Entry Enter(Entry own, double knob) => own with { Method = Method, Run = RunAt(knob) };
}

/// <summary>Sets up every method on the signals, network and seed of one run.</summary>
/// <param name="field">The user's run, under the field law.</param>
/// <param name="paper">The same mesh as it is planned for the paper's law.</param>
/// <param name="tolerance">That of the channel whose error counts. Any other channels' are scaled with it.</param>
internal sealed class Contenders(Run field, MeshPlan paper, double tolerance)
{
    /// <summary>The hub's curve is drawn at this one of <see cref="MeanShares"/>.</summary>
    private const double UsualMeanShare = 0.7;

    private static readonly double[] GainFactors = [1, 0.7, 0.01];

    /// <summary>The change that makes a hub publish the mean, as a share of that which makes a node publish.</summary>
    private static readonly double[] MeanShares = [2, 1, UsualMeanShare, 0.5, 0.25];

    private readonly NodeConfig _first = field.Plan.Nodes[0].Config;
    private readonly long _skipMs = (long)field.Skip.TotalMilliseconds;

    public static string NameOf(MethodId method) => method switch
    {
        MethodId.Field => "Field law",
        MethodId.Paper => "Paper's law",
        MethodId.Continuous => "Paper's continuous algorithm",
        MethodId.Periodic => "Field law, fixed period",
        MethodId.Static => "Field law, static threshold",
        MethodId.FlowUpdating => "Flow Updating",
        MethodId.Hub => "Hub",
        _ => "Everyone hears everyone",
    };

    /// <param name="scale">The tolerance at which the field law has about the target error.</param>
    /// <param name="gapSeconds">The mean time between a node's messages at that tolerance.</param>
    public IEnumerable<Contender> Of(MethodId method, double scale, double gapSeconds) => method switch
    {
        MethodId.Field => [new(method, Amounts(scale, 0.25, 0.5, 1, 2, 4), Named("tolerance"), q => WithTolerance(q))],
        MethodId.Static => [new(method, Amounts(scale, 0.5, 1, 2, 4), Named("tolerance"), q => WithTolerance(q, Trigger.Static))],

        // Fine steps suit a signal that jumps, and coarse ones a signal that glides.
        MethodId.Periodic => [Periodic(scale / 2, gapSeconds), Periodic(scale * 2, gapSeconds)],
        MethodId.FlowUpdating =>
        [
            new(method, Periods(gapSeconds, 0.125, 0.5), Every, seconds => FlowUpdating(
                With(WithTolerance(scale / 4).Plan, node => SetPeriod(node, seconds)), onChangeUntilMs: _skipMs)),
            new(method, Amounts(scale, 0.25, 0.5, 1, 2), Named("change of"), q => FlowUpdating(WithTolerance(q), long.MaxValue)),
        ],
        MethodId.Everyone =>
            [new(method, Amounts(scale, 0.5, 1, 2, 4, 8), Named("change of"), q => EveryoneNode.In(WithTolerance(q)))],
        MethodId.Hub => MeanShares.Select(share => HubContender(scale, share)),
        _ => GainFactors.Select(gain => PaperContender(method, gain)),
    };

    private static Func<double, string> Named(string knob) => value => $"{knob} {Words.Number(value)}";

    private static string Every(double seconds) =>
        seconds < 1 ? $"every {Words.Number(seconds * 1000)}ms" : $"every {Words.Number(seconds)}s";

    private static long Times(long value, double factor) => (long)Math.Clamp(Math.Round(value * factor), 1, Fixed.Limit);

    private static void SetPeriod(NodeConfig node, double seconds) =>
        (node.Trigger, node.HeartbeatMs) = (Trigger.Periodic, Math.Max(node.TickMs, (int)Math.Round(seconds * 1000)));

    private static Run FlowUpdating(Run run, long onChangeUntilMs) =>
        run with { Method = (config, boot, nowMs) => new FlowUpdatingNode(config, boot, nowMs, onChangeUntilMs) };

    private Knob Amounts(double scale, params double[] factors) => new(
        [.. factors.Select(factor => scale * factor)],
        value => value == tolerance ? value : Words.Round(Math.Clamp(value, 1e-5, 1e6), 3));

    /// <summary>Whole ticks, and no longer than the heartbeat that the other methods must keep.</summary>
    private Knob Periods(double seconds, params double[] factors) => new(
        [.. factors.Select(factor => seconds * factor)],
        value => Math.Clamp(Math.Round(Words.Round(value, 2) * 1000 / _first.TickMs), 1, _first.HeartbeatMs / _first.TickMs)
            * _first.TickMs / 1000);

    // Neither has a tolerance. Their first gain sets how hard they chatter, and a smaller β makes the trigger wait longer.
    private Contender PaperContender(MethodId method, double gain)
    {
        bool continuous = method == MethodId.Continuous;
        string suffix = gain == 1 ? "" : $", μ(0) × {Words.Number(gain)}";
        Knob knob = continuous ? Periods(_first.TickMs / 1000.0, 1, 2, 4, 8)
            : new Knob([1, 100, 10_000], value => Words.Round(value, 2));
        string Describe(double value) => (continuous ? Every(value) : $"β ÷ {Words.Number(value)}") + suffix;
        return new Contender(method, knob, Describe, value => With(paper, node =>
        {
            foreach (LinkConfig link in node.Links)
            {
                link.InitialGains =
                    [.. node.Channels.Select((channel, i) => Times(link.InitialGains?[i] ?? 10 * channel.Tolerance, gain))];
            }

            if (continuous)
            {
                SetPeriod(node, value);
            }
            else
            {
                Array.ForEach(node.Channels, channel =>
                    channel.Beta = Times(channel.Beta == 0 ? 100 * channel.Tolerance : channel.Beta, 1 / value));
            }
        }));
    }

    // Nodes' errors partly cancel in the mean, and the hub's does not, so the best share depends on the mesh and its signals.
    private Contender HubContender(double scale, double meanShare) => new(
        MethodId.Hub,
        meanShare == UsualMeanShare
            ? Amounts(scale, 0.25, 0.5, 1, 2, 4)
            : Amounts(scale * Math.Sqrt(UsualMeanShare / meanShare), 1),
        change => $"change of {Words.Number(change)}, mean {Words.Number(change * meanShare)}",
        change => Hub.In(WithTolerance(change), meanShare));

    private Contender Periodic(double step, double gapSeconds) => new(
        MethodId.Periodic,
        Periods(gapSeconds, 0.125, 0.5),
        seconds => $"{Every(seconds)}, tolerance {Words.Number(step)}",
        seconds => WithTolerance(step) with { Method = (config, boot, nowMs) => PeriodicNode(config, boot, nowMs, seconds) });

    private PeriodicNode PeriodicNode(NodeConfig config, int boot, long nowMs, double seconds)
    {
        long switchMs = _skipMs - (long)(new Random(boot).NextDouble() * Math.Min(seconds * 1000, _skipMs / 2.0));
        return new PeriodicNode(new MeshNode(config, boot, nowMs), switchMs, node =>
        {
            // News is now a period old, not a tick. A coupling that ignored this would overshoot and diverge.
            SetPeriod(node, seconds);
            node.Coupling = Times(Fixed.One / 2, (double)(node.TickMs + node.DelayMs) / (node.HeartbeatMs + node.DelayMs));
        });
    }

    private Run WithTolerance(double value, Trigger trigger = Trigger.Dynamic) => With(field.Plan, node =>
    {
        node.Trigger = trigger;
        Array.ForEach(node.Channels, channel =>
            channel.Tolerance =
                Math.Clamp(Times(channel.Tolerance, value / tolerance), ConfigRules.MinTolerance, Fixed.Limit / 1000));
    });

    private Run With(MeshPlan plan, Action<NodeConfig> change)
    {
        NodePlan[] nodes = [.. plan.Nodes.Select(node => node with { Config = Configs.Copy(node.Config) })];
        Array.ForEach(nodes, node => change(node.Config));

        // The signals follow the user's configuration, so that no knob can change them.
        Dictionary<string, NodeConfig> planned = field.Plan.Nodes.ToDictionary(node => node.Name, node => node.Config);
        return field with { Plan = plan with { Nodes = nodes }, Signals = node => field.Signals(planned[node.Name]) };
    }
}
