using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Estimation;
using ConsensusNode.Core.Mesh;
using ConsensusNode.Core.Numbers;

namespace ConsensusNode.Core.Messages;

/// <summary>
/// Writes a node's state messages: first what neighbours read, then what people and dashboards do. The interpreter takes
/// several statements for each character of text, so the text that stays the same is kept as a <see cref="Stencil"/>.
/// </summary>
internal sealed class StateWriter
{
    // With these, the fullest message is within its limit.
    private const int MaxFaultBytes = 160;
    private const int MaxLabelBytes = 48;
    private const int MsPerSecond = 1000;

    // A larger buffer is let go after each message: it would be a tenth of the node's memory.
    private const int MaxKeptBytes = 1024;

    private readonly ByteWriter _out = new(0);
    private readonly long[] _numbers;
    private Stencil _stencil;
    private int _capacity;

    // What the stencil was cut from.
    private NodeConfig _config;
    private object _sensor;
    private object _reboot;
    private object _chip;
    private object _firmware;
    private object _direct;
    private int _outputs;
    private long _endpoint;
    private long _standing;

    /// <param name="numbers">Room for the longest list of a message, which others may use between messages.</param>
    public StateWriter(long[] numbers)
    {
        _numbers = numbers;
    }

    /// <summary>Differs, but for a chance in a billion, between nodes whose levels and flows mean different things.</summary>
    public static int Fingerprint(NodeConfig config)
    {
        const long Prime = 999_999_937;
        long hash = 1 + (int)config.Law;
        foreach (ChannelConfig channel in config.Channels)
        {
            hash = ((hash * 1_000_003) + channel.Tolerance) % Prime;
            for (int i = 0; i < channel.Name.Length; i++)
            {
                hash = ((hash * 131) + channel.Name[i]) % Prime;
            }
        }

        return (int)hash;
    }

    public byte[] Write(MeshNode node, long nowMs)
    {
        _out.Length = 0;
        if (_out.Buffer.Length == 0)
        {
            _out.Reserve(_capacity);
        }

        byte[] message = Fill(node, nowMs, node.Jury?.Seats);

        // Only the largest node at absurd values comes to this. Neighbours would refuse the message, and can spare its votes.
        if (message.Length > StateFormat.MaxBytes && node.Jury != null)
        {
            message = Fill(node, nowMs, new long[node.Jury.Seats.Length]);
        }

        _capacity = _out.Buffer.Length;
        if (_out.Buffer.Length > MaxKeptBytes)
        {
            _out.Buffer = new byte[0];
        }

        return message;
    }

    private byte[] Fill(MeshNode node, long nowMs, long[] votes)
    {
        Telemetry telemetry = node.Telemetry;
        if (node.Config != _config || telemetry.Outputs != _outputs || (object)telemetry.Direct != _direct
            || (object)telemetry.Sensor != _sensor || (object)telemetry.Reboot != _reboot
            || (object)telemetry.Chip != _chip || (object)telemetry.Firmware != _firmware
            || telemetry.Endpoint != _endpoint || Standing(node) != _standing)
        {
            CutStencil(node, telemetry);
        }

        // From the end of the message to its start.
        Stencil stencil = _stencil;
        Channel[] channels = node.Channels;
        long[] numbers = _numbers;
        _out.Length = 0;
        WriteRemarks(node, telemetry);
        stencil.Start();
        numbers[0] = node.Delay.MeasuredMs < 0 ? _config.DelayMs : node.Delay.MeasuredMs;
        stencil.List(numbers, 0, 1);
        numbers[0] = (nowMs - node.StartMs) / MsPerSecond;
        stencil.List(numbers, 0, 1);
        for (int i = channels.Length; i != 0;)
        {
            stencil.Number(channels[--i].Reading);
        }

        for (int i = channels.Length; i != 0;)
        {
            stencil.Number(channels[--i].Estimate);
        }

        if (votes != null)
        {
            stencil.List(votes, 0, votes.Length);
        }

        if (node.Hold != null)
        {
            WriteTrust(node);
        }

        WriteLinks(node.Links, channels);
        WriteHead(node);
        return stencil.Take();
    }

    // Changes whenever one of the node's values in the stencil does.
    private static long Standing(MeshNode node) =>
        (((node.Greetings * (NodeConfig.MaxLinks + 1)) + node.LiveLinks) * 2) + (node.IsSettled ? 1 : 0);

    // One gap for each value that Fill writes, in the order of the message.
    private void CutStencil(MeshNode node, Telemetry telemetry)
    {
        NodeConfig config = node.Config;
        _config = null;
        _out.Length = 0;
        _out.Text(StateParser.Opening).Whole(node.Boot).Text("," + Stencil.Gap + ",").Whole(node.Fingerprint)
            .Symbol(',').Whole(config.HeartbeatMs).Text("," + Stencil.Gap + "]" + StateParser.LinksKey);
        for (int i = 0; i < config.Links.Length; i++)
        {
            Key(config.Links[i].Neighbour, i == 0).Symbol('[');
            if (node.Links[i].State != LinkState.Silent)
            {
                _out.Whole(node.Links[i].Boot).Text("," + Stencil.Gap);
            }

            _out.Symbol(']');
        }

        _out.Symbol('}').Text(node.Hold == null ? "" : StateParser.TrustKey + Stencil.Gap + "]")
            .Text(node.Jury == null ? "" : StateParser.VotesKey + Stencil.Gap + "]");
        CutChannels(",\"estimate\":{", config.Channels);
        CutChannels("},\"reading\":{", config.Channels);
        _out.Text("},\"tolerance\":{");
        for (int i = 0; i < config.Channels.Length; i++)
        {
            Key(config.Channels[i].Name, i == 0).Number(config.Channels[i].Tolerance);
        }

        _out.Text("},\"settled\":").Text(node.IsSettled ? "true" : "false")
            .Text(",\"live\":").Whole(node.LiveLinks).Text(",\"rev\":").Whole(config.Revision)
            .Text(",\"uptime\":" + Stencil.Gap + ",\"tick\":").Whole(config.TickMs).Text(",\"delay\":" + Stencil.Gap);
        int outputs = config.Outputs == null ? 0 : config.Outputs.Length;
        for (int i = 0; i < outputs; i++)
        {
            Member("outputs", config.Outputs[i].Name, i == 0).Text(((telemetry.Outputs >> i) & 1) != 0 ? "true" : "false");
        }

        _out.Text(outputs > 0 ? "}" : "");
        _direct = Optional("direct", telemetry.Direct, MaxLabelBytes);
        _sensor = Optional("sensor", telemetry.Sensor, MaxLabelBytes);
        _reboot = Optional("reboot", telemetry.Reboot, MaxLabelBytes);
        _chip = Optional("chip", telemetry.Chip, MaxLabelBytes);
        _firmware = Optional("firmware", telemetry.Firmware, MaxLabelBytes);
        Optional(",\"udp\":", telemetry.Endpoint);
        _endpoint = telemetry.Endpoint;
        _stencil = new Stencil(_out.Symbol('}'));
        _outputs = telemetry.Outputs;
        _standing = Standing(node);
        _config = config;
    }

    private void CutChannels(string opening, ChannelConfig[] channels)
    {
        _out.Text(opening);
        for (int i = 0; i < channels.Length; i++)
        {
            Key(channels[i].Name, i == 0).Text(Stencil.Gap);
        }
    }

    private void WriteHead(MeshNode node)
    {
        long[] head = _numbers;
        head[StateFormat.Session] = node.Session;
        head[StateFormat.Sequence] = node.Sequence;
        head[StateFormat.RoundMs] = node.RoundMs;
        head[StateFormat.Degree] = node.LiveLinks;
        int count = StateFormat.HeadLength;
        foreach (Channel channel in node.Channels)
        {
            head[count + StateFormat.Level] = channel.Level;
            head[count + StateFormat.Epoch] = channel.Epoch;
            head[count + StateFormat.Hops] = channel.Hops;
            count += StateFormat.LevelLength;
        }

        _stencil.List(head, StateFormat.RoundMs, count);
        _stencil.List(head, StateFormat.Session, StateFormat.Fingerprint);
    }

    private void WriteLinks(Link[] links, Channel[] channels)
    {
        long[] entry = _numbers;
        for (int place = links.Length; place != 0;)
        {
            Link link = links[--place];
            LinkState state = link.State;
            int count = StateFormat.GreetingLength;
            if (state >= LinkState.Suspended)
            {
                foreach (Channel channel in channels)
                {
                    channel.Report(channel.Flows[place], entry, count);
                    count += StateFormat.LedgerLength;
                }
            }

            if (state != LinkState.Silent)
            {
                entry[StateFormat.Ack] = link.Sequence;
                entry[StateFormat.Ask] = link.Asks > 0 || state == LinkState.Suspended ? 1 : 0;
                _stencil.List(entry, StateFormat.Ack, count);
            }
        }
    }

    private void WriteTrust(MeshNode node)
    {
        long[] trust = _numbers;
        trust[StateFormat.HoldMs] = node.Hold.LeftMs;
        trust[StateFormat.Unrest] = node.Hold.Unrest;
        int count = StateFormat.TrustLength;
        foreach (Channel channel in node.Channels)
        {
            var field = (FieldChannel)channel;
            trust[count + StateFormat.Low] = field.Hops == StateFormat.MaxHops ? 0 : field.Low;
            trust[count + StateFormat.High] = field.Hops == StateFormat.MaxHops ? 0 : field.High;
            count += StateFormat.SpanLength;
        }

        _stencil.List(trust, 0, count);
    }

    // The fields that come and go.
    private void WriteRemarks(MeshNode node, Telemetry telemetry)
    {
        Optional(",\"rssi\":", telemetry.RssiDbm);
        Optional(",\"heap\":", telemetry.FreeBytes);
        int dropped = node.Rejected | telemetry.IgnoredDatagrams;
        if (node.Delay.Slow || node.IsAlone || dropped != 0 || (object)telemetry.Fault != null)
        {
            Optional("slow", node.Delay.Slow);
            Optional("alone", node.IsAlone);
            Optional(",\"rejected\":", node.Rejected);
            Optional(",\"ignored\":", telemetry.IgnoredDatagrams);
            Optional("fault", telemetry.Fault, MaxFaultBytes);
        }

        if (node.Jury != null)
        {
            WriteAside(node.Channels);
        }

        if (telemetry.AgeSeconds != null)
        {
            WriteAges(node.Channels, telemetry.AgeSeconds);
        }
    }

    private void WriteAside(Channel[] channels)
    {
        int written = 0;
        foreach (Channel channel in channels)
        {
            if (channel.Aside != Fixed.None)
            {
                Member("aside", channel.Config.Name, written++ == 0).Number(channel.Aside);
            }
        }

        CloseMembers(written);
    }

    private void WriteAges(Channel[] channels, int[] ages)
    {
        int written = 0;
        for (int i = 0; i < ages.Length && i < channels.Length; i++)
        {
            if (ages[i] >= 0)
            {
                Member("age", channels[i].Config.Name, written++ == 0).Whole(ages[i]);
            }
        }

        CloseMembers(written);
    }

    private ByteWriter Key(string name, bool first) => _out.Text(first ? "\"" : ",\"").Text(name).Text("\":");

    // A key within an object that is there only if it has members.
    private ByteWriter Member(string owner, string name, bool first)
    {
        if (first)
        {
            Key(owner, false).Symbol('{');
        }

        return Key(name, first);
    }

    private void CloseMembers(int count)
    {
        if (count > 0)
        {
            _out.Symbol('}');
        }
    }

    private void Optional(string key, bool flag)
    {
        if (flag)
        {
            Key(key, false).Text("true");
        }
    }

    private void Optional(string opening, long number)
    {
        if (number != 0)
        {
            _out.Text(opening).Whole(number);
        }
    }

    private string Optional(string key, string text, int maxBytes)
    {
        if (text != null)
        {
            Key(key, false).Quoted(text, maxBytes);
        }

        return text;
    }
}
