using ConsensusNode.Common;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Simulation;

namespace ConsensusNode.Cli.Simulating;

/// <summary>A run's result, for people.</summary>
internal static class RunSummary
{
    private const int MostNodesListed = 12;
    private const int MostSpellsListed = 8;
    private const double NotableTolerances = 2;

    public static void Write(TextWriter output, Run run, RunResult result)
    {
        NodeConfig node = run.Plan.Nodes[0].Config;
        Line("Mesh", $"{Count(result.Nodes, "node")}, {Count(result.Links, "link")}, "
            + $"the {(node.Law == Law.Paper ? "paper's" : "field")} law{(run.RunsWholeNodes ? ", whole nodes" : "")}"
            + (node.Direct ? ", direct links" : ""));
        Line("Run", $"{Seconds(result.DurationSeconds)} at a tick of "
            + $"{FineDuration.Format(TimeSpan.FromMilliseconds(node.TickMs) / run.Slowdown)}, "
            + $"heartbeat {Milliseconds(node.HeartbeatMs)}, seed {run.Seed}"
            + (run.Skip > TimeSpan.Zero ? $"; the first {Durations.Format(run.Skip)} left out" : ""));
        int slow = result.PerNode.Count(each => each.Slow);
        Line("Network", $"delay {Durations.Format(run.Delay)}"
            + (run.Delay.TotalMilliseconds != node.DelayMs ? $" where {Milliseconds(node.DelayMs)} was planned" : "")
            + (run.Loss > 0 ? $", {run.Loss * 100:0.##}% of messages lost" : "")
            + (slow > 0 ? $"; {slow} of the nodes report it slow" : ""));
        foreach (ChannelResult channel in result.Channels)
        {
            Line(result.Channels.Count > 1 ? $"Error in {channel.Name}" : "Error", channel.RmsError is null
                ? channel.NoEstimateFraction is null ? "no node had a reading" : "no node had an estimate"
                : $"RMS {Figure(channel.RmsError)}{(channel.Unit is null ? "" : $" {channel.Unit}")}, "
                    + $"99% within {Figure(channel.P99Error)}, "
                    + $"worst {Figure(channel.MaxError)} (tolerance {Figure(channel.Tolerance)})");
            if (channel.WorstExcursion is { Tolerances: > NotableTolerances } worst)
            {
                Line("Worst", $"{worst.Node} gave {worst.Estimate:0.####} at {Seconds(worst.AtSeconds)}, "
                    + $"{Figure(worst.Tolerances)} tolerances outside the span of its recent means");
            }
        }

        if (result.NoEstimateFraction > 0 || result.UnsettledFraction > 0)
        {
            Line("Gaps", $"a node has no estimate {Percent(result.NoEstimateFraction ?? 0)} of the time, "
                + $"and is unsettled {Percent(result.UnsettledFraction)}"
                + (result.AloneFraction > 0 ? $"; it is alone, on its own reading, {Percent(result.AloneFraction)}" : ""));
        }

        if (run.Plan.Nodes.Any(each => each.Config.Channels.Any(channel => channel.Outlier != 0)))
        {
            Line("Outliers", SetAside(result));
        }

        Line("Messages", $"{Figure(result.SentPerNodeHour)} sent "
            + $"and {Figure(result.ReceivedPerNodeHour)} received per node-hour, "
            + $"{result.BytesPerMessage:0} bytes each; a node sends on {Figure(result.SendFraction * 100)}% of its ticks");
        if (node.Direct)
        {
            Line("Direct", $"{Figure(result.DatagramsPerNodeHour)} datagrams sent per node-hour, besides those messages");
        }

        if (run.Faults.Count > 0 && run.Faults.Max(fault => fault.At) <= run.Duration)
        {
            Line("Recovery", result.RecoverySeconds is { } seconds
                ? $"every node within two tolerances {Seconds(seconds)} after the last fault"
                : "the run ends with a node more than two tolerances out, or with a fault under way");
        }

        if (result.Outputs.Count > 0)
        {
            output.WriteLine();
            WriteOutputs(output, result.Outputs);
        }

        if (result.Nodes <= MostNodesListed)
        {
            int width = Math.Max(4, result.PerNode.Max(each => each.Name.Length));
            output.WriteLine();
            output.WriteLine(
                $"{"Node".PadRight(width)}  {"RMS error",10}  {"Ticks sent",10}  {"Last estimate",14}  {"Its part's mean",15}");
            foreach (NodeResult each in result.PerNode)
            {
                output.WriteLine($"{each.Name.PadRight(width)}  {Figure(each.RmsError),10}  {each.SendFraction * 100,9:0.0}%  "
                    + $"{each.Estimate,14:0.####}  {each.Mean,15:0.####}");
            }
        }

        void Line(string label, string text) => output.WriteLine($"{label + ":",-9} {text}");
    }

    public static string Seconds(double seconds) => Durations.Approximate(TimeSpan.FromSeconds(seconds));

    private static void WriteOutputs(TextWriter output, IReadOnlyList<OutputResult> outputs)
    {
        int width = Math.Max("Output".Length, outputs.Max(each => Name(each).Length));
        Row("Output", "Switches", "Time on", "Switches on the true mean", "Time on", "They differ for");
        foreach (OutputResult each in outputs)
        {
            Row(
                Name(each), $"{each.Switches}", Time(each.OnSeconds), $"{each.IdealSwitches}", Time(each.IdealOnSeconds),
                Time(each.DifferingSeconds));
        }

        static string Name(OutputResult each) => $"{each.Node}/{each.Name}";

        void Row(string name, string switches, string on, string idealSwitches, string idealOn, string differing) =>
            output.WriteLine($"{name.PadRight(width)}  {switches,8}  {on,9}  {idealSwitches,25}  {idealOn,9}  {differing,15}");
    }

    private static string SetAside(RunResult result)
    {
        IEnumerable<string> spells = result.SetAside.Take(MostSpellsListed).Select(spell =>
            $"{spell.Node}{(result.Channels.Count > 1 ? $"'s {spell.Channel}" : "")}, reading {spell.Reading:0.####}, "
            + $"from {Time(spell.FromSeconds)} to {(spell.UntilSeconds is { } until ? Time(until) : "the end")}");
        return result.TimesSetAside == 0
            ? "no reading was set aside"
            : string.Join(
                $"{Environment.NewLine}{"",12}",
                [
                    $"a reading was set aside, and left out of the mean, {Count(result.TimesSetAside, "time")}:", .. spells,
                    .. result.TimesSetAside > MostSpellsListed ? (string[])["and more: see --json"] : [],
                ]);
    }

    private static string Time(double seconds) =>
        $"{(long)(seconds / TimeSpan.SecondsPerHour)}:{TimeSpan.FromSeconds(seconds):mm\\:ss}";

    private static string Percent(double fraction) => fraction is > 0 and < 0.0001 ? "under 0.01%" : $"{fraction * 100:0.##}%";

    private static string Milliseconds(int milliseconds) => Durations.Format(TimeSpan.FromMilliseconds(milliseconds));

    private static string Count(int count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";

    private static string Figure(double? value) => value is >= 1000 or <= -1000 ? $"{value:N0}" : $"{value:G3}";
}
