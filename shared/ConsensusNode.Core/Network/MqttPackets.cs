using System;

namespace ConsensusNode.Core.Network;

/// <summary>The MQTT 3.1.1 packets that a node sends. Everything is QoS 0.</summary>
internal static class MqttPackets
{
    // A packet's first byte: its type, and the flags that go with it.
    private const int ConnectType = 0x10;
    private const int RetainedPublishType = 0x31;
    private const int SubscribeType = 0x82;
    private const int UnsubscribeType = 0xA2;
    private const int PingType = 0xC0;
    private const int DisconnectType = 0xE0;

    private const int ProtocolLevel = 4;
    private const int CleanSessionFlag = 0x02;
    private const int RetainedWillFlags = 0x24;
    private const int PasswordFlag = 0x40;
    private const int UserFlag = 0x80;

    public static byte[] Connect(MqttSession session)
    {
        NetworkSettings settings = session.Settings;
        bool hasWill = session.Will != null;
        int flags = CleanSessionFlag | (hasWill ? RetainedWillFlags : 0)
            | (settings.User == null ? 0 : UserFlag) | (settings.Password == null ? 0 : PasswordFlag);
        byte[] body = Join(Field("MQTT"), new[] { (byte)ProtocolLevel, (byte)flags });
        body = Join(Join(body, Word(MqttSession.KeepAliveSeconds)), Field(session.ClientId));
        body = hasWill ? Join(Join(body, Field(session.WillTopic)), Field(session.Will)) : body;
        return Packet(ConnectType, body, Join(Field(settings.User), Field(settings.Password)));
    }

    public static byte[] Publish(string topic, byte[] payload) => Packet(RetainedPublishType, Field(topic), payload);

    /// <param name="id">From 1 to 65,535.</param>
    public static byte[] Subscription(bool subscribe, int id, string[] topics)
    {
        // Only subscribing gives each topic a quality of service.
        byte[] quality = new byte[subscribe ? 1 : 0];
        byte[] list = new byte[0];
        foreach (string topic in topics)
        {
            list = Join(list, Join(Field(topic), quality));
        }

        return Packet(subscribe ? SubscribeType : UnsubscribeType, Word(id), list);
    }

    public static byte[] Ping() => new byte[] { PingType, 0 };

    public static byte[] Disconnect() => new byte[] { DisconnectType, 0 };

    public static byte[] Join(byte[] first, byte[] second)
    {
        byte[] both = new byte[first.Length + second.Length];
        Array.Copy(first, both, first.Length);
        Array.Copy(second, 0, both, first.Length, second.Length);
        return both;
    }

    /// <summary>Text behind its length in two bytes; nothing for null.</summary>
    public static byte[] Field(string text) => text == null ? new byte[0] : Counted(Utf8(text));

    public static byte[] Counted(byte[] bytes) => Join(Word(bytes.Length), bytes);

    public static byte[] Word(int value) => new[] { (byte)(value >> 8), (byte)value };

    private static byte[] Packet(int type, byte[] head, byte[] tail)
    {
        // The length of the rest takes seven bits a byte, the lowest first.
        int rest = head.Length + tail.Length;
        int headAt = rest < 1 << 7 ? 2 : rest < 1 << 14 ? 3 : 4;
        byte[] packet = new byte[headAt + rest];
        packet[0] = (byte)type;
        for (int i = 1; i < headAt; i++, rest >>= 7)
        {
            packet[i] = (byte)((rest & 0x7F) | (i < headAt - 1 ? 0x80 : 0));
        }

        Array.Copy(head, 0, packet, headAt, head.Length);
        Array.Copy(tail, 0, packet, headAt + head.Length, tail.Length);
        return packet;
    }

    // Encoding is not in nanoFramework's core library.
    private static byte[] Utf8(string text)
    {
        char[] characters = text.ToCharArray();
        byte[] bytes = new byte[3 * characters.Length];
        int length = 0;
        for (int i = 0; i < characters.Length; i++)
        {
            int code = characters[i];
            if (code < 0x80)
            {
                bytes[length++] = (byte)code;
                continue;
            }

            bool isPair = code >= 0xD800 && code < 0xDC00 && i + 1 < characters.Length;
            code = isPair ? 0x1_0000 + ((code & 0x3FF) << 10) + (characters[++i] & 0x3FF) : code;
            int followers = code < 0x800 ? 1 : code < 0x1_0000 ? 2 : 3;
            bytes[length++] = (byte)((0xFF80 >> followers) | (code >> (6 * followers)));
            while (followers-- > 0)
            {
                bytes[length++] = (byte)(0x80 | ((code >> (6 * followers)) & 0x3F));
            }
        }

        byte[] exact = new byte[length];
        Array.Copy(bytes, exact, length);
        return exact;
    }
}
