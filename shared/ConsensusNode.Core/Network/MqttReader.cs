namespace ConsensusNode.Core.Network;

/// <summary>
/// Reads a broker's packets as their bytes arrive, and reports them to the session. A payload goes straight into the array
/// that the session keeps, and one that is too long is never held. If memory runs out, only that message is lost.
/// </summary>
internal sealed class MqttReader
{
    // Longer than any topic that a node subscribes to.
    private const int ScratchBytes = 96;

    // The loop takes the messages between two calls. The rest wait in TCP's buffers, so a burst needs no room in the heap.
    private const int BytesPerCall = 1024;

    private const int ConnectAnswerType = 0x20;
    private const int PublishType = 0x30;
    private const int RetainFlag = 0x01;
    private const int LongestLengthBits = 28;
    private const int BadCredentials = 4;
    private const int NotAuthorised = 5;

    private readonly MqttSession _session;
    private readonly byte[] _scratch = new byte[ScratchBytes];
    private Part _part = Part.Start;
    private int _wanted = 2;
    private int _filled;
    private int _type;
    private int _lengthBits;

    // The packet's bytes after the part that is being read.
    private int _rest;
    private string _topic;
    private byte[] _payload;

    public MqttReader(MqttSession session)
    {
        _session = session;
    }

    private enum Part
    {
        Start,
        Length,
        Answer,
        TopicLength,
        Topic,
        Payload,
        Skipped,
    }

    /// <summary>Reads some of what is waiting. Returns how many bytes, or -1 if the stream has ended or is not MQTT.</summary>
    public int Read(IByteStream stream, long nowMs)
    {
        int total = 0;
        while (total < BytesPerCall || _filled == _wanted)
        {
            if (_filled < _wanted)
            {
                int count = stream.Read(_payload ?? _scratch, _filled, _wanted - _filled);
                if (count <= 0)
                {
                    return count < 0 ? -1 : total;
                }

                _filled += count;
                total += count;
            }

            if (_filled == _wanted && !Advance(nowMs))
            {
                return -1;
            }
        }

        return total;
    }

    private bool Advance(long nowMs)
    {
        switch (_part)
        {
            case Part.Start:
                _type = _scratch[0];
                _rest = 0;
                _lengthBits = 0;
                return ReadLength(_scratch[1]);
            case Part.Length:
                return ReadLength(_scratch[0]);
            case Part.Answer:
                ReadAnswer(_scratch[1]);
                return true;
            case Part.TopicLength:
                int length = (_scratch[0] << 8) | _scratch[1];
                return length <= ScratchBytes ? Expect(Part.Topic, length) : Skip();
            case Part.Topic:
                ReadTopic(nowMs);
                return true;
            case Part.Payload:
                byte[] payload = _payload;
                string topic = _topic;
                Skip();
                _session.Keep(topic, payload, nowMs);
                return true;
            default:
                return Skip();
        }
    }

    private bool ReadLength(int digit)
    {
        _rest += (digit & 0x7F) << _lengthBits;
        _lengthBits += 7;
        if (!_session.IsAccepted)
        {
            return _type == ConnectAnswerType && digit == 2 && Expect(Part.Answer, 2);
        }

        if (digit >= 0x80)
        {
            _rest++;
            return _lengthBits < LongestLengthBits && Expect(Part.Length, 1);
        }

        // Nothing but a message needs more than to be heard, and every subscription is at QoS 0.
        return (_type & ~RetainFlag) == PublishType ? Expect(Part.TopicLength, 2) : Skip();
    }

    private void ReadAnswer(int code)
    {
        Skip();
        if (code == 0)
        {
            _session.Accepted();
            return;
        }

        bool refused = code is BadCredentials or NotAuthorised;
        _session.Ended(refused ? "wrong user name or password" : "turned us away", refused);
    }

    private void ReadTopic(long nowMs)
    {
        int topicBytes = _wanted;
        int payloadBytes = _rest;

        // The payload is skipped unless everything below finds room.
        Skip();
        char[] characters = new char[topicBytes];
        for (int i = 0; i < topicBytes; i++)
        {
            characters[i] = (char)_scratch[i];
        }

        string topic = new(characters);
        if (payloadBytes > _session.MaxBytesOn(topic))
        {
            _session.Keep(topic, null, nowMs);
            return;
        }

        _payload = new byte[payloadBytes];
        _topic = topic;
        _part = Part.Payload;
        _wanted = payloadBytes;
        _rest = 0;
    }

    // Passes over the rest of the packet, a scratch-full at a time, and on to the next one.
    private bool Skip()
    {
        _topic = null;
        _payload = null;
        if (_rest > 0)
        {
            return Expect(Part.Skipped, _rest < ScratchBytes ? _rest : ScratchBytes);
        }

        _rest = 2;
        return Expect(Part.Start, 2);
    }

    // False if the packet is too short to hold the part.
    private bool Expect(Part part, int bytes)
    {
        _part = part;
        _wanted = bytes;
        _filled = 0;
        _rest -= bytes;
        return _rest >= 0;
    }
}
