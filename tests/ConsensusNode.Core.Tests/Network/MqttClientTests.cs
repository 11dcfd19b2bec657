using System.Text;
using ConsensusNode.Core.Mesh;
using ConsensusNode.Core.Network;
using ConsensusNode.Core.Tests.Runtime;
using CsCheck;

namespace ConsensusNode.Core.Tests.Network;

/// <summary>The board's MQTT client, against bytes that the test gives it.</summary>
public class MqttClientTests
{
    private static readonly byte[] Welcome = [0x20, 2, 0, 0];
    private static readonly byte[] Telling = [0, 1, 2, 0x30, 0x31, 0x80, 0xFF];

    [Fact]
    public void Messages_come_out_whole_however_their_bytes_are_cut_up() =>
        Gen.Select(Gen.Byte.Array[0, 300].Array[1, 8], Gen.Int[1, 200]).ForAll(
            200,
            sample =>
            {
                (byte[][] payloads, int cut) = sample;
                var wire = Wire.Accepted();
                byte[] subscribed = [0x90, 3, 0, 1, 0];
                foreach (byte[] piece in payloads.SelectMany(payload => Message("a/b", payload).Concat(subscribed)).Chunk(cut))
                {
                    wire.Give(piece);
                }

                List<InboxMessage> kept = wire.Take();
                Assert.Equal(payloads, kept.Select(message => message.Payload));
                Assert.All(kept, message => Assert.Equal("a/b", message.Topic));
            });

    [Fact]
    public void Any_bytes_at_all_end_the_connection_at_worst() =>
        Gen.Int[0, Telling.Length - 1].Select(i => Telling[i]).Array[0, 60].ForAll(
            3000,
            bytes =>
            {
                var wire = Wire.Accepted();
                wire.Give(bytes);
                Assert.Equal(wire.IsClosed ? "connection lost" : null, wire.Session.EndReason);
            });

    [Fact]
    public void A_message_that_is_too_long_is_never_held_and_the_next_one_is_read()
    {
        var wire = Wire.Accepted();
        wire.Give([.. Message("long", new byte[MeshNode.MaxMessageBytes + 1]), .. Message(new string('t', 500), [1])]);
        wire.Give(Message("short", [7]));

        Assert.Equal([("long", null), ("short", 1)], wire.Take().Select(kept => (kept.Topic, kept.Payload?.Length)));
        Assert.InRange(wire.LargestBuffer, 1, 100);
    }

    [Fact]
    public void A_burst_waits_in_the_network_and_none_of_it_is_lost()
    {
        var wire = Wire.Accepted();
        wire.Inbound = new(Enumerable.Range(0, 100).SelectMany(_ => Message("t", new byte[300])));
        List<int> batches = [];
        while (wire.Inbound.Count > 0)
        {
            wire.Clients.Poll(0);
            batches.Add(wire.Take().Count);
        }

        Assert.Equal((100, 4), (batches.Sum(), batches.Max()));
    }

    [Fact]
    public void Running_out_of_memory_while_reading_is_reported_as_that_and_keeps_the_connection()
    {
        var wire = Wire.Accepted();
        wire.Trouble = new InsufficientMemoryException();
        Assert.ThrowsAny<OutOfMemoryException>(() => wire.Give(Message("t", [1])));

        wire.Trouble = null;
        wire.Clients.Poll(0);
        Assert.Equal((1, null), (wire.Take().Count, wire.Session.EndReason));
    }

    [Theory]
    [InlineData("20020005", "wrong user name or password", true)]
    [InlineData("20020004", "wrong user name or password", true)]
    [InlineData("20020003", "turned us away", false)]
    [InlineData("485454502F312E31", "no MQTT answer: check the port and TLS", false)]
    [InlineData("", "no MQTT answer: check the port and TLS", false)]
    public void An_answer_that_is_no_welcome_is_named(string answer, string reason, bool refused)
    {
        var wire = new Wire { HasEnded = true };
        wire.Give(Convert.FromHexString(answer));
        Assert.Equal((reason, refused, true), (wire.Session.EndReason, wire.Session.IsRefused, wire.IsClosed));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void An_idle_connection_is_pinged_and_ends_if_that_is_not_answered(bool answers)
    {
        var wire = Wire.Accepted();
        wire.Clients.Poll(44_999);
        Assert.Empty(wire.Sent);
        wire.Clients.Poll(45_000);
        Assert.Equal([0xC0, 0], wire.Sent);

        wire.Inbound = new(answers ? [0xD0, 0] : (byte[])[]);
        wire.Clients.Poll(90_000);
        Assert.Equal(answers ? null : "connection lost", wire.Session.EndReason);
    }

    [Fact]
    public void What_finds_no_room_is_sent_later_in_order_but_only_up_to_a_bound()
    {
        var wire = Wire.Accepted();
        wire.IsFull = true;
        wire.Session.Connection.Publish("t", [1]);
        wire.Session.Connection.Publish("t", [2]);
        Assert.True(wire.Session.IsCongested);

        wire.IsFull = false;
        wire.Clients.Poll(0);
        Assert.Equal([0x31, 4, 0, 1, (byte)'t', 1, 0x31, 4, 0, 1, (byte)'t', 2], wire.Sent);
        Assert.False(wire.Session.IsCongested);

        wire.IsFull = true;
        Array.ForEach(new int[10], _ => wire.Session.Connection.Publish("t", new byte[300]));
        Assert.Equal("it takes no more data", wire.Session.EndReason);
    }

    [Fact]
    public void A_clean_close_gives_the_broker_a_while_to_hang_up_first()
    {
        var wire = Wire.Accepted();
        wire.Session.Connection.Close(true);
        wire.Clients.Poll(2000);
        Assert.Equal([0xE0, 0], wire.Sent);
        Assert.Equal((false, 1), (wire.IsClosed, wire.Clients.Count));

        wire.Clients.Poll(3000);
        Assert.Equal((true, 0, null), (wire.IsClosed, wire.Clients.Count, wire.Clients.Awaited));
    }

    [Fact]
    public void No_subscription_names_more_than_eight_topics()
    {
        var wire = Wire.Accepted();
        string[] topics = [.. "abcdefghijklmnopqrs".Select(letter => letter.ToString())];
        wire.Session.Follow(topics);
        wire.Session.Follow(topics[..2]);

        // After the packet's identifier, a topic of one letter takes four bytes to subscribe to, and three to leave.
        Assert.Equal(
            [(0x82, 8), (0x82, 8), (0x82, 3), (0xA2, 8), (0xA2, 8), (0xA2, 1)],
            wire.Packets.Select(packet => ((int)packet[0], (packet[1] - 2) / (packet[0] == 0x82 ? 4 : 3))));
    }

    [Fact]
    public void Text_goes_out_as_UTF8() =>
        Assert.Equal([0, 10, .. Encoding.UTF8.GetBytes("aé☃😀")], MqttPackets.Field("aé☃😀"));

    private static byte[] Message(string topic, byte[] payload) => MqttPackets.Publish(topic, payload);

    private sealed class Wire : IDialer, IByteStream
    {
        public Wire()
        {
            Clients = new MqttClients(this);
            Session.Connection = Clients.Open(Session);
        }

        public MqttClients Clients { get; }

        public MqttSession Session { get; } = new(Timeline.Settings("a"), 0, 1, 1, false);

        public Queue<byte> Inbound { get; set; } = [];

        public List<byte[]> Packets { get; } = [];

        public byte[] Sent => [.. Packets.SelectMany(packet => packet)];

        public Exception? Trouble { get; set; }

        public bool HasEnded { get; init; }

        public bool IsFull { get; set; }

        public bool IsClosed { get; private set; }

        public int LargestBuffer { get; private set; }

        public bool IsOpen => true;

        public static Wire Accepted()
        {
            var wire = new Wire();
            wire.Give(Welcome);
            Assert.True(wire.Session.IsAccepted);
            wire.Packets.Clear();
            return wire;
        }

        public void Give(byte[] bytes)
        {
            Array.ForEach(bytes, Inbound.Enqueue);
            do
            {
                Clients.Poll(0);
            }
            while (Inbound.Count > 0 && !IsClosed);
        }

        public List<InboxMessage> Take()
        {
            List<InboxMessage> messages = [];
            for (InboxMessage? message = Session.TakeAll(); message is not null; message = message.Next)
            {
                messages.Add(message);
            }

            return messages;
        }

        public IByteStream Dial(MqttSession session) => this;

        public int Read(byte[] buffer, int offset, int count)
        {
            LargestBuffer = Math.Max(LargestBuffer, buffer.Length);
            int read = Trouble is null ? Math.Min(count, Inbound.Count) : throw Trouble;
            for (int i = 0; i < read; i++)
            {
                buffer[offset + i] = Inbound.Dequeue();
            }

            return read == 0 && HasEnded ? -1 : read;
        }

        public bool TryWrite(byte[] bytes)
        {
            Packets.AddRange(IsFull ? [] : [bytes]);
            return !IsFull;
        }

        public void Close()
        {
            Assert.False(IsClosed);
            IsClosed = true;
        }
    }
}
