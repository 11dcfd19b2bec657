using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Json;
using ConsensusNode.Core.Messages;
using ConsensusNode.Core.Numbers;

namespace ConsensusNode.Core.Network;

/// <summary><see cref="NetworkSettings"/> as the JSON file that a board is given.</summary>
public static class SettingsCodec
{
    public const int Version = 1;

    /// <summary>Room for an ordinary CA certificate for each broker.</summary>
    public const int MaxBytes = 10_240;

    private const int MaxTextLength = 253;
    private const int MaxPin = 63;
    private const int MinKeyBytes = 16;
    private const int MaxKeyBytes = 64;
    private const string HexDigits = "0123456789abcdef";
    private const long Year2100 = 4_102_444_800;

    /// <summary>Writes them as they are. Read the result back to learn whether a board would take it.</summary>
    public static byte[] Write(NetworkSettings settings)
    {
        ByteWriter json = new ByteWriter(256).Text("{\"v\":").Whole(Version);
        Field(json, "mesh", settings.Mesh);
        Field(json, "node", settings.Node);
        Field(json, "user", settings.User);
        Field(json, "password", settings.Password);
        Field(json, "chip", settings.Chip);
        Field(json, "direct_key", Hex(settings.DirectKey));
        json.Text(",\"led\":").Whole(settings.LedPin).Text(",\"written\":").Whole(settings.WrittenUnixSeconds);
        json.Text(",\"brokers\":[");
        for (int i = 0; i < settings.Brokers.Length; i++)
        {
            BrokerAddress broker = settings.Brokers[i];
            json.Text(i == 0 ? "{\"port\":" : ",{\"port\":").Whole(broker.Port).Text(broker.Tls ? ",\"tls\":true" : "");
            Field(json, "host", broker.Host);
            Field(json, "ca", broker.Ca);
            json.Symbol('}');
        }

        return json.Text("]}").Take();
    }

    /// <summary>The settings, or null and a reason that quotes none of them. Never throws.</summary>
    public static NetworkSettings Read(byte[] file, out string problem)
    {
        var json = new JsonReader(file, MaxBytes, Version);
        JsonValue root = json.Root;
        JsonValue[] brokers = json.List(root, "brokers", JsonKind.Record);
        var settings = new NetworkSettings
        {
            Mesh = Name(json, "mesh"),
            Node = Name(json, "node"),
            User = Text(json, root, "user"),
            Password = Text(json, root, "password"),
            Chip = Text(json, root, "chip"),
            DirectKey = Key(json),
            LedPin = json.Whole(root, "led", NetworkSettings.DefaultLed),
            WrittenUnixSeconds = json.Number(root, "written", 0) / Fixed.One,
            Brokers = new BrokerAddress[brokers.Length],
        };
        Require(json, settings.Password == null || settings.User != null, "password", "needs a user");
        Require(json, settings.LedPin >= NetworkSettings.NoLed && settings.LedPin <= MaxPin, "led", "is out of range");
        Require(json, settings.WrittenUnixSeconds >= 0 && settings.WrittenUnixSeconds < Year2100, "written", "is out of range");
        Require(json, brokers.Length > 0 && brokers.Length <= NetworkSettings.MaxBrokers, "brokers", "must list 1 to 4");
        for (int i = 0; i < brokers.Length; i++)
        {
            settings.Brokers[i] = ReadBroker(json, brokers[i]);
        }

        problem = root == null ? json.Problem + " (it must be in UTF-8)" : json.Problem;
        return problem == null ? settings : null;
    }

    private static BrokerAddress ReadBroker(JsonReader json, JsonValue record)
    {
        bool tls = json.Find(record, "tls", JsonKind.Boolean) is { Number: 1 };
        var broker = new BrokerAddress
        {
            Host = Text(json, record, "host"),
            Port = json.Whole(record, "port", tls ? 8883 : 1883),
            Tls = tls,
            Ca = json.Text(record, "ca"),
        };
        bool bare = broker.Host != null && broker.Host.Split(' ', '/', '@', ':').Length == 1;
        Require(json, bare, "host", "must be a name or an address");
        Require(json, broker.Port > 0 && broker.Port <= 65_535, "port", "is out of range");

        // A CA without TLS is a mistake that would send the password in the clear.
        Require(json, broker.Ca == null || (tls && broker.Ca.Contains("BEGIN CERTIFICATE")), "ca", "needs tls, and PEM text");
        return broker;
    }

    private static byte[] Key(JsonReader json)
    {
        string text = Text(json, json.Root, "direct_key");
        if (text == null)
        {
            return null;
        }

        char[] digits = text.ToLower().ToCharArray();
        byte[] key = new byte[digits.Length / 2];
        bool valid = digits.Length % 2 == 0 && key.Length >= MinKeyBytes && key.Length <= MaxKeyBytes;
        for (int i = 0; valid && i < digits.Length; i++)
        {
            int value = HexDigits.IndexOf(digits[i]);
            valid = value >= 0;
            key[i / 2] = (byte)((key[i / 2] << 4) | value);
        }

        Require(json, valid, "direct_key", "must be 16 to 64 bytes in hexadecimal");
        return key;
    }

    private static string Hex(byte[] bytes)
    {
        if (bytes == null)
        {
            return null;
        }

        char[] digits = new char[2 * bytes.Length];
        for (int i = 0; i < bytes.Length; i++)
        {
            digits[2 * i] = HexDigits[bytes[i] >> 4];
            digits[(2 * i) + 1] = HexDigits[bytes[i] & 15];
        }

        return new string(digits);
    }

    private static string Name(JsonReader json, string key)
    {
        string name = json.Text(json.Root, key);
        Require(json, ConfigRules.IsName(name), key, "must be 1 to 32 letters, digits, '-' or '_'");
        return name;
    }

    // Empty text counts as none.
    private static string Text(JsonReader json, JsonValue owner, string key)
    {
        string text = json.Text(owner, key);
        Require(json, text == null || text.Length <= MaxTextLength, key, "is too long");
        return text == "" ? null : text;
    }

    private static void Require(JsonReader json, bool holds, string key, string reason)
    {
        if (!holds)
        {
            json.Refuse(key, reason);
        }
    }

    private static void Field(ByteWriter json, string key, string value)
    {
        if (value != null)
        {
            json.Symbol(',').Quoted(key).Symbol(':').Quoted(value);
        }
    }
}
