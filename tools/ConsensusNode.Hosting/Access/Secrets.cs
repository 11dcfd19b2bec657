using System.Collections.ObjectModel;
using System.Security.Cryptography;
using ConsensusNode.Common;

namespace ConsensusNode.Hosting;

/// <summary>The accounts and keys of one mesh. They come from a file beside the mesh file, or from the environment.</summary>
public sealed record Secrets
{
    public const string UserVariable = "CONSENSUS_MQTT_USER";
    public const string PasswordVariable = "CONSENSUS_MQTT_PASSWORD";
    public const string FileVariable = "CONSENSUS_SECRETS";

    internal const int DirectKeyBytes = 32;

    /// <summary>No accounts: everyone connects anonymously.</summary>
    public static Secrets None { get; } = new();

    /// <summary>The account of the commands that configure and watch the mesh; null connects anonymously.</summary>
    public Account? Operator { get; init; }

    /// <summary>By node name.</summary>
    public IReadOnlyDictionary<string, Account> Nodes { get; init; } = ReadOnlyDictionary<string, Account>.Empty;

    /// <summary>Accounts of other programs, such as Home Assistant or a bridge, by purpose.</summary>
    public IReadOnlyDictionary<string, Account> Others { get; init; } = ReadOnlyDictionary<string, Account>.Empty;

    /// <summary>The Wi-Fi network that boards join.</summary>
    public WifiNetwork? Wifi { get; init; }

    /// <summary>Signs the datagrams of direct links. Null until a mesh with <c>direct</c> is provisioned.</summary>
    public byte[]? DirectKey { get; init; }

    /// <summary>There is no account on a broker.</summary>
    public bool IsEmpty => Operator is null && Nodes.Count == 0 && Others.Count == 0;

    /// <summary>
    /// Where a mesh's secrets are kept: house.secrets.json for house.yaml, unless the environment names a file.
    /// </summary>
    public static string PathFor(string meshPath) => PathFor(meshPath, Environment.GetEnvironmentVariable)!;

    /// <summary>The secrets file, if there is one, with the environment's account in place of its operator.</summary>
    /// <param name="meshPath">Null for a command that has no mesh file.</param>
    public static Secrets Find(string? meshPath) => Find(meshPath, Environment.GetEnvironmentVariable);

    /// <summary>Reads one secrets file, whatever the environment says.</summary>
    public static Secrets Read(string path) => SecretsFile.Read(path);

    /// <summary>Replaces the file in one step. Only its owner can read it, and git ignores it.</summary>
    public void Save(string path)
    {
        PrivateFile.KeepOutOfGit(path);
        SecretsFile.Write(path, this);
    }

    /// <summary>
    /// A node's own account. Only where no node has one do they share the operator's, so that a node which was left out
    /// is not handed the right to configure the others.
    /// </summary>
    public Account? ForNode(string name) =>
        Nodes.Count == 0 ? Operator
        : Nodes.GetValueOrDefault(name) ?? throw new BadInputException(
            $"The secrets file has no account for the node '{name}'. Run `consensus broker mosquitto` on the mesh file again "
            + "to add one, or copy the secrets file from the computer where that was done.");

    /// <summary>The key for direct links in this secrets file, which is made and saved if the file has none.</summary>
    /// <exception cref="JobFailedException">The file cannot be written.</exception>
    internal static (byte[] Key, bool IsNew) GetOrCreateDirectKey(string path)
    {
        Secrets stored = File.Exists(path) ? Read(path) : None;
        if (stored.DirectKey is { } known)
        {
            return (known, false);
        }

        byte[] key = NewDirectKey();
        try
        {
            (stored with { DirectKey = key }).Save(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new JobFailedException($"Cannot save the key for direct links in {path}: {error.Message}", error);
        }

        return (key, true);
    }

    internal static byte[] NewDirectKey() => RandomNumberGenerator.GetBytes(DirectKeyBytes);

    /// <summary>A warning for the user if other accounts on this computer can read the mesh's secrets file; else null.</summary>
    internal static string? ExposureWarning(string? meshPath) =>
        PathFor(meshPath, Environment.GetEnvironmentVariable) is { } path && PrivateFile.OthersCanRead(path)
            ? $"Other users of this computer can read the secrets in {path}. Make it private: chmod 600 \"{path}\""
            : null;

    internal static Secrets Find(string? meshPath, Func<string, string?> variable)
    {
        string? path = PathFor(meshPath, variable);
        bool named = !string.IsNullOrEmpty(variable(FileVariable));
        Secrets stored = path is not null && (named || File.Exists(path)) ? Read(path) : None;
        return (variable(UserVariable), variable(PasswordVariable)) switch
        {
            ({ Length: > 0 } user, var password) => stored with { Operator = new Account(user, password ?? "") },
            (_, { Length: > 0 } password) when stored.Operator is { } known =>
                stored with { Operator = new(known.User, password) },
            (_, { Length: > 0 }) => throw new BadInputException($"{PasswordVariable} is set, but {UserVariable} is not."),
            _ => stored,
        };
    }

    private static string? PathFor(string? meshPath, Func<string, string?> variable) =>
        variable(FileVariable) is { Length: > 0 } named ? named : Path.ChangeExtension(meshPath, ".secrets.json");
}
