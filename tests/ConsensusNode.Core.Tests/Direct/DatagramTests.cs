using System.Security.Cryptography;
using System.Text;
using ConsensusNode.Core.Direct;
using ConsensusNode.Core.Tests.Runtime;
using CsCheck;

namespace ConsensusNode.Core.Tests.Direct;

/// <summary>What node a, in a mesh that runs directly, makes of datagrams that it should not believe.</summary>
public class DatagramTests
{
    private const long Stranger = 0x0A09_0909_0009;

    [Fact]
    public void A_datagram_is_laid_out_and_signed_as_documented()
    {
        Site site = Running();
        byte[] call = Calls(site)[^1];
        byte[] unsigned = [.. call[..45], .. new byte[16], .. call[61..]];

        Assert.Equal([1, 0, 1, 0, 0, 0, 0, 0, (byte)'m', 0, 0, 0, 0, 0, (byte)'a', 0, 0, 0, 0, 0, (byte)'b'], call[..21]);
        Assert.Equal(HMACSHA256.HashData(site.A.Settings.DirectKey, unsigned)[..16], call[45..61]);
        Assert.Matches(
            """^\{"v":1,"head":\[[-\d,]+\],"links":\{"a":\[[-\d,]+\]\},"trust":\[[-\d,]+\]\}$""",
            Encoding.ASCII.GetString(call[61..]));
    }

    [Fact]
    public void A_change_to_any_byte_is_counted_and_gets_no_reply()
    {
        Site site = Running();
        site.Loses = packet => packet.From == site.B.Endpoint;
        site.B.Runtime.Node.Announce();
        site.Run("300ms");
        site.Loses = _ => false;
        byte[] fresh = Calls(site)[^1];

        // One that is for another node of the mesh passes for an overheard broadcast.
        int[] offsets = [.. Enumerable.Range(0, fresh.Length).Where(at => at is < Datagram.RecipientAt or >= Datagram.SenderAt)];
        Inject(site, [.. offsets.Select(at => (byte[])[.. fresh[..at], (byte)(fresh[at] ^ 1), .. fresh[(at + 1)..]])]);

        Assert.Equal(offsets.Length, site.A.Ignored);
        Assert.DoesNotContain(site.Sent, packet => packet.To == Stranger);
    }

    [Fact]
    public void Truncated_oversized_and_foreign_datagrams_are_counted()
    {
        Site site = Running();
        byte[] call = Calls(site)[^1];
        byte[][] bad =
        [
            .. Enumerable.Range(0, call.Length).Select(length => call[..length]),
            Forge(site, call, new byte[Datagram.MaxBytes]),
            Encoding.ASCII.GetBytes("M-SEARCH * HTTP/1.1\r\nHOST: 239.255.255.250:1900\r\nMAN: \"ssdp:discover\"\r\n\r\n"),
        ];

        Inject(site, bad);

        Assert.Equal((bad.Length, 0), (site.A.Ignored, site.A.Runtime.Node.Rejected));
        Assert.DoesNotContain(site.Sent, packet => packet.To == Stranger);
    }

    [Theory]
    [InlineData("")]
    [InlineData("a")]
    [InlineData("b")]
    [InlineData("ab")]
    [InlineData("bab")]
    public void Replays_are_counted_and_move_nothing_whoever_has_rebooted(string reboots)
    {
        Site site = Running();
        byte[][] recorded = [.. site.Sent.Where(packet => packet.To == site.A.Endpoint).Select(packet => packet.Bytes)];
        site.B.Reading += 8;
        foreach (char name in reboots)
        {
            site.Nodes[name - 'a'].Reboot();
            site.Run("30s");
        }

        site.Run("1m");
        int ignored = site.A.Ignored;
        site.Always = () => site.AssertAgreed();
        Inject(site, recorded);
        site.Always = null;

        Assert.Equal((ignored + recorded.Length, 0), (site.A.Ignored, site.A.Runtime.Node.Rejected));
        Assert.All(site.Sent.Where(packet => packet.To == Stranger), reply =>
            Assert.Equal((Datagram.Challenge, Datagram.HeaderBytes), (reply.Bytes[Datagram.KindAt], reply.Bytes.Length)));
        DirectLinkTests.Warm(site);
    }

    [Fact]
    public void A_replay_of_a_whole_life_cannot_stand_in_for_a_dead_neighbour()
    {
        Site site = Running();
        byte[][] recorded = [.. site.Sent.Where(packet => packet.From == site.B.Endpoint).Select(packet => packet.Bytes)];
        Array.ForEach(site.Nodes, node => node.PowerOff());
        site.A.PowerOn();
        site.Run("1s");

        site.Always = () => Assert.False(site.A.Runtime.IsDirect || site.A.Runtime.Node.LiveLinks > 0);
        Inject(site, recorded);

        Assert.True(site.A.Ignored > 0);
    }

    [Fact]
    public void A_flood_costs_a_bounded_amount_in_each_poll()
    {
        Site site = Running();
        byte[] forged = [.. Calls(site)[^1], 0];
        for (int i = 0; i < 1000; i++)
        {
            site.A.Deliver(forged, Stranger);
        }

        int before = site.A.Hmacs;
        site.A.Runtime.Poll(site.NowMs);

        Assert.InRange(site.A.Hmacs - before, DirectLinks.MaxDatagramsPerPoll, DirectLinks.MaxDatagramsPerPoll + 2);
    }

    // With the key, as a neighbour whose program has gone wrong: this reaches every parser behind the tag.
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Signed_garbage_does_no_lasting_harm(bool inHeader)
    {
        Site site = Running();
        byte[] call = Calls(site)[^1];
        Gen<int> offset = inHeader ? Gen.Int[0, Datagram.TagAt] : Gen.Int[Datagram.HeaderBytes, call.Length - 5];
        Gen<byte> symbol = Gen.OneOf(Gen.Byte, Gen.OneOf([.. "[]{},-\"09"u8]));
        Gen.Select(offset, Gen.Int[0, 4], symbol.Array[0, 4]).ForAll(2000, edit =>
        {
            (int at, int removed, byte[] inserted) = edit;
            Datagram.Put(call, Datagram.StampAt, site.NowMs + 1000);

            // Or else the message would be dropped unread, as a repeat.
            site.A.Runtime.Node.Links[1].Sequence = 0;
            byte[] damaged = [.. call[..at], .. inserted, .. call[(at + removed)..]];
            site.A.Deliver(Forge(site, damaged, damaged[Datagram.HeaderBytes..]), site.B.Endpoint);
            site.Run(50);
        });
        Assert.True((inHeader ? site.A.Ignored : site.A.Runtime.Node.Rejected) > 500);

        site.B.Reboot();
        site.Run("5m");
        site.AssertAgreed();
    }

    [Fact]
    public void Any_bytes_can_be_searched_for_a_boot_and_an_endpoint() =>
        Gen.OneOf("\"udp\":", "{\"v\":1,\"head\":[", "99999999999", "1", ",", "}", "x").Array[0, 8].ForAll(5000, parts =>
        {
            byte[] state = Encoding.ASCII.GetBytes(string.Concat(parts));
            Assert.True(StateExcerpt.Boot(state, out long sequence) >= 0 && sequence >= 0);
            Assert.InRange(StateExcerpt.Endpoint(state), 0, parts.Contains("\"udp\":") ? (1L << 48) - 1 : 0);
        });

    private static Site Running()
    {
        Site site = DirectLinkTests.Ring().Start();
        site.Main.Kill();
        site.Run("5s");
        DirectLinkTests.Warm(site);
        return site;
    }

    private static byte[][] Calls(Site site) =>
    [
        .. site.Sent.Where(packet => packet.From == site.B.Endpoint && packet.To == site.A.Endpoint)
            .Select(packet => packet.Bytes).Where(bytes => bytes.Length > Datagram.HeaderBytes),
    ];

    private static byte[] Forge(Site site, byte[] header, byte[] body)
    {
        byte[] datagram = [.. header[..Datagram.TagAt], .. new byte[Datagram.HeaderBytes - Datagram.TagAt], .. body];
        Datagram.Sign(datagram, site.B.Settings.DirectKey, site.B);
        return datagram;
    }

    private static void Inject(Site site, byte[][] datagrams)
    {
        foreach (byte[] datagram in datagrams)
        {
            site.A.Deliver(datagram, Stranger);
            site.Run(50);
        }

        site.Run("15s");
    }
}
