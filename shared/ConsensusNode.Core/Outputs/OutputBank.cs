using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Mesh;
using ConsensusNode.Core.Network;
using ConsensusNode.Core.Numbers;
using ConsensusNode.Core.Runtime;
using ConsensusNode.Core.Sensors;

namespace ConsensusNode.Core.Outputs;

/// <summary>
/// A node's outputs: it decides what each rule may act on, and keeps the port in step with the rules. Its own waits are on the
/// awake clock, so that a node which has been frozen has time to catch up before any fallback.
/// </summary>
internal sealed class OutputBank
{
    /// <summary>How long an estimate may be missing before the fallback applies. It covers an ordinary start.</summary>
    public const int GraceMs = 30_000;

    /// <summary>
    /// How long an estimate must have been settled again before it is acted on. A node judges that by its neighbours alone,
    /// and at the far end of a long mesh it can be early.
    /// </summary>
    public const int ConfirmMs = 10_000;

    // Levels are driven again and again, which mends a failure, and brings word of one that shows only later.
    private const int RefreshMs = 5000;
    private const int Esp32LedPin = 2;

    /// <summary>Bit n is set while output n is on, as far as the port has confirmed it.</summary>
    public int States;

    /// <summary>Why some output could not be driven; null if all could.</summary>
    public string Fault;

    private readonly IOutputPort _port;
    private readonly ILog _log;
    private OutputRule[] _rules = new OutputRule[0];

    // By output, when it last had an estimate to act on, or else when it was configured.
    private long[] _informedMs;
    private long _refreshMs;
    private long _confirmedMs;

    public OutputBank(IOutputPort port, ILog log)
    {
        _port = port;
        _log = log;
    }

    /// <summary>Why a board cannot drive the outputs of a configuration that has passed the rules, or null.</summary>
    public static string Refusal(NodeConfig config, ISensorHardware hardware, int ledPin)
    {
        ledPin = ledPin == NetworkSettings.DefaultLed && hardware.Chip == Chip.Esp32 ? Esp32LedPin : ledPin;
        for (int i = 0; config.Outputs != null && i < config.Outputs.Length; i++)
        {
            int pin = config.Outputs[i].Pin;
            string problem =
                pin == OutputConfig.NoPin ? "a board drives a pin, not a file or a topic"
                : !Pins.CanDrive(hardware, pin) ? "this chip cannot spare GPIO " + pin.ToString() + " as an output"
                : !Pins.IsFree(hardware, config.Sensor, pin) ? "the sensor uses GPIO " + pin.ToString()
                : pin == ledPin ? "the status LED uses GPIO " + pin.ToString()
                : null;
            if (problem != null)
            {
                return "output " + config.Outputs[i].Name + ": " + problem;
            }
        }

        return null;
    }

    /// <summary>An output keeps its state if it keeps its name and its pin. Any other, old or new, is switched off.</summary>
    /// <param name="configs">Null for none.</param>
    public void Configure(OutputConfig[] configs, long awakeMs)
    {
        var rules = new OutputRule[configs == null ? 0 : configs.Length];
        long[] informedMs = new long[rules.Length];
        for (int i = 0; i < _rules.Length; i++)
        {
            OutputConfig old = _rules[i].Config;
            int place = rules.Length - 1;
            while (place >= 0 && (configs[place].Name != old.Name || configs[place].Pin != old.Pin))
            {
                place--;
            }

            if (place >= 0)
            {
                // New thresholds may come with a new unit or scale, which the estimate has yet to follow.
                OutputConfig config = configs[place];
                if (config.OnAt != old.OnAt || config.OffAt != old.OffAt || config.Channel != old.Channel)
                {
                    _confirmedMs = awakeMs + ConfirmMs;
                }

                rules[place] = _rules[i];
                rules[place].Config = config;
                informedMs[place] = _informedMs[i];
            }
            else
            {
                string fault = _port?.Drive(old, old.Inverted);
                _log.Write("output " + old.Name + (fault == null ? " off, and let go" : " could not be switched off: " + fault));
            }
        }

        int states = 0;
        for (int i = 0; i < rules.Length; i++)
        {
            if (rules[i] == null)
            {
                rules[i] = new OutputRule(configs[i]);
                informedMs[i] = awakeMs;
            }

            states |= rules[i].IsOn ? 1 << i : 0;
        }

        _rules = rules;
        _informedMs = informedMs;
        States = states;
        Drive(awakeMs);
    }

    /// <summary>Applies each rule. True if <see cref="States"/> or <see cref="Fault"/> may have changed.</summary>
    public bool Run(MeshNode node, SensorReader sensor, long nowMs, long awakeMs)
    {
        bool alone = node.IsAlone;
        if ((alone || !node.IsSettled) && node.Config.Links.Length > 0)
        {
            _confirmedMs = awakeMs + ConfirmMs;
        }

        bool settled = node.IsSettled && awakeMs >= _confirmedMs;
        bool due = awakeMs >= _refreshMs;
        for (int i = 0; i < _rules.Length; i++)
        {
            OutputRule rule = _rules[i];
            long estimate = node.Estimate(rule.Config.Channel);
            if (settled && estimate != Fixed.None)
            {
                _informedMs[i] = awakeMs;
                due |= rule.Follow(estimate, nowMs);
            }
            else if (alone || awakeMs - _informedMs[i] >= GraceMs + (estimate == Fixed.None ? 0 : node.Config.HoldMs))
            {
                due |= FallBack(rule, node, sensor, nowMs);
            }
        }

        if (due)
        {
            Drive(awakeMs);
        }

        return due;
    }

    private static bool FallBack(OutputRule rule, MeshNode node, SensorReader sensor, long nowMs)
    {
        OutputFallback fallback = rule.Config.Fallback;
        int channel = rule.Config.Channel;
        long reading = fallback == OutputFallback.Reading && !node.IsSetAside(channel) ? sensor.Reading(channel) : Fixed.None;
        return reading != Fixed.None
            ? rule.Follow(reading, nowMs)
            : fallback != OutputFallback.Hold && rule.Switch(fallback == OutputFallback.On, nowMs);
    }

    private void Drive(long awakeMs)
    {
        string firstFault = null;
        for (int i = 0; i < _rules.Length; i++)
        {
            OutputRule rule = _rules[i];
            int bit = 1 << i;
            string fault = _port?.Drive(rule.Config, rule.IsOn != rule.Config.Inverted);
            if (fault != null)
            {
                firstFault ??= "output " + rule.Config.Name + ": " + fault;
            }
            else if (rule.IsOn != ((States & bit) != 0))
            {
                States ^= bit;
                _log.Write("output " + rule.Config.Name + (rule.IsOn ? " on" : " off"));
            }
        }

        if (firstFault != Fault)
        {
            Fault = firstFault;
            _log.Write(firstFault ?? "outputs: working again");
        }

        _refreshMs = awakeMs + RefreshMs;
    }
}
