using System.CommandLine;
using ConsensusNode.Common;
using ConsensusNode.Common.Observation;
using ConsensusNode.Common.Plans;
using ConsensusNode.Planning;
using ConsensusNode.Provisioning.HomeAssistant;
using ConsensusNode.Provisioning.Operating;

namespace ConsensusNode.Cli.Provisioning;

internal sealed class ProvisionCommand : Command
{
    private static readonly TimeSpan DefaultWait = TimeSpan.FromSeconds(10);

    private readonly Argument<string> _mesh = Cli.Options.Mesh();
    private readonly Option<bool> _json = Cli.Options.Json();
    private readonly Option<bool> _dryRun = new("--dry-run") { Description = "Show what would change, and publish nothing." };
    private readonly Option<TimeSpan?> _wait =
        Cli.Options.Duration("--wait", "How long to wait after the latest answer: 10s by default, 0 for nodes that start later.");

    private readonly Option<bool> _yes = new("--yes") { Description = "Do not ask before removing several running nodes." };
    private readonly DiscoveryArguments _discovery = new();

    public ProvisionCommand()
        : base("provision", "Give every node its configuration, and remove the nodes that the mesh file no longer has.")
    {
        Add(_mesh);
        Array.ForEach<Option>([_dryRun, _wait, _yes, _json], Add);
        _discovery.AddTo(this);
        SetAction(RunAsync);
    }

    private static void PrintChanges(ProvisionReport report)
    {
        Columns.Write(report.Nodes
            .Where(node => node.Change != ChangeKind.None)
            .Select(node => new[] { node.Change.ToString().ToLowerInvariant(), node.Name, string.Join(", ", node.Details) }));
        Console.WriteLine(
            $"{report.Mesh}: {Count(ChangeKind.Add)} to add, {Count(ChangeKind.Update)} to update, "
            + $"{Count(ChangeKind.Remove)} to remove, {Count(ChangeKind.None)} unchanged. "
            + $"Home Assistant: {report.Discovery.Published} to publish, {report.Discovery.Withdrawn} to withdraw.");

        int Count(ChangeKind kind) => report.Nodes.Count(node => node.Change == kind);
    }

    private static void PrintOutcomes(ProvisionReport report)
    {
        Columns.Write(report.Nodes
            .Where(node => node.Outcome != NodeOutcome.Acknowledged)
            .Select(node => new[] { $"{node.Outcome}".ToLowerInvariant(), node.Name, Explain(node) }));
        int acknowledged = report.Nodes.Count(node => node.Outcome == NodeOutcome.Acknowledged);
        int sent = report.Nodes.Count(node => node.Outcome == NodeOutcome.Sent);
        Console.WriteLine(
            $"{acknowledged} of {report.Nodes.Count(node => node.Change != ChangeKind.Remove)} nodes run their configuration."
            + (sent > 0 ? $" The answers of {sent} were not waited for: `consensus status` shows them." : ""));
    }

    private static string Explain(NodeChange node) => node.Outcome switch
    {
        NodeOutcome.Offline or NodeOutcome.Sent => "it takes its configuration from the broker when it connects",
        NodeOutcome.Silent => "the broker has it as connected, but it has not answered",
        NodeOutcome.Lingering => "it goes on publishing: switch it off, and provision again",
        _ => node.Reason ?? "",
    };

    // A script cannot be asked, so it is only warned.
    private static async Task<ProvisionReport> ConfirmAsync(
        ProvisionReport report, IReadOnlyList<string> leaving, bool mayAsk, CancellationToken cancel)
    {
        string removal = $"This removes {leaving.Count} running nodes that the mesh file does not have: {Wording.List(leaving)}.";
        if (!mayAsk || Console.IsInputRedirected || Console.IsErrorRedirected)
        {
            return report with { Warnings = [.. report.Warnings, removal] };
        }

        Console.Error.Write($"{removal} Go on? [y/N] ");
        string? answer = await Task.Run(Console.ReadLine, cancel).WaitAsync(cancel);
        return answer?.Trim().ToUpperInvariant() is "Y" or "YES" ? report : throw new JobFailedException("Nothing was changed.");
    }

    private async Task<int> RunAsync(ParseResult parsed, CancellationToken cancel)
    {
        string path = parsed.GetRequiredValue(_mesh);
        Func<MeshPlan, DiscoverySync> discovery = _discovery.Read(parsed);
        MeshPlan plan = MeshPlanner.Load(path);
        bool json = parsed.GetValue(_json);
        bool dryRun = parsed.GetValue(_dryRun);

        // The key comes before the broker is needed, so that boards can be flashed with it while none is running.
        if (!dryRun && MeshSecrets.EnsureDirectKey(path, plan) is { } made)
        {
            (json ? Console.Error : Console.Out).WriteLine(made);
        }

        await using MeshConnection mesh = await MeshConnection.OpenAsync(plan, MeshSecrets.Find(path).Operator, cancel);
        var provisioner = new Provisioner(plan, mesh, discovery(plan));
        ProvisionReport report = await provisioner.CompareAsync(cancel);
        if (!json)
        {
            PrintChanges(report);
        }

        if (Removal.Sweeping(mesh.Snapshot()) is { Count: > 0 } leaving && !parsed.GetValue(_yes))
        {
            report = await ConfirmAsync(report, leaving, mayAsk: !dryRun, cancel);
        }

        if (!dryRun)
        {
            report = await provisioner.ApplyAsync(report, parsed.GetValue(_wait) ?? DefaultWait, cancel);
        }

        foreach (string warning in report.Warnings)
        {
            Console.Error.WriteLine($"warning: {warning}");
        }

        if (json)
        {
            JsonOutput.Write(report);
        }
        else if (report.DryRun)
        {
            Console.WriteLine("This was a dry run: nothing was published.");
        }
        else
        {
            PrintOutcomes(report);
        }

        return report.Ok ? ExitCode.Success : ExitCode.Failed;
    }
}
