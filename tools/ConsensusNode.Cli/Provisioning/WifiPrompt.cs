using ConsensusNode.Common;
using ConsensusNode.Hosting;
using Spectre.Console;

namespace ConsensusNode.Cli.Provisioning;

/// <summary>
/// Finds the Wi-Fi network for a board: in the flags and the environment, then the secrets file, then by asking.
/// </summary>
internal sealed class WifiPrompt
{
    private const string NameVariable = "CONSENSUS_WIFI_NAME";
    private const string PasswordVariable = "CONSENSUS_WIFI_PASSWORD";

    private readonly bool _named;
    private readonly string? _name;
    private readonly string? _givenPassword;
    private readonly string? _storedPassword;
    private WifiNetwork? _toKeep;

    /// <param name="name">From --wifi. Naming the stored network is how a user asks to type its new password.</param>
    public WifiPrompt(string? name, WifiNetwork? stored)
    {
        _named = name is not null;
        _name = name ?? (Environment.GetEnvironmentVariable(NameVariable) is { Length: > 0 } given ? given : stored?.Name);
        _givenPassword = Environment.GetEnvironmentVariable(PasswordVariable);
        _storedPassword = stored is not null && stored.Name == _name ? stored.Password ?? "" : null;
    }

    /// <summary>The network's name, and whether it is open, as far as is known without asking.</summary>
    public WifiNetwork? Known =>
        _name is null ? null : new WifiNetwork(_name, _givenPassword ?? _storedPassword ?? "not known yet");

    private static bool CanAsk => !Console.IsInputRedirected && AnsiConsole.Profile.Capabilities.Interactive;

    public WifiNetwork Find()
    {
        string? password = _givenPassword ?? (_named && CanAsk ? null : _storedPassword);
        bool asking = _name is null || password is null;
        if (asking && !CanAsk)
        {
            throw new BadInputException(
                $"The board needs a Wi-Fi network. Set {NameVariable} and {PasswordVariable}, or put "
                + """ "wifi": {"name": "...", "password": "..."} in the secrets file.""".TrimStart());
        }

        var wifi = new WifiNetwork(_name ?? AnsiConsole.Ask<string>("Wi-Fi name (2.4 GHz):"), password ?? AskPassword());

        // What the environment gives is not written down, except over an outdated password, which would strand the next board.
        _toKeep = (_storedPassword is null ? asking : _storedPassword != wifi.Password) ? wifi : null;
        return wifi;
    }

    /// <summary>Call once a board has joined the network, so that a mistyped password is never kept.</summary>
    public void KeepIfNew(string secretsPath)
    {
        if (_toKeep is not null)
        {
            ((File.Exists(secretsPath) ? Secrets.Read(secretsPath) : Secrets.None) with { Wifi = _toKeep }).Save(secretsPath);
            Console.WriteLine($"The Wi-Fi network is kept in {secretsPath} for the next board.");
            _toKeep = null;
        }
    }

    private string AskPassword()
    {
        string ifEmpty = _storedPassword is null ? "none if it is open" : "Enter keeps the stored one";
        string typed = AnsiConsole.Prompt(new TextPrompt<string>($"Wi-Fi password ({ifEmpty}):").Secret().AllowEmpty());
        return typed.Length > 0 ? typed : _storedPassword ?? "";
    }
}
