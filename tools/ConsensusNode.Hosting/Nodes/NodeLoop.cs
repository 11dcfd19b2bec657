namespace ConsensusNode.Hosting.Nodes;

/// <summary>
/// The one thread that runs every node of a mesh. It has its own, so that a busy thread pool delays messages but not ticks.
/// </summary>
internal sealed class NodeLoop
{
    private const int LongestSleepMs = 100;

    // Starting nodes a little apart spreads their ticks, and keeps a thousand connections within a broker's backlog.
    private const int StartSpacingMs = 2;

    // In a large mesh some node is always due, and waking for each costs more than running it. So they are run in batches.
    private const int NodesPerMsOfSleep = 100;
    private const int LongestBatchMs = 10;

    private volatile bool _stopping;

    /// <param name="roster">The nodes to run, which may change.</param>
    public NodeLoop(Func<HostedNode[]> roster, Func<long> clock, int clockRate) =>
        Running = Task.Factory.StartNew(
            () => Run(roster, clock, clockRate),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default);

    /// <summary>Ends after <see cref="Stop"/>, or with the error that a node threw.</summary>
    public Task Running { get; }

    public void Stop() => _stopping = true;

    private void Run(Func<HostedNode[]> roster, Func<long> clock, int clockRate)
    {
        long startMs = clock();
        while (!_stopping)
        {
            HostedNode[] nodes = roster();
            int leastSleepMs = Math.Clamp(nodes.Length / NodesPerMsOfSleep, 1, LongestBatchMs);
            long nowMs = clock();
            long started = Math.Min(nodes.Length, 1 + ((nowMs - startMs) / StartSpacingMs));
            long nextMs = nowMs + (started < nodes.Length ? StartSpacingMs : LongestSleepMs);
            for (int i = 0; i < started; i++)
            {
                if (nodes[i].DueMs <= nowMs)
                {
                    nodes[i].Poll();
                }

                nextMs = Math.Min(nextMs, nodes[i].DueMs);
            }

            Thread.Sleep((int)Math.Max(leastSleepMs, (nextMs - clock()) / clockRate));
        }
    }
}
