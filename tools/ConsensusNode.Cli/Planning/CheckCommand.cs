using System.CommandLine;
using ConsensusNode.Common.Plans;
using ConsensusNode.Planning;
using ConsensusNode.Planning.Checking;
using ConsensusNode.Planning.Loading;

namespace ConsensusNode.Cli.Planning;

internal static class CheckCommand
{
    public static Command Create()
    {
        Argument<string> mesh = Options.Mesh();
        Option<bool> json = Options.Json();
        var command =
            new Command("check", "Plan a mesh file, and report its weak points and how it should behave.") { mesh, json };
        command.SetAction(parsed =>
        {
            MeshPlan plan = MeshReader.Read(parsed.GetRequiredValue(mesh), new PlanOverrides(), strict: true);
            MeshReport report = MeshChecker.Check(plan);
            if (parsed.GetValue(json))
            {
                JsonOutput.Write(report);
            }
            else
            {
                CheckSummary.Write(Console.Out, plan, report);
            }

            if (!report.Connected)
            {
                Console.Error.WriteLine("error: the mesh is not connected, so it cannot agree on one average.");
            }

            return report.Connected ? ExitCode.Success : ExitCode.Failed;
        });
        return command;
    }
}
