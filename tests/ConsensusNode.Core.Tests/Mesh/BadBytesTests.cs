using System.Text.RegularExpressions;
using ConsensusNode.Common.Messages;
using CsCheck;

namespace ConsensusNode.Core.Tests.Mesh;

public partial class BadBytesTests
{
    private static readonly string[] Extremes =
        ["0", "1", "-1", "2147483647", "99999999999999999", "-99999999999999999", "9223372036854775808"];

    [Theory]
    [InlineData("\"v\":1", "\"v\":2")]
    [InlineData("\"head\":[722,", "\"head\":[0,")]
    [InlineData("\"head\":[722,", "\"head\":[722.5,")]
    [InlineData("\"head\":[722,", "\"head\":[722,,")]
    [InlineData("\"head\":[722,", "\"head\":[999999999999999999999999,")]
    [InlineData("],\"links\"", ",7],\"links\"")]
    [InlineData("\"a\":[11,", "\"a\":[")]
    [InlineData("\"a\":[11,", "\"a\":[-,")]
    [InlineData("\"links\":{", "\"links\":[")]
    public void A_malformed_or_future_message_is_counted_and_ignored(string part, string replacement)
    {
        Pair pair = Pair.Settled();
        pair.B.Node.Telemetry.Fault = "news";
        pair.B.Tick();
        byte[] bad = Pair.Bytes(pair.B.LastText.Replace(part, replacement, StringComparison.Ordinal));
        AssertIgnored(pair, () => pair.A.Receive(bad));
        Assert.Null(MessageReader.ReadState(bad));
    }

    [Theory]
    [InlineData("\"trust\":[", "\"trust\":[7,")]
    [InlineData("\"trust\":[", "\"trust\":[,")]
    [InlineData("],\"estimate\"", ",1,2,3,4,5,6,7],\"estimate\"")]
    public void A_message_with_malformed_trust_is_counted_and_ignored(string part, string replacement)
    {
        Pair pair = Pair.Settled();
        pair.B.Node.Announce();
        pair.B.Tick();
        byte[] bad = Pair.Bytes(pair.B.LastText.Replace(part, replacement, StringComparison.Ordinal));
        AssertIgnored(pair, () => pair.A.Receive(bad));
    }

    [Fact]
    public void Every_cut_short_or_oversized_message_is_counted_and_ignored()
    {
        Pair pair = Pair.Settled();
        byte[] last = pair.B.Sent[^1];
        for (int length = 1; length < last.Length; length++)
        {
            AssertIgnored(pair, () => pair.A.Receive(last[..length]));
        }

        pair.B.Node.Telemetry.Fault = "news";
        pair.B.Tick();
        AssertIgnored(pair, () => pair.A.Receive(Pair.Bytes($"{pair.B.LastText[..^1]},\"pad\":\"{new string('x', 5000)}\"}}")));
    }

    [Fact]
    public void Replays_of_this_boot_and_the_last_are_counted_and_ignored()
    {
        Pair pair = Pair.Settled();
        pair.B.Reboot(333);
        pair.Run(200);
        foreach (byte[] old in pair.B.Sent.ToArray())
        {
            AssertIgnored(pair, () => pair.A.Receive(old));
        }

        pair.Run(200);
        pair.AssertAgreed(22);
        Assert.Equal(pair.A.Node.Rejected, pair.A.Last.Rejected);
    }

    [Theory]
    [InlineData("offline")]
    [InlineData("{\"v\":2,\"boot\":722,\"session\":1,\"online\":false}")]
    [InlineData("{\"v\":1,\"boot\":722,\"session\":1,\"online\":0}")]
    public void A_bad_status_is_counted_and_ignored(string status)
    {
        Pair pair = Pair.Settled();
        AssertIgnored(pair, () => pair.A.ReceiveStatus(Pair.Bytes(status)));
        Assert.Null(MessageReader.ReadStatus(Pair.Bytes(status)));
    }

    [Fact]
    public void No_mangled_message_crashes_a_node_or_an_observer_or_wedges_the_link()
    {
        Gen.Select(Gen.Int[0, 400], Gen.Int[0, 3], Gen.Byte).Array[1, 4].Array[20].ForAll(100, messages =>
        {
            Pair pair = Pair.Settled();
            foreach ((int At, int Length, byte Value)[] edits in messages)
            {
                pair.B.Node.Telemetry.Fault = $"news {pair.NowMs}";
                List<byte> bytes = [.. pair.B.Tick()!];
                foreach ((int at, int length, byte value) in edits)
                {
                    bytes.RemoveRange(at % (bytes.Count - length), length);
                    bytes.Insert(at % bytes.Count, value < 128 ? (byte)"0123456789-,[]{}"[value % 16] : value);
                }

                MessageReader.ReadState([.. bytes]);
                pair.A.Receive([.. bytes]);
                pair.Run(0.25);
            }

            pair.Run(600);
            pair.AssertAgreed(22);
        });
    }

    [Fact]
    public void No_number_in_a_well_formed_message_can_wedge_the_link_or_leave_a_bias()
    {
        int numbers = WireNumber().Count(Pair.Settled().B.LastText);
        Assert.Equal(21, numbers);
        foreach ((int place, string extreme)
            in Enumerable.Range(0, numbers).SelectMany(place => Extremes.Select(extreme => (place, extreme))))
        {
            Pair pair = Pair.Settled();
            pair.B.Node.Telemetry.Fault = "news";
            pair.B.Tick();
            int seen = 0;
            pair.A.Receive(Pair.Bytes(WireNumber().Replace(pair.B.LastText, match => seen++ == place ? extreme : match.Value)));
            pair.Run(300);
            pair.A.Read(26);
            pair.Run(300);
            Assert.True(
                Math.Abs(pair.A.Estimate - 25) <= 0.1 && Math.Abs(pair.B.Estimate - 25) <= 0.1,
                $"after {extreme} in place {place}, the estimates are {pair.A.Estimate} and {pair.B.Estimate}");
        }
    }

    private static void AssertIgnored(Pair pair, Action receive)
    {
        (int rejected, long flow) = (pair.A.Node.Rejected, pair.A.Node.Flow(0, 0));
        receive();
        Assert.Equal((rejected + 1, flow, 1), (pair.A.Node.Rejected, pair.A.Node.Flow(0, 0), pair.A.Node.LiveLinks));
    }

    [GeneratedRegex(@"(?<=[\[,])-?\d+(?=[,\]])")]
    private static partial Regex WireNumber();
}
