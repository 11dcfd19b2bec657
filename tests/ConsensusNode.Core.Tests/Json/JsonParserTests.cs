using System.Globalization;
using System.Text;
using System.Text.Json;
using ConsensusNode.Core.Json;
using ConsensusNode.Core.Numbers;
using CsCheck;

namespace ConsensusNode.Core.Tests.Json;

public class JsonParserTests
{
    [Theory]
    [InlineData("0", 0)]
    [InlineData("-0.5", -500_000)]
    [InlineData("101325.000001", 101_325_000_001)]
    [InlineData("1.23456789", 1_234_567)]
    [InlineData("1e-3", 1000)]
    [InlineData("2.5E+2", 250_000_000)]
    [InlineData("0.00000000000000000000000000007e30", 70_000_000)]
    [InlineData("100000000000000000000000000000e-29", Fixed.One)]
    [InlineData("1e99999999999999999999999", Fixed.Ceiling)]
    [InlineData("-99999999999999999999999999", -Fixed.Ceiling)]
    [InlineData("1e-99999999999999999999999", 0)]
    public void Numbers_become_fixed_point_and_saturate(string json, long expected) =>
        Assert.Equal(expected, Parse(json)!.NumberOf(0));

    [Fact]
    public void Any_decimal_is_read_exactly() =>
        Gen.Long[-Fixed.Limit, Fixed.Limit].ForAll(2000, value =>
            Assert.Equal(value, Parse(((decimal)value / Fixed.One).ToString(CultureInfo.InvariantCulture))!.NumberOf(0)));

    [Theory]
    [InlineData("\"p\\u00E4\\u00df\\n\\/\\\\\\\"\"", "päß\n/\\\"")]
    [InlineData("\"päß €😀\"", "päß €😀")]
    [InlineData("\"\\ud83d\\ude00\"", "😀")]
    [InlineData("\uFEFF \r\n\"\"\t", "")]
    public void Strings_are_decoded(string json, string expected) => Assert.Equal(expected, Parse(json)!.TextOf(0));

    [Theory]
    [InlineData("")]
    [InlineData("[1,]")]
    [InlineData("[,1]")]
    [InlineData("{\"a\":1,}")]
    [InlineData("{a:1}")]
    [InlineData("{} x")]
    [InlineData("01")]
    [InlineData("1.")]
    [InlineData("1e+-2")]
    [InlineData("tru")]
    [InlineData("\"open")]
    [InlineData("\"a\\")]
    [InlineData("\"\\x\"")]
    [InlineData("\"tab\t\"")]
    [InlineData("\"\\u0000\"")]
    [InlineData("\"\\ud83d\"")]
    [InlineData("\"\\ude00\"")]
    public void What_is_not_json_or_cannot_be_held_is_refused(string json) => Assert.Null(Parse(json));

    [Fact]
    public void Depth_and_the_number_of_values_are_bounded()
    {
        Assert.NotNull(Parse(new string('[', 9) + new string(']', 9)));
        Assert.Null(Parse(new string('[', 10) + new string(']', 10)));
        Assert.Null(Parse(new string('[', 1_000_000)));
        Assert.NotNull(Parse(JsonSerializer.Serialize(new int[255])));
        Assert.Null(Parse(JsonSerializer.Serialize(new int[256])));
    }

    [Fact]
    public void It_accepts_exactly_what_System_Text_Json_accepts()
    {
        string[] pieces =
            ["{", "}", "[", "]", ",", ":", "\"a\"", "\"a\":", "\"", "\\", "0", "12", "-", ".", "e", " ", "null", "true"];
        int accepted = 0;
        Gen.OneOf(pieces).Array[1, 6].ForAll(8000, parts =>
        {
            byte[] bytes = Encoding.UTF8.GetBytes(string.Concat(parts));
            bool valid = Record.Exception(() => JsonDocument.Parse(bytes).Dispose()) is null;
            accepted += valid ? 1 : 0;
            Assert.Equal(valid, JsonParser.Parse(bytes, out _) is not null);
        });
        Assert.InRange(accepted, 200, 7000);
    }

    [Fact]
    public void It_decodes_exactly_the_valid_utf8() =>
        Gen.OneOf<byte>(0x41, 0x80, 0x8F, 0x90, 0x9F, 0xA0, 0xBF, 0xC0, 0xC2, 0xE0, 0xED, 0xEF, 0xF0, 0xF4, 0xF5, 0xFF)
            .Array[1, 4].ForAll(10_000, bytes => Assert.Equal(
                System.Text.Unicode.Utf8.IsValid(bytes) ? Encoding.UTF8.GetString(bytes) : null,
                JsonParser.Parse([(byte)'"', .. bytes, (byte)'"'], out _)?.TextOf(0)));

    private static JsonParser? Parse(string json) => JsonParser.Parse(Encoding.UTF8.GetBytes(json), out _);
}
