using System;
using ConsensusNode.Core.Storage;

namespace ConsensusNode.Core.Runtime;

/// <summary>
/// A board's stronger remedies: rejoining Wi-Fi, and as the last resort a reboot, for trouble that a reboot can cure and
/// that has outlasted everything else. A broker that is away is never such trouble.
/// </summary>
internal sealed class Recovery
{
    private const string ReasonFile = "reboot";
    private const int RejoinOfflineMinutes = 2;
    private const int RebootOfflineMinutes = 60;
    private const int RebootTroubleMinutes = 10;
    private const int LowMemoryBytes = 6144;

    // An access point can forget a station that still believes itself joined, which looks like an absent broker.
    // The wait doubles while rejoining does not help.
    private const int RejoinUnconnectedMinutes = 15;

    // The runtime leaks about 120 bytes of the radio's own memory at each rejoin, which only a reboot gives back.
    private const int MaxRejoins = 64;

    // The runtime counts 10 ms ticks in 32 bits, so after 497 days its clock would start again, and every timer with it.
    private const long LongestUptimeMs = 490L * 86_400_000;

    // A reboot stores its place in this list, so add to the end. As an array it would take heap for good.
    private const string Reasons =
        "power or reset,no Wi-Fi,low memory,stuck MQTT clients,repeated errors,490 days of uptime,too many Wi-Fi rejoins";

    /// <summary>Why the board last started.</summary>
    public readonly string LastReboot;

    /// <summary>As of the last minute, configuration or connection, since asking runs a collection.</summary>
    public int FreeBytes;

    private readonly IBoard _board;
    private readonly IFileStore _files;
    private readonly ILog _log;

    // Whole minutes for which each trouble has lasted. Whatever disproves one sets it to -1, for the minute under way.
    private int _offlineMinutes;
    private int _unconnectedMinutes;
    private int _stuckMinutes;
    private int _lowMemoryMinutes;
    private int _failingMinutes;
    private int _rejoinAtMinutes = RejoinUnconnectedMinutes;
    private int _rejoins;
    private bool _failed;
    private bool _observed;

    public Recovery(IBoard board, IFileStore files, ILog log)
    {
        _board = board;
        _files = files;
        _log = log;
        byte[] stored = files.Read(ReasonFile);
        string[] reasons = Reasons.Split(',');
        int reason = stored is { Length: 1 } && stored[0] < reasons.Length ? stored[0] : 0;
        LastReboot = reasons[reason];
        if (reason != 0)
        {
            files.Write(ReasonFile, new byte[1]);
        }
    }

    /// <summary>Not called while the board has no settings, when it has only to wait.</summary>
    public void Observe(bool online, bool connected, bool mayOpenClient)
    {
        _observed = true;
        _offlineMinutes = online ? -1 : _offlineMinutes;
        _unconnectedMinutes = connected || !online ? -1 : _unconnectedMinutes;
        _rejoinAtMinutes = connected ? RejoinUnconnectedMinutes : _rejoinAtMinutes;
        _stuckMinutes = connected || mayOpenClient ? -1 : _stuckMinutes;
    }

    /// <summary>An exception reached the loop. The first of each minute is logged.</summary>
    public void Failed(Exception error)
    {
        if (!_failed)
        {
            _failed = true;
            try
            {
                _log.Write(error is OutOfMemoryException ? "out of memory" : "error: " + error.ToString());
            }
            catch (OutOfMemoryException)
            {
                // Even the words did not fit. The failure is counted, which is what leads to a reboot.
            }
        }
    }

    public void EveryMinute(long nowMs)
    {
        FreeBytes = _board.FreeBytes();
        _lowMemoryMinutes = FreeBytes < LowMemoryBytes ? _lowMemoryMinutes + 1 : 0;
        _failingMinutes = _failed ? _failingMinutes + 1 : 0;
        _failed = false;
        if (_observed)
        {
            _offlineMinutes++;
            _unconnectedMinutes++;
            _stuckMinutes++;
        }

        bool rejoins = (_offlineMinutes > 0 && _offlineMinutes % RejoinOfflineMinutes == 0)
            || _unconnectedMinutes >= _rejoinAtMinutes;
        int reason = _offlineMinutes >= RebootOfflineMinutes ? 1
            : _lowMemoryMinutes >= RebootTroubleMinutes ? 2
            : _stuckMinutes >= RebootTroubleMinutes ? 3
            : _failingMinutes >= RebootTroubleMinutes ? 4
            : nowMs >= LongestUptimeMs ? 5
            : rejoins && _rejoins == MaxRejoins ? 6
            : 0;
        if (reason != 0)
        {
            Reboot(reason);
        }
        else if (rejoins)
        {
            _rejoins++;
            _rejoinAtMinutes *= _unconnectedMinutes > 0 ? 2 : 1;
            _unconnectedMinutes = 0;
            _log.Write("rejoining Wi-Fi");
            _board.RejoinWifi();
        }
    }

    private void Reboot(int reason)
    {
        try
        {
            _files.Write(ReasonFile, new[] { (byte)reason });
            _log.Write("rebooting: " + Reasons.Split(',')[reason]);
        }
        finally
        {
            _board.Reboot();
        }
    }
}
