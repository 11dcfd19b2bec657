using System.Threading;

namespace ConsensusNode.Firmware.Adapters;

/// <summary>Runs work that has to wait on a thread of its own, and knows whether any is under way.</summary>
internal static class Background
{
    private static int s_threads;

    public static bool IsIdle => s_threads == 0;

    /// <param name="work">It must not throw.</param>
    public static void Run(ThreadStart work) => new Thread(() =>
    {
        Interlocked.Increment(ref s_threads);
        work();
        Interlocked.Decrement(ref s_threads);
    }).Start();
}
