using System.CommandLine;
using ConsensusNode.Hosting;

namespace ConsensusNode.Cli.Hosting;

/// <summary>The options of the commands that run the embedded broker.</summary>
internal sealed class BrokerArguments
{
    private readonly Option<string?> _certificate =
        Options.Value<string?>("--cert", "FILE", "The broker's certificate (PEM), which turns TLS on.");
    private readonly Option<string?> _key = Options.Value<string?>("--key", "FILE", "The certificate's private key (PEM).");
    private readonly Option<bool> _anonymous =
        new("--allow-anonymous") { Description = "Let the broker listen on the network although there are no passwords." };
    private readonly Option<string?> _retained = Options.Value<string?>(
        "--retained", "FILE", "Where the broker keeps retained messages. Default: house.retained beside house.yaml.");

    public void AddTo(Command command) => Array.ForEach<Option>([_certificate, _key, _anonymous, _retained], command.Add);

    /// <summary>All but the address, the port and the accounts.</summary>
    public EmbeddedBrokerOptions Read(ParseResult parsed, string? meshPath) => new()
    {
        CertificateFile = parsed.GetValue(_certificate),
        KeyFile = parsed.GetValue(_key),
        AllowAnonymous = parsed.GetValue(_anonymous),
        RetainedFile = parsed.GetValue(_retained) is { Length: > 0 } file ? file : Path.ChangeExtension(meshPath, ".retained"),
        Log = Lifetime.Log,
    };
}
