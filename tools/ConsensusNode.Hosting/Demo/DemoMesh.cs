using ConsensusNode.Common.Plans;
using ConsensusNode.Core.Messages;
using ConsensusNode.Recordings;

namespace ConsensusNode.Hosting.Demo;

/// <summary>The demo's nodes, their signals and a visitor's controls. It leaves nothing behind on its broker.</summary>
internal sealed class DemoMesh : IAsyncDisposable
{
    private readonly Account? _account;

    private DemoMesh(MeshPlan plan, Recording? recording, double speed, Account? account, DemoBroker? broker)
    {
        (Plan, _account) = (plan, account);
        Playback = new Playback(speed, recording?.Duration);
        Sensors = new DemoSensors(
            plan.Channels,
            recording is null ? DemoSignals.Generated(plan, Playback) : DemoSignals.Recorded(plan, recording, Playback));
        DemoFan.AddTo(plan, Sensors);
        Mesh = HostedMesh.Start(plan, new HostingOptions
        {
            Preconfigured = true,
            Secrets = new Secrets { Operator = account, DirectKey = Secrets.NewDirectKey() },
            Sensor = Sensors.Read,
            Unpublished = (node, state) => Controls?.Overhear(node, Topics.State, state),
        });
        Controls = new DemoControls(plan, Mesh, Sensors, broker);
    }

    public MeshPlan Plan { get; }

    public Playback Playback { get; }

    public DemoSensors Sensors { get; }

    public HostedMesh Mesh { get; }

    public DemoControls Controls { get; }

    /// <param name="plan">It has one broker. With a recording, its nodes and channels are the recording's, in order.</param>
    /// <param name="recording">Null generates room temperatures.</param>
    /// <param name="broker">The plan's broker, if it is the demo's own.</param>
    public static async Task<DemoMesh> StartAsync(
        MeshPlan plan, Recording? recording, double speed, Account? account, DemoBroker? broker, CancellationToken cancel)
    {
        await DemoTopics.ClaimAsync(plan, account, cancel);
        return new DemoMesh(plan, recording, speed, account, broker);
    }

    public async ValueTask DisposeAsync()
    {
        await Mesh.DisposeAsync();
        await DemoTopics.ReleaseAsync(Plan, _account);
    }
}
