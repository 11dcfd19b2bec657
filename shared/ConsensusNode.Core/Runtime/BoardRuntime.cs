using System;
using ConsensusNode.Core.Direct;
using ConsensusNode.Core.Mesh;
using ConsensusNode.Core.Network;
using ConsensusNode.Core.Outputs;
using ConsensusNode.Core.Sensors;
using ConsensusNode.Core.Storage;

namespace ConsensusNode.Core.Runtime;

/// <summary>A board's whole program: a <see cref="NodeRuntime"/>, and the settings, Wi-Fi, date, LED and log around it.</summary>
public sealed class BoardRuntime : IMemoryGauge, ITelemetrySource
{
    /// <summary>The project's version. A test holds it to that of the build.</summary>
    internal const string FirmwareVersion = "0.2.0";

    private const int BlinkMs = 250;
    private const int PauseBlinks = 6;
    private const int SettingsRetrySeconds = 5;
    private const int Esp32LedPin = 2;
    private const long Year2021 = 1_609_459_200;

    // A scan takes the radio away for about 6 s, so it waits until a new connection's links have settled.
    private const int SignalDelayMs = 120_000;
    private const int SignalSpacingMs = 3_600_000;

    // A name lookup stops every thread until it ends, which takes seconds if the name server died with the broker. While
    // the node links directly, it rests from connecting for this many times as long as it was stopped.
    private const int FrozenMs = 3000;
    private const int RestPerFreeze = 10;
    private const int LongestRestMs = 180_000;

    // The one in use, a scout, and one that is closing.
    private const int MaxClients = 3;

    private readonly IBoard _board;
    private readonly IMqttTransport _mqtt;
    private readonly ISensorHardware _hardware;
    private readonly IFileStore _files;
    private readonly ILog _log;
    private readonly IRandom _random;
    private readonly IOutputPort _outputs;
    private readonly IDatagramPort _datagrams;
    private readonly MqttClients _clients;
    private readonly Recovery _recovery;
    private NetworkSettings _settings;
    private NodeRuntime _runtime;
    private string _settingsProblem;
    private string _chipName;
    private bool _online;
    private int _seconds;
    private long _nextSecondMs;
    private long _nextSignalMs;
    private long _restUntilMs;
    private long _nextBlinkMs;
    private int _blinksLeft;

    public BoardRuntime(IBoard board, IMqttTransport mqtt, ISensorHardware hardware, IFileStore files, ILog log, IRandom random)
        : this(board, mqtt, hardware, files, log, random, null, null)
    {
    }

    internal BoardRuntime(
        IBoard board, IMqttTransport mqtt, ISensorHardware hardware, IFileStore files, ILog log, IRandom random,
        IOutputPort outputs, IDatagramPort datagrams)
    {
        _board = board;
        _outputs = outputs;
        _datagrams = datagrams;
        _clients = mqtt as MqttClients;
        _mqtt = mqtt;
        _hardware = hardware;
        _files = files;
        _log = log;
        _random = random;
        _recovery = new Recovery(board, files, log);

        // The LED needs a chip even while there are no settings.
        Chips.Identify(hardware, null);
    }

    internal NodeRuntime Runtime => _runtime;

    internal NodeCondition Condition
    {
        get
        {
            NodeCondition condition = _runtime == null ? NodeCondition.NoSettings
                : _online ? _runtime.Condition
                : NodeCondition.NoWifi;
            return condition == NodeCondition.NoBroker && _settings.Brokers[0].Tls && _board.UnixSeconds() < Year2021
                ? NodeCondition.NoDate
                : condition;
        }
    }

    /// <summary>Does whatever is due, and returns when to call again on the same monotonic clock. Never throws.</summary>
    public long Poll(long nowMs)
    {
        try
        {
            if (nowMs >= _nextSecondMs)
            {
                long sinceMs = nowMs - _nextSecondMs + 1000;
                _nextSecondMs = nowMs + 1000;
                EverySecond(nowMs, sinceMs);
            }

            if (nowMs >= _nextBlinkMs)
            {
                _nextBlinkMs = nowMs + BlinkMs;
                Blink();
            }

            _clients?.Poll(nowMs);
            long nextMs = _runtime == null ? _nextBlinkMs : _runtime.Poll(nowMs);
            return nextMs < _nextBlinkMs ? nextMs : _nextBlinkMs;
        }
        catch (Exception error)
        {
            _recovery.Failed(error);
            return nowMs + BlinkMs;
        }
    }

    int IMemoryGauge.FreeBytes() => _board.FreeBytes();

    void ITelemetrySource.Fill(Telemetry telemetry)
    {
        _recovery.FreeBytes = _board.FreeBytes();
        Report(telemetry);
    }

    private void EverySecond(long nowMs, long sinceMs)
    {
        // First, so that nothing which keeps throwing can stand in the way of the last resort.
        int second = _seconds++ % 60;
        if (second == 59)
        {
            _recovery.EveryMinute(nowMs);
        }

        if (_runtime == null && second % SettingsRetrySeconds == 0)
        {
            Start(nowMs);
        }

        if (_runtime != null)
        {
            WatchNetwork(nowMs, sinceMs);
        }

        // Repeated, for whoever plugs in a cable long after the trouble began.
        if (second == 59)
        {
            _log.Write(Describe());
        }
    }

    private void Start(long nowMs)
    {
        _settings = SettingsLoader.Load(_files, out string problem);
        if (problem != _settingsProblem)
        {
            _settingsProblem = problem;
            if (problem != null)
            {
                _log.Write(_settings == null ? Describe() : problem + "; using the last good settings");
            }
        }

        if (_settings != null)
        {
            _log.Write("node " + _settings.Node + " of mesh " + _settings.Mesh + ", started by " + _recovery.LastReboot);
            _chipName = Chips.Identify(_hardware, _settings.Chip);

            // This puts the outputs in their safe state, so nothing slow comes before it.
            _runtime = new NodeRuntime(_settings, _mqtt, _hardware, _files, _log, _random, nowMs, _outputs, _datagrams, this);
        }
    }

    private void WatchNetwork(long nowMs, long sinceMs)
    {
        bool online = _board.IsOnline();
        if (online != _online)
        {
            _online = online;
            _log.Write(online ? "Wi-Fi joined" : "Wi-Fi lost");
        }

        if (_board.UnixSeconds() < _settings.WrittenUnixSeconds)
        {
            _board.SetUnixSeconds(_settings.WrittenUnixSeconds);
        }

        bool isDirect = _runtime.IsDirect;
        if (isDirect && sinceMs >= FrozenMs)
        {
            _restUntilMs = nowMs + (RestPerFreeze * sinceMs < LongestRestMs ? RestPerFreeze * sinceMs : LongestRestMs);
        }

        Supervisor supervisor = _runtime.Supervisor;
        bool connected = supervisor.Current != null;
        bool hasRoom = _board.OpenClients() < MaxClients;
        supervisor.SetOnline(online, _runtime.AwakeMs);
        supervisor.MayOpen = hasRoom && nowMs >= _restUntilMs;

        // Datagrams that get through prove the network as well as a broker does.
        _recovery.Observe(online, connected || isDirect, hasRoom);
        WatchSignal(connected && !isDirect, nowMs);
        if (_runtime.Node != null)
        {
            Report(_runtime.Node.Telemetry);
        }
    }

    private void WatchSignal(bool mayScan, long nowMs)
    {
        if (!mayScan)
        {
            _nextSignalMs = _nextSignalMs > nowMs + SignalDelayMs ? _nextSignalMs : nowMs + SignalDelayMs;
        }
        else if (nowMs >= _nextSignalMs)
        {
            _nextSignalMs = nowMs + SignalSpacingMs;
            _board.MeasureSignal();
        }
    }

    private void Report(Telemetry telemetry)
    {
        telemetry.Chip = _chipName;
        telemetry.Firmware = FirmwareVersion;
        telemetry.Reboot = _recovery.LastReboot;
        telemetry.FreeBytes = _recovery.FreeBytes;
        telemetry.RssiDbm = _online ? _board.RssiDbm() : 0;
    }

    // As many flashes as the condition's number, then a pause. The count is fixed at the start of each round.
    private void Blink()
    {
        if (_blinksLeft == 0)
        {
            _blinksLeft = (2 * (int)Condition) + PauseBlinks;
        }

        int pin = _settings == null ? NetworkSettings.DefaultLed : _settings.LedPin;
        pin = pin == NetworkSettings.DefaultLed && _hardware.Chip == Chip.Esp32 ? Esp32LedPin : pin;

        // Driving a pin that carries the flash would stop the board, so the LED is held to the same pins as I2C.
        if (_blinksLeft-- > PauseBlinks && Pins.CanDriveI2c(_hardware.Chip, pin))
        {
            _board.SetLed(pin, _blinksLeft % 2 == 1);
        }
    }

    private string Describe() => Condition switch
    {
        NodeCondition.NoSettings => _settingsProblem + "; waiting for consensus flash",
        NodeCondition.NoWifi => "no Wi-Fi: check its name and password, and that it is 2.4 GHz",
        NodeCondition.NoDate => "no date for TLS: no time server answers",
        NodeCondition.Running => "running with " + _runtime.Node.LiveLinks.ToString() + " links",
        _ => _runtime.Problem,
    };
}
