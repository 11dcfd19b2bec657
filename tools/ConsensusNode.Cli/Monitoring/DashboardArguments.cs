using System.CommandLine;
using System.Net;
using System.Security.Cryptography;
using System.Text;
using ConsensusNode.Cli.Hosting;
using ConsensusNode.Common;
using ConsensusNode.Common.Plans;
using ConsensusNode.Dashboard;
using ConsensusNode.Hosting;

namespace ConsensusNode.Cli.Monitoring;

/// <summary>The options of the commands that serve a mesh's dashboard.</summary>
internal sealed class DashboardArguments
{
    private const int TokenLength = 32;

    private readonly Option<int?> _port = Options.Value<int?>(
        "--port", "P", $"The page's port; 0 takes any. Default: {DashboardOptions.DefaultPort}, or the next that is free.");
    private readonly Option<string?> _listen = Options.Value<string?>(
        "--listen", "ADDRESS", "The page's address; 0.0.0.0 lets in anyone who has the token. Default: 127.0.0.1.");
    private readonly Option<bool> _noBrowser = new("--no-browser") { Description = "Do not open the page." };
    private readonly Option<string?> _history = Options.Value<string?>(
        "--history", "FILE", "The SQLite file that keeps the history. Default: house.history.db beside house.yaml.");
    private readonly Option<bool> _noHistory = new("--no-history") { Description = "Keep history only while the command runs." };
    private readonly Option<TimeSpan?> _retention =
        Options.Duration("--retention", "How long history is kept. The file remembers it. At first: 31d.");

    public void AddTo(Command command) =>
        Array.ForEach<Option>([_port, _listen, _noBrowser, _history, _noHistory, _retention], command.Add);

    /// <summary>Serves the page, says where, and opens it.</summary>
    public async Task<DashboardServer> StartAsync(
        ParseResult parsed, string meshPath, MeshPlan plan, Secrets secrets, CancellationToken cancel)
    {
        var options = new DashboardOptions
        {
            Address = BrokerCommand.Address(parsed.GetValue(_listen)),
            Port = parsed.GetValue(_port),
            Account = secrets.Operator,
            HistoryFile = HistoryFile(meshPath, parsed.GetValue(_history), parsed.GetValue(_noHistory)),
            Retention = parsed.GetValue(_retention),
            Log = Lifetime.Log,
            ExpectsConfigurations = true,
        };
        options = options with { Token = Token(meshPath, options.Address) };
        DashboardServer server = await DashboardServer.StartAsync(plan, options, cancel: cancel);
        string reach = IPAddress.IsLoopback(options.Address) ? "for this computer only" : "and open to the network";
        Console.WriteLine($"The dashboard of {plan.Name} is at {server.Url} {reach}. Ctrl-C stops it.");
        Console.WriteLine(
            options.HistoryFile is null ? "History ends with the monitor." : $"History is kept in {options.HistoryFile}.");
        if (!parsed.GetValue(_noBrowser))
        {
            BrowserLauncher.Open(server.Url);
        }

        return server;
    }

    private static string? HistoryFile(string meshPath, string? named, bool none) =>
        none && named is not null ? throw new BadInputException("Give --history or --no-history, not both.")
        : named is "" ? throw new BadInputException("--history needs the name of a file.")
        : none ? null
        : named ?? Path.ChangeExtension(meshPath, ".history.db");

    // The token is never printed, since a service's output goes to a log. It is kept, so that a wall display stays signed in.
    private static string? Token(string meshPath, IPAddress address)
    {
        if (Environment.GetEnvironmentVariable(DashboardOptions.TokenVariable) is { Length: > 0 } given)
        {
            Console.WriteLine($"The page asks for the token in {DashboardOptions.TokenVariable}.");
            return given;
        }

        if (IPAddress.IsLoopback(address))
        {
            return null;
        }

        string path = Path.ChangeExtension(meshPath, ".dashboard-token");
        if (!File.Exists(path))
        {
            string token = RandomNumberGenerator.GetHexString(TokenLength, lowercase: true);
            PrivateFile.Replace(path, Encoding.ASCII.GetBytes(token + "\n"));
            PrivateFile.KeepOutOfGit(path);
        }

        Console.WriteLine($"The page asks for the token in {path}.");
        return File.ReadAllText(path).Trim();
    }
}
