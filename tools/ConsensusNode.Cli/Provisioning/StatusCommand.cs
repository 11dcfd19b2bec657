using System.CommandLine;
using ConsensusNode.Common.Plans;
using ConsensusNode.Hosting;
using ConsensusNode.Planning;
using ConsensusNode.Provisioning.Operating;

namespace ConsensusNode.Cli.Provisioning;

internal sealed class StatusCommand : Command
{
    private readonly Argument<string> _mesh = Cli.Options.Mesh();
    private readonly Option<bool> _json = Cli.Options.Json();
    private readonly Option<TimeSpan?> _wait =
        Cli.Options.Duration("--wait", "How long to give it to be healthy and converged. Default: 5s, or 30s while it settles.");

    public StatusCommand()
        : base("status", "Show each node and the mesh's health. Exits 1 when the mesh is unhealthy.")
    {
        Add(_mesh);
        Array.ForEach<Option>([_wait, _json], Add);
        SetAction(RunAsync);
    }

    private static void Print(StatusReport report)
    {
        Columns.Write(StatusTable.Rows(report));
        Console.WriteLine();
        foreach (string line in StatusTable.Verdict(report))
        {
            Console.WriteLine(LogText.Printable(line));
        }
    }

    private async Task<int> RunAsync(ParseResult parsed, CancellationToken cancel)
    {
        string path = parsed.GetRequiredValue(_mesh);
        MeshPlan plan = MeshPlanner.Load(path);
        Account? account = MeshSecrets.Find(path).Operator;
        StatusReport report = await StatusReport.ReadAsync(plan, account, parsed.GetValue(_wait), cancel);
        if (parsed.GetValue(_json))
        {
            JsonOutput.Write(report);
        }
        else
        {
            Print(report);
        }

        return report.Healthy ? ExitCode.Success : ExitCode.Failed;
    }
}
