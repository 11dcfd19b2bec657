using System.Globalization;
using System.Text;
using ConsensusNode.Common;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Numbers;

namespace ConsensusNode.Simulation.Comparison.Rivals;

/// <summary>
/// Publishes a value for each channel when one has moved by its tolerance, or on the heartbeat. The message is as small as a
/// sensor's usually is: bare numbers, with commas between them.
/// </summary>
internal sealed class ChangeSender(NodeConfig config)
{
    /// <summary>The last digit is worth at most this share of the tolerance, so rounding adds next to no error.</summary>
    private const double Resolution = 0.2;

    private readonly long[] _values = [.. config.Channels.Select(_ => Fixed.None)];
    private long[] _published = [.. config.Channels.Select(_ => Fixed.None)];
    private bool _hasNews;

    // A sender that has never had a value has nothing to keep alive.
    private long _heartbeatMs = long.MaxValue;

    public static long[] Read(byte[] payload) =>
    [
        .. Encoding.ASCII.GetString(payload).Split(',')
            .Select(text => FixedPoint.From(double.Parse(text, CultureInfo.InvariantCulture))),
    ];

    public void Set(int channel, long value)
    {
        _values[channel] = value;
        long published = _published[channel];
        _hasNews |= value == Fixed.None || published == Fixed.None
            ? value != published
            : Math.Abs(value - published) >= config.Channels[channel].Tolerance;
    }

    /// <summary>What it published while it had no connection was lost.</summary>
    public void Reconnected() => _hasNews |= _heartbeatMs != long.MaxValue;

    public byte[]? Tick(long nowMs)
    {
        if (!_hasNews && nowMs < _heartbeatMs)
        {
            return null;
        }

        (_hasNews, _heartbeatMs) = (false, nowMs + config.HeartbeatMs);
        byte[] message = Encoding.ASCII.GetBytes(string.Join(',', _values.Select(Text)));
        _published = Read(message);
        return message;
    }

    private string Text(long value, int channel)
    {
        double lastDigit = Resolution * FixedPoint.ToDouble(config.Channels[channel].Tolerance);
        int decimals = Math.Max(0, (int)Math.Ceiling(-Math.Log10(lastDigit)));
        return Math.Round(FixedPoint.ToDouble(value), decimals).ToString(CultureInfo.InvariantCulture);
    }
}
