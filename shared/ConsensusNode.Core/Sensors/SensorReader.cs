using System;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Numbers;

namespace ConsensusNode.Core.Sensors;

/// <summary>
/// Runs a node's sensor and its channels' filters. A failed measurement is no reading, never an old one or zero, and the next
/// good one brings the reading back.
/// </summary>
public sealed class SensorReader
{
    // A transfer on a stuck I2C bus can block every thread for a second, so a sensor that keeps failing is tried less often.
    private const int FailuresBeforeBackOff = 3;
    private const int BackOffMs = 5000;

    private readonly NodeConfig _config;
    private readonly Driver _driver;
    private readonly ChannelFilter[] _filters;
    private int _step;
    private long _startedMs;
    private int _failures;

    /// <param name="config">It has passed <see cref="SensorRules"/>. If the hardware refuses it, that is a lasting fault.</param>
    /// <param name="hardware">May be null for a generated sensor, or none.</param>
    public SensorReader(NodeConfig config, ISensorHardware hardware)
    {
        _config = config;
        _filters = new ChannelFilter[config.Channels.Length];
        for (int i = 0; i < _filters.Length; i++)
        {
            _filters[i] = new ChannelFilter(config.Channels[i]);
        }

        SensorConfig sensor = config.Sensor;
        Fault = Refusal(config, hardware);
        _driver = (Fault == null ? sensor.Kind : SensorKind.None) switch
        {
            SensorKind.Generated => new GeneratedDriver(config),
            SensorKind.Adc or SensorKind.Chip => new AdcDriver(sensor, hardware),
            SensorKind.Sht3x or SensorKind.Sht4x or SensorKind.Scd4x => new SensirionDriver(sensor, hardware),
            SensorKind.Aht20 => new Aht20Driver(sensor, hardware),
            SensorKind.Bh1750 => new Bh1750Driver(sensor, hardware),
            SensorKind.Ds18b20 => new Ds18b20Driver(sensor, (IBoardSensors)hardware),
            SensorKind.Bmp280 or SensorKind.Bme280 => new Bmx280Driver(sensor, hardware),
            SensorKind.External => new ExternalDriver(hardware),
            _ => null,
        };
        NextPollMs = _driver == null ? long.MaxValue : 0;
    }

    /// <summary>The sensor's kind, as the mesh file names it.</summary>
    public string Kind => SensorRules.KindNames[(int)_config.Sensor.Kind];

    /// <summary>Why a channel that should have a reading has none; null if all is well.</summary>
    public string Fault { get; private set; }

    /// <summary>When <see cref="Poll"/> next has work.</summary>
    public long NextPollMs { get; private set; }

    /// <summary>A measurement has begun, and has steps to go.</summary>
    internal bool IsMeasuring => _step > 0;

    /// <summary>Why this hardware cannot run a configuration that has passed <see cref="SensorRules"/>, or null.</summary>
    public static string Refusal(NodeConfig config, ISensorHardware hardware)
    {
        SensorConfig sensor = config.Sensor;
        if (sensor.Kind <= SensorKind.Generated)
        {
            return null;
        }

        Chip chip = hardware.Chip;
        int sda = Pins.Sda(chip, sensor);
        int scl = Pins.Scl(chip, sensor);
        return sensor.Kind switch
        {
            SensorKind.External => chip == Chip.Host ? null : "a board cannot read a file, recording or topic",
            _ when chip == Chip.Host =>
                SensorRules.KindNames[(int)sensor.Kind] + " needs a board, and this node is on a computer",
            SensorKind.Chip => chip == Chip.Esp32 ? null : "only the classic ESP32's temperature can be read",
            SensorKind.Adc => Pins.AdcChannel(chip, sensor) < 0 ? SensorRules.AdcPinRule : null,
            SensorKind.Ds18b20 when hardware is not IBoardSensors { HasOneWire: true } =>
                "this board's runtime has no OneWire, which a ds18b20 needs: use an I2C sensor",
            SensorKind.Ds18b20 =>
                Pins.CanDrive(hardware, Pins.Data(chip, sensor)) ? null : "pin must be a free output pin of this chip",
            _ => sda != scl && Pins.CanDrive(hardware, sda) && Pins.CanDrive(hardware, scl) ? null
                : "sda and scl must be two free output pins of this chip",
        };
    }

    /// <summary>The calibrated, filtered reading in fixed point, or <see cref="Fixed.None"/>.</summary>
    public long Reading(int channel) => _filters[channel].Reading;

    /// <summary>Call at any time, from 0 on. It never sleeps or throws. True when a reading or the fault has changed.</summary>
    public bool Poll(long nowMs)
    {
        if (nowMs < NextPollMs)
        {
            return false;
        }

        _driver.Fault = null;
        _driver.NowMs = nowMs;
        try
        {
            _startedMs = IsMeasuring ? _startedMs : nowMs;
            int waitMs = _driver.Step(_step++);
            if (waitMs != Driver.Done && _driver.Fault == null)
            {
                NextPollMs = nowMs + waitMs;
                return false;
            }

            return Conclude(nowMs);
        }
        catch (Exception)
        {
            _driver.Fault = "the hardware reported an error";
            return Conclude(nowMs);
        }
    }

    // Passes the measurement, or its failure, through every filter, and plans the next one.
    private bool Conclude(long nowMs)
    {
        string fault = _driver.Fault;
        bool failed = fault != null;
        bool changed = false;
        for (int i = 0; i < _filters.Length; i++)
        {
            ChannelConfig channel = _config.Channels[i];
            ChannelFilter filter = _filters[i];
            long before = filter.Reading;
            long sample = failed || channel.Quantity == Quantity.None ? Fixed.None : _driver.Output(i, channel.Quantity);
            changed |= filter.Update(sample, nowMs) != before;
            string reason = _driver.Fault ?? filter.Fault;
            if (fault == null && reason != null)
            {
                fault = channel.Name + ": " + reason;
            }
        }

        _step = 0;
        _failures = !failed ? 0 : _failures < FailuresBeforeBackOff ? _failures + 1 : _failures;
        int intervalMs = _config.Sensor.IntervalMs;
        long nextMs = _startedMs + (_failures == FailuresBeforeBackOff && intervalMs < BackOffMs ? BackOffMs : intervalMs);
        NextPollMs = nextMs < nowMs ? nowMs : nextMs;
        changed |= fault != Fault;
        Fault = fault;
        return changed;
    }
}
