using System.Text;
using ConsensusNode.Core.Network;
using CsCheck;

namespace ConsensusNode.Core.Tests.Network;

public class SettingsCodecTests
{
    private const string Pem = "-----BEGIN CERTIFICATE-----\nMIIB\n-----END CERTIFICATE-----\n";
    private const string Smallest = """{"v":1,"mesh":"house","node":"hall","brokers":[{"host":"pi"}]}""";

    private static readonly NetworkSettings Fullest = new()
    {
        Mesh = "house",
        Node = "hall-2",
        User = "hall",
        Password = "sécret \"\\ ☃",
        LedPin = 27,
        Chip = "ESP32-C3",
        DirectKey = [.. Enumerable.Range(0, 32).Select(i => (byte)(i * 8))],
        WrittenUnixSeconds = 4_000_000_000,
        Brokers =
        [
            new() { Host = "pi.local", Port = 8884, Tls = true, Ca = Pem },
            new() { Host = "192.168.1.9" },
        ],
    };

    [Fact]
    public void Every_field_survives_the_file() =>
        Assert.Equivalent(Fullest, SettingsCodec.Read(SettingsCodec.Write(Fullest), out _), strict: true);

    [Fact]
    public void A_file_from_a_Windows_editor_gets_the_defaults()
    {
        byte[] file = [0xEF, 0xBB, 0xBF, .. Edited("\"pi\"", "\r\n\t\"pi\",\r\n\t\"tls\": true\r\n"), .. "\r\n"u8];
        NetworkSettings settings = SettingsCodec.Read(file, out _);
        Assert.Equal("pi:8883", settings.Brokers[0].ToString());
        Assert.Equal(("hall", NetworkSettings.DefaultLed, null), (settings.Node, settings.LedPin, settings.User));
    }

    [Fact]
    public void A_file_in_another_encoding_is_told_which_to_use()
    {
        Assert.Null(SettingsCodec.Read(Encoding.Unicode.GetBytes(Smallest), out string problem));
        Assert.Contains("UTF-8", problem, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("\"v\":1", "\"v\":2", "version 2 is newer")]
    [InlineData("hall", "hall/#", "node must be")]
    [InlineData("\"mesh\":\"house\",", "", "mesh must be")]
    [InlineData("{\"host\":\"pi\"}", "", "brokers must list 1 to 4")]
    [InlineData("\"pi\"", "\"mqtt://pi\"", "host must be a name or an address")]
    [InlineData("\"pi\"", "\"pi:1883\"", "host must be a name or an address")]
    [InlineData("\"pi\"", "\"pi\",\"port\":65536", "port is out of range")]
    [InlineData("\"pi\"", "\"pi\",\"tls\":\"yes\"", "tls has the wrong type")]
    [InlineData("\"pi\"", "\"pi\",\"ca\":\"-----BEGIN CERTIFICATE-----\"", "ca needs tls")]
    [InlineData("\"v\":1", "\"v\":1,\"password\":\"x\"", "password needs a user")]
    [InlineData("\"v\":1", "\"v\":1,\"led\":64", "led is out of range")]
    [InlineData("\"v\":1", "\"v\":1,\"direct_key\":\"abcd\"", "direct_key must be 16 to 64 bytes")]
    [InlineData("\"v\":1", "\"v\":1,\"direct_key\":\"0123456789abcdef0123456789abcdeg\"", "direct_key must be")]
    public void A_mistake_is_named(string old, string bad, string expected)
    {
        Assert.Null(SettingsCodec.Read(Edited(old, bad), out string problem));
        Assert.StartsWith(expected, problem, StringComparison.Ordinal);
    }

    [Fact]
    public void Damaged_files_are_refused_or_give_settings_that_a_board_can_use()
    {
        byte[] good = SettingsCodec.Write(Fullest);
        string[] tokens = ["null", "[]", "{}", "\"", "\\u0000", "\\ud800", "-", "1e99", ",", "#", new('9', 20), new('[', 500)];
        Gen<byte[]> insertion = Gen.OneOf(
            Gen.Byte.Array[0, 3], Gen.Int[0, tokens.Length - 1].Select(i => Encoding.UTF8.GetBytes(tokens[i])));
        int accepted = 0;
        const int samples = 8000;
        Gen.Select(Gen.Int[0, good.Length], Gen.Int[0, 8], insertion).Array[1, 3].ForAll(samples, edits =>
        {
            byte[] file = good;
            foreach ((int at, int cut, byte[] inserted) in edits)
            {
                file = [.. file.Take(at), .. inserted, .. file.Skip(at + cut)];
            }

            NetworkSettings? settings = SettingsCodec.Read(file, out string? problem);
            Assert.NotEqual(settings is null, problem is null);
            Assert.DoesNotContain("cret", problem ?? "", StringComparison.Ordinal);
            if (settings is not null)
            {
                accepted++;
                Assert.Matches(@"\Aconsensus/[\w-]+/[\w-]+/status\z", new MqttSession(settings, 0, 1, 1, false).WillTopic);
                Assert.All(settings.Brokers, broker => Assert.InRange(broker.Port, 1, 65_535));
                byte[] written = SettingsCodec.Write(settings);
                Assert.Equal(written, SettingsCodec.Write(SettingsCodec.Read(written, out _)));
            }
        });
        Assert.InRange(accepted, samples / 50, samples / 2);
    }

    [Fact]
    public void Noise_and_oversized_files_are_refused()
    {
        Gen.Byte.Array[0, 200].ForAll(2000, noise => Assert.Null(SettingsCodec.Read(noise, out _)));
        Assert.Null(SettingsCodec.Read(Encoding.UTF8.GetBytes(Smallest.PadRight(SettingsCodec.MaxBytes + 1)), out _));
        Assert.NotNull(SettingsCodec.Read(Encoding.UTF8.GetBytes(Smallest.PadRight(SettingsCodec.MaxBytes)), out _));
    }

    private static byte[] Edited(string old, string text) =>
        Encoding.UTF8.GetBytes(Smallest.Replace(old, text, StringComparison.Ordinal));
}
