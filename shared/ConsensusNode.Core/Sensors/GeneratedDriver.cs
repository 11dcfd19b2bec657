using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Numbers;

namespace ConsensusNode.Core.Sensors;

/// <summary>Stands in for any sensor. Quantities other than temperature take levels and swings that suit them.</summary>
internal sealed class GeneratedDriver : Driver
{
    private readonly GeneratedSignal[] _signals;

    public GeneratedDriver(NodeConfig config)
    {
        _signals = new GeneratedSignal[config.Channels.Length];
        for (int i = 0; i < _signals.Length; i++)
        {
            Quantity quantity = config.Channels[i].Quantity;
            long level = quantity switch
            {
                Quantity.Humidity => 50 * Fixed.One,
                Quantity.Pressure => 101_325 * Fixed.One,
                Quantity.Co2 => 600 * Fixed.One,
                Quantity.Illuminance => 300 * Fixed.One,
                _ => config.Sensor.Level,
            };
            int swings = quantity switch
            {
                Quantity.Humidity => 4,
                Quantity.Pressure => 25,
                Quantity.Co2 or Quantity.Illuminance => 50,
                _ => 1,
            };
            _signals[i] = new GeneratedSignal(config.Name, i, level, config.Sensor.Swing * swings);
        }
    }

    public override long Output(int channel, Quantity quantity) => _signals[channel].At(NowMs);
}
