using System.CommandLine;
using ConsensusNode.Cli;
using ConsensusNode.Cli.Hosting;
using ConsensusNode.Cli.Monitoring;
using ConsensusNode.Cli.Planning;
using ConsensusNode.Cli.Provisioning;
using ConsensusNode.Cli.Simulating;
using ConsensusNode.Cli.Up;
using ConsensusNode.Common;
using ConsensusNode.Hosting;

var root = new RootCommand("Plan, run and watch a mesh of sensors that agree on their average, with no server doing the sums.")
{
    DemoCommand.Create(),
    SimulateCommand.Create(),
    CompareCommand.Create(),
    InitCommand.Create(),
    CheckCommand.Create(),
    new UpCommand(),
    new FlashCommand(),
    new LogsCommand(),
    new ProvisionCommand(),
    new StatusCommand(),
    MonitorCommand.Create(),
    SchemaCommand.Create(),
    NodeCommand.Create(),
    BrokerCommand.Create(),
};

ParseResult parsed = root.Parse(args);
if (args.Length > 0 && ParseErrors.Of(parsed) is { Count: > 0 } errors)
{
    foreach (string error in errors)
    {
        Console.Error.WriteLine($"error: {error}");
    }

    Console.Error.WriteLine("Add --help to see the options.");
    return ExitCode.BadInput;
}

MqttConnector.MeshFile = Options.MeshFile(parsed);
try
{
    int status = await parsed.InvokeAsync(new InvocationConfiguration
    {
        EnableDefaultExceptionHandler = false,
        ProcessTerminationTimeout = TimeSpan.FromSeconds(15),
    });
    return args.Length == 0 ? ExitCode.BadInput : status;
}
catch (BadInputException error)
{
    return Fail(error.Message, ExitCode.BadInput);
}
catch (Exception error) when (error is JobFailedException or IOException or UnauthorizedAccessException)
{
    return Fail(error.Message, ExitCode.Failed);
}
catch (OperationCanceledException)
{
    return Fail("interrupted", ExitCode.Failed);
}

int Fail(string message, int status)
{
    Console.Error.WriteLine($"error: {message}");
    if (args.Contains("--json"))
    {
        JsonOutput.Write(new { error = message });
    }

    return status;
}
