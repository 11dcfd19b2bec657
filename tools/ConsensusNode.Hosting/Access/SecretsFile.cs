using System.Text.Json;
using System.Text.Json.Serialization;
using ConsensusNode.Common;

namespace ConsensusNode.Hosting;

/// <summary>The stored form of <see cref="Secrets"/>. No error message quotes the file's content.</summary>
internal static class SecretsFile
{
    private const int Version = 1;
    private const int KeyDigits = 2 * Secrets.DirectKeyBytes;
    private const string Shape = """{"v": 1, "operator": {"user": "...", "password": "..."}, "nodes": {"NAME": {...}}}""";

    private static readonly JsonSerializerOptions Format = new(JsonSerializerDefaults.Web)
    {
        WriteIndented = true,
        AllowTrailingCommas = true,
        ReadCommentHandling = JsonCommentHandling.Skip,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    };

    private static readonly JsonSerializerOptions Strict =
        new(Format) { UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow };

    public static Secrets Read(string path)
    {
        try
        {
            string text = File.ReadAllText(path);
            if (text.Contains('\uFFFD'))
            {
                throw new BadInputException($"{path} is in an old code page, which would change a password. Save it as UTF-8.");
            }

            if (JsonSerializer.Deserialize<Header>(text, Format) is { V: > Version } newer)
            {
                throw new BadInputException(
                    $"{path} is version {newer.V}, and this tool reads version {Version}. Update the tool.");
            }

            Content content = JsonSerializer.Deserialize<Content>(text, Strict) ?? throw new JsonException();
            return new Secrets
            {
                Operator = content.Operator is null ? null : Checked(path, "operator", content.Operator),
                Nodes = Checked(path, content.Nodes),
                Others = Checked(path, content.Others),
                Wifi = content.Wifi is null or { Name.Length: > 0 }
                    ? content.Wifi
                    : throw new BadInputException($"{path}: \"wifi\" needs a \"name\"."),
                DirectKey = content.DirectKey is null ? null : ParseKey(path, content.DirectKey),
            };
        }
        catch (JsonException error)
        {
            throw new BadInputException(
                $"{path}, line {(error.LineNumber ?? 0) + 1}: a secrets file is JSON of the form {Shape}");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new BadInputException($"Cannot read the secrets file: {error.Message}", error);
        }
    }

    public static void Write(string path, Secrets secrets)
    {
        string? key = secrets.DirectKey is null ? null : Convert.ToHexStringLower(secrets.DirectKey);
        var content = new Content(Version, secrets.Operator, secrets.Nodes, secrets.Others, secrets.Wifi, key);
        PrivateFile.Replace(path, JsonSerializer.SerializeToUtf8Bytes(content, Format));
    }

    private static byte[] ParseKey(string path, string hex) =>
        hex.Length == KeyDigits && hex.All(char.IsAsciiHexDigit)
            ? Convert.FromHexString(hex)
            : throw new BadInputException(
                $"{path}: \"directKey\" must be {KeyDigits} hexadecimal digits. Copy it again from the computer that made it.");

    private static Dictionary<string, Account> Checked(string path, IReadOnlyDictionary<string, Account>? accounts) =>
        accounts?.ToDictionary(entry => entry.Key, entry => Checked(path, entry.Key, entry.Value)) ?? [];

    private static Account Checked(string path, string owner, Account? account) =>
        account is { User.Length: > 0, Password: not null }
            ? account
            : throw new BadInputException($"{path}: the account of '{owner}' needs a \"user\" and a \"password\".");

    private sealed record Header(int V);

    private sealed record Content(
        int V,
        Account? Operator,
        IReadOnlyDictionary<string, Account>? Nodes,
        IReadOnlyDictionary<string, Account>? Others,
        WifiNetwork? Wifi,
        string? DirectKey);
}
