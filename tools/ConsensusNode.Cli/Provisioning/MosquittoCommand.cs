using System.CommandLine;
using ConsensusNode.Common;
using ConsensusNode.Common.Plans;
using ConsensusNode.Hosting;
using ConsensusNode.Planning;
using ConsensusNode.Provisioning;
using ConsensusNode.Provisioning.Mosquitto;

namespace ConsensusNode.Cli.Provisioning;

internal sealed class MosquittoCommand : Command
{
    private readonly Argument<string> _mesh = Cli.Options.Mesh();
    private readonly Option<string> _out =
        new("--out") { Description = "Where to write: house.mosquitto for house.yaml, by default.", HelpName = "DIR" };
    private readonly Option<string> _installTo = new("--install-to")
    {
        Description = "Write for an installed Mosquitto, which will find the files in this folder.",
        HelpName = "DIR",
    };

    private readonly Option<string> _certificate =
        new("--cert") { Description = "Your own certificate, in place of a private CA's.", HelpName = "FILE" };
    private readonly Option<string> _key = new("--key") { Description = "That certificate's key.", HelpName = "FILE" };

    public MosquittoCommand()
        : base("mosquitto", "Write a Mosquitto configuration for a mesh: accounts, ACL, TLS and bridges.")
    {
        Add(_mesh);
        Array.ForEach<Option>([_out, _installTo, _certificate, _key], Add);
        SetAction(Run);
    }

    private static IEnumerable<string> Warnings(string meshPath, MeshPlan plan, MosquittoFiles files)
    {
        foreach (BrokerPlan broker in plan.Brokers)
        {
            string url = BrokerUrl.Format(broker.Url);
            if (files.PrivateAuthority && broker.UsesTls() && broker.CaFile is null)
            {
                yield return "nothing trusts the new certificate yet. In the mesh file, write this broker as "
                    + $"{{url: \"{url}\", ca: ca.crt}}, and run this again.";
            }

            if (broker.Url.IsLoopback)
            {
                yield return $"no board can reach {url}. For boards, give the broker a network address in the mesh file.";
            }
        }

        if (Secrets.ExposureWarning(meshPath) is { } exposure)
        {
            yield return exposure;
        }

        if (Environment.GetEnvironmentVariable(Secrets.UserVariable) is { Length: > 0 })
        {
            yield return $"{Secrets.UserVariable} is set, and overrides the operator's account in the secrets file. Unset it.";
        }
    }

    private int Run(ParseResult parsed)
    {
        string path = parsed.GetRequiredValue(_mesh);
        MeshPlan plan = MeshPlanner.Load(path);
        var options = new MosquittoOptions(
            Path.GetFullPath(parsed.GetValue(_out) is { Length: > 0 } folder ? folder : Path.ChangeExtension(path, ".mosquitto")),
            parsed.GetValue(_installTo),
            PemFile(parsed, _certificate),
            PemFile(parsed, _key));
        MosquittoFiles files = MosquittoSetup.Write(plan, Secrets.PathFor(path), options);

        Console.WriteLine($"{files.NewAccounts} new accounts. Their passwords are in {Secrets.PathFor(path)}: keep it private.");
        foreach (BrokerFolder broker in files.Brokers)
        {
            Console.WriteLine($"{BrokerUrl.Format(broker.Broker.Url)}: " + (options.InstallFolder is null
                ? $"mosquitto -c {broker.ConfigurationFile}"
                : $"copy the files beside {broker.ConfigurationFile} to {options.InstallFolder}"));
        }

        Console.WriteLine(
            "A Mosquitto that is already running reads new accounts and rules on SIGHUP; anything else needs a restart.");
        foreach (string warning in Warnings(path, plan, files))
        {
            Console.Error.WriteLine($"warning: {warning}");
        }

        return ExitCode.Success;
    }

    // With --install-to the file is on the broker's computer, which may be another.
    private string? PemFile(ParseResult parsed, Option<string> option) =>
        parsed.GetValue(option) is not { } file ? null
        : parsed.GetValue(_installTo) is not null ? file
        : File.Exists(file) ? Path.GetFullPath(file)
        : throw new BadInputException($"{option.Name} {file} does not exist.");
}
