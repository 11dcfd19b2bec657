using ConsensusNode.Common;
using ConsensusNode.Common.Plans;
using ConsensusNode.Planning;

namespace ConsensusNode.Cli;

/// <summary>
/// A mesh file that a running command follows. It is polled, since editors replace files in many different ways.
/// </summary>
internal sealed class MeshFileWatcher(string path)
{
    private static readonly TimeSpan Period = TimeSpan.FromMilliseconds(500);

    private DateTime _loadedStamp;

    public MeshPlan Load()
    {
        _loadedStamp = Stamp();
        return MeshPlanner.Load(path);
    }

    /// <summary>
    /// Hands over each new plan until it is cancelled. A file with a mistake in it is reported and passed over.
    /// </summary>
    /// <param name="changed">May refuse the plan with a <see cref="BadInputException"/>.</param>
    public async Task FollowAsync(Action<MeshPlan> changed, Action<string> log, CancellationToken cancel)
    {
        while (true)
        {
            DateTime before = Stamp();
            await Task.Delay(Period, cancel);
            try
            {
                // A file that is still being written gets another period.
                if (before != _loadedStamp && before == Stamp())
                {
                    changed(Load());
                }
            }
            catch (Exception error) when (error is BadInputException or IOException or UnauthorizedAccessException)
            {
                log($"ignored a change to the mesh file: {error.Message}");
            }
        }
    }

    // A symbolic link has a date of its own, which an edit does not change.
    private DateTime Stamp() => File.GetLastWriteTimeUtc(
        File.Exists(path) ? File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName ?? path : path);
}
