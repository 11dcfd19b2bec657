using System.Runtime.InteropServices;

namespace ConsensusNode.Cli.Hosting;

/// <summary>For commands that run until they are told to stop, and for which being told is success.</summary>
internal static class Lifetime
{
    /// <summary>Returns on Ctrl-C or SIGTERM, or when the duration is over.</summary>
    public static async Task WaitAsync(TimeSpan? duration, CancellationToken interrupted)
    {
        // A timer holds at most 49 days.
        var step = TimeSpan.FromDays(1);
        TimeSpan whole = duration ?? TimeSpan.MaxValue;
        for (TimeSpan left = whole; left > TimeSpan.Zero && !interrupted.IsCancellationRequested; left -= step)
        {
            await Task.Delay(left < step ? left : step, interrupted).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    /// <summary>
    /// Runs jobs side by side for as long as <see cref="WaitAsync"/> waits, or until one fails, whose error is thrown.
    /// </summary>
    public static async Task RunAllAsync(
        TimeSpan? duration, CancellationToken interrupted, params Func<CancellationToken, Task>[] jobs)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(interrupted);

        // Left to themselves, a closed terminal and Ctrl-\ would end the process with its outputs still on.
        void Stop(PosixSignalContext signal)
        {
            signal.Cancel = true;
            if (signal.Signal == PosixSignal.SIGHUP && !Console.IsErrorRedirected)
            {
                // Reporting that the terminal has gone would itself fail, and abort the process.
                Console.SetError(TextWriter.Null);
            }

            stop.Cancel();
        }

        using var hangUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, Stop);
        using var quit = PosixSignalRegistration.Create(PosixSignal.SIGQUIT, Stop);
        Task[] running = [WaitAsync(duration, stop.Token), .. jobs.Select(job => job(stop.Token))];
        await Task.WhenAny(running);
        await stop.CancelAsync();
        await Task.WhenAll(running).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await Task.WhenAll(running.Where(job => job.IsFaulted));
    }

    /// <summary>Runs a command's body. Being interrupted while it is still starting is as clean a stop as any other.</summary>
    public static async Task<int> RunAsync(Func<Task> body, CancellationToken interrupted)
    {
        try
        {
            await body();
        }
        catch (OperationCanceledException) when (interrupted.IsCancellationRequested)
        {
            // Whatever had started has been disposed on the way here.
        }

        return ExitCode.Success;
    }

    /// <summary>Prints one line of a running command's log.</summary>
    public static void Log(string line)
    {
        try
        {
            Console.WriteLine($"{DateTime.Now:HH:mm:ss} {line}");
        }
        catch (IOException)
        {
            // The terminal has gone, or the disk is full. Neither must stop a node, least of all while it switches off.
        }
    }
}
