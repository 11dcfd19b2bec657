using ConsensusNode.Common;
using ConsensusNode.Simulation.Engine;
using ConsensusNode.Simulation.Faults;
using ConsensusNode.Simulation.Measures;

namespace ConsensusNode.Simulation;

/// <summary>Runs the real node class, on its real message bytes, over a seeded virtual clock and broker.</summary>
public static class Simulator
{
    /// <exception cref="BadInputException">The run makes no sense.</exception>
    public static RunResult Simulate(Run run, IReadOnlyList<Observer>? observers = null, CancellationToken cancel = default)
    {
        Check(run);
        run = SlowMotion.Stretch(run);
        Observer[] watchers = [.. observers ?? []];
        var world = new World(run, watchers);
        long faultsEndMs = new Saboteur(world).Schedule(run.Faults);
        var score = new Score(run, world.Nodes, faultsEndMs);
        long[] sampleMs = new long[watchers.Length];
        long skipMs = (long)run.Skip.TotalMilliseconds;
        long endMs = (long)run.Duration.TotalMilliseconds;
        long timeMs = 0;
        while (true)
        {
            cancel.ThrowIfCancellationRequested();
            world.Traffic.Counting = timeMs >= skipMs;
            world.Step(timeMs);
            score.Add(timeMs, counting: timeMs >= skipMs);
            for (int i = 0; i < watchers.Length; i++)
            {
                sampleMs[i] = timeMs >= sampleMs[i] ? watchers[i].Sample(timeMs, world.Nodes) : sampleMs[i];
            }

            if (timeMs + world.StepMs > endMs || (run.StopsWhenRecovered && score.HasRecovered))
            {
                break;
            }

            timeMs += world.StepMs;
        }

        Array.ForEach(watchers, watcher => watcher.Finished(timeMs, world.Nodes));
        return score.Result(world.Traffic, timeMs, world.StepMs);
    }

    /// <exception cref="BadInputException">The run makes no sense.</exception>
    public static void Check(Run run)
    {
        var tick = TimeSpan.FromMilliseconds(run.Plan.Nodes.Min(node => node.Config.TickMs)) / run.Slowdown;
        string? problem =
            run.Duration < tick ? $"the run lasts {Durations.Format(run.Duration)}, less than one tick: give a longer --duration"
            : run.Skip + tick > run.Duration
                ? $"--skip {Durations.Format(run.Skip)} leaves nothing of a run of {Durations.Format(run.Duration)}"
            : run.Loss is not (>= 0 and <= 1) ? "--loss is a fraction from 0 to 1, such as 0.2 for 20%"
            : run.Slowdown > 1 && (run.RunsWholeNodes || run.RunsARival)
                ? "whole nodes, direct links and rival methods need a tick of whole milliseconds"
            : null;
        if (problem is not null)
        {
            throw new BadInputException(problem);
        }
    }
}
