using System.CommandLine;
using System.Net;
using ConsensusNode.Cli.Provisioning;
using ConsensusNode.Common;
using ConsensusNode.Common.Plans;
using ConsensusNode.Hosting;
using ConsensusNode.Planning;

namespace ConsensusNode.Cli.Hosting;

internal static class BrokerCommand
{
    public static Command Create()
    {
        var mesh = new Argument<string?>("MESH")
        {
            Description = "A mesh file, for its port and for the accounts in its secrets file.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var port = new Option<int?>("--port")
        {
            Description = "The port; 0 takes any free one. Default: that of the mesh's first broker, or 1883, or 8883 with TLS.",
            HelpName = "P",
        };
        var listen = Options.Value<string?>(
            "--listen", "ADDRESS", "The address to listen on; 0.0.0.0 lets boards in. Default: 127.0.0.1.");
        var arguments = new BrokerArguments();
        var command = new Command("broker", "Run the embedded MQTT broker, or write a configuration for Mosquitto.")
        {
            mesh, port, listen, new MosquittoCommand(),
        };
        arguments.AddTo(command);
        command.SetAction((parsed, interrupted) =>
        {
            string? path = parsed.GetValue(mesh);
            MeshPlan? plan = path is null ? null : MeshPlanner.Load(path);
            EmbeddedBrokerOptions options = arguments.Read(parsed, path);
            options = options with
            {
                Address = Address(parsed.GetValue(listen)),
                Port = parsed.GetValue(port) ?? PortOf(plan?.Brokers[0], tls: options.CertificateFile is not null),
                Secrets = MeshSecrets.Find(path),
                Plan = plan,
            };
            return Lifetime.RunAsync(() => RunAsync(options, interrupted), interrupted);
        });
        return command;
    }

    /// <summary>Who can reach a broker, and how they get in.</summary>
    internal static string Terms(EmbeddedBrokerOptions options)
    {
        string reach = IPAddress.IsLoopback(options.Address) ? "for this computer only" : "open to the network";
        string access = options.Secrets.IsEmpty ? "with no passwords"
            : options.Secrets.Nodes.Count > 0 ? "with an account for each node"
            : "with a password";
        return $"{reach}, {access}";
    }

    private static async Task RunAsync(EmbeddedBrokerOptions options, CancellationToken interrupted)
    {
        await using EmbeddedBroker broker = await EmbeddedBroker.StartAsync(options);
        Console.WriteLine($"Listening on {BrokerUrl.Format(broker.Url)}, {Terms(options)}. Ctrl-C stops it.");
        if (options.RetainedFile is null)
        {
            Console.WriteLine("Retained messages end with it. To keep them, give a mesh file or --retained FILE.");
        }

        await Lifetime.WaitAsync(null, interrupted);
    }

    /// <summary>The port of a mesh's broker, or the usual one where there is no mesh.</summary>
    internal static int PortOf(BrokerPlan? broker, bool tls)
    {
        if (broker is not { Url: var url })
        {
            return tls ? BrokerUrl.TlsPort : BrokerUrl.PlainPort;
        }

        return MqttConnector.UsesTls(url) == tls ? BrokerUrl.Port(url) : throw new BadInputException(
            $"The mesh's broker is {BrokerUrl.Format(url)}, so "
            + (tls
                ? "its nodes would not use TLS. Write mqtts:// in the mesh file, or give --port."
                : "it needs TLS: add --cert and --key."));
    }

    internal static IPAddress Address(string? text) =>
        text is null or "localhost" ? IPAddress.Loopback
        : IPAddress.TryParse(text, out IPAddress? address) && (text.Contains(':') || address.ToString() == text)
            && !address.Equals(IPAddress.None) ? address
        : throw new BadInputException($"--listen '{text}' is not an IP address. 0.0.0.0 means all of this computer's.");
}
