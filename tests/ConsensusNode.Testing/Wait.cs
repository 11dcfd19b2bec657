using System.Diagnostics;
using Xunit;

namespace ConsensusNode.Testing;

/// <summary>Waits for a condition, with a deadline that only a real failure should reach.</summary>
public static class Wait
{
    private static readonly TimeSpan Deadline = TimeSpan.FromMinutes(2);

    /// <param name="what">Completes "Gave up waiting for ...".</param>
    /// <returns>How long it took.</returns>
    public static Task<TimeSpan> UntilAsync(Func<bool> condition, string what) => UntilAsync(condition, () => what);

    /// <param name="what">Called only on failure, so it can describe how things stood.</param>
    public static Task<TimeSpan> UntilAsync(Func<bool> condition, Func<string> what) =>
        UntilAsync(() => Task.FromResult(condition()), what);

    public static async Task<TimeSpan> UntilAsync(Func<Task<bool>> condition, Func<string> what)
    {
        var clock = Stopwatch.StartNew();
        while (!await condition())
        {
            if (clock.Elapsed > Deadline)
            {
                Assert.Fail($"Gave up waiting for {what()}");
            }

            await Task.Delay(50);
        }

        return clock.Elapsed;
    }
}
