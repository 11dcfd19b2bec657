using System;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Messages;
using ConsensusNode.Core.Network;
using ConsensusNode.Core.Outputs;
using ConsensusNode.Core.Sensors;
using ConsensusNode.Core.Storage;

namespace ConsensusNode.Core.Runtime;

/// <summary>Decides which configuration a node runs: it validates each offer, answers it, and keeps it in flash.</summary>
internal sealed class ConfigKeeper
{
    private const int StoreRetryMs = 60_000;

    /// <summary>What to run, or null. It is a new object exactly when it has changed.</summary>
    public NodeConfig Config;

    /// <summary>The operator has removed this node. That is stored too, as an empty value, so it outlasts a reboot.</summary>
    public bool Removed;

    /// <summary>When <see cref="Store"/> should try again.</summary>
    public long RetryMs = long.MaxValue;

    /// <summary>Null if every configuration is taken to fit.</summary>
    public readonly IMemoryGauge Memory;

    private readonly NetworkSettings _settings;
    private readonly ISensorHardware _hardware;
    private readonly ILog _log;
    private readonly TwoFileStore _store;
    private readonly bool _hasOutputPort;

    // Of the bytes that Config was read from. The bytes themselves are kept only while they wait to be stored.
    private long _digest;
    private byte[] _unstored;

    // The verdict on the last offer.
    private int _revision;
    private string _problem;

    public ConfigKeeper(
        NetworkSettings settings, ISensorHardware hardware, IFileStore files, ILog log, IMemoryGauge memory, bool hasOutputPort)
    {
        _settings = settings;
        _hardware = hardware;
        _log = log;
        Memory = memory;
        _hasOutputPort = hasOutputPort;
        if (files == null)
        {
            return;
        }

        _store = new TwoFileStore(files, "config", settings.Mesh + "/" + settings.Node);
        byte[] stored = _store.Load();
        if (_store.SawNewerVersion)
        {
            log.Write("the stored configuration is from newer firmware: update it, or erase the board");
        }

        if (stored != null)
        {
            Judge(stored);
        }
    }

    private bool IsComputer => _hardware == null || _hardware.Chip == Chip.Host;

    /// <param name="payload">A message on the configuration topic; null if it was too long to keep.</param>
    public void Offer(byte[] payload, long nowMs)
    {
        NodeConfig before = Config;
        Judge(payload);

        // Every reconnection brings the same one again. Checking the files for it is slow on a board, but worth while on a
        // computer, where others can delete them.
        if (_problem == null && _store != null && (Removed || Config != before || _unstored != null || IsComputer))
        {
            Store(payload, nowMs);
        }
    }

    /// <summary>Stores a configuration, or with null the one that could not be stored before. True if that worked.</summary>
    public bool Store(byte[] payload, long nowMs)
    {
        payload ??= _unstored;
        bool stored = _store.Save(payload);
        if (stored != (_unstored == null))
        {
            _log.Write(stored ? "the configuration is now stored" : "could not store the configuration");
        }

        _unstored = stored ? null : payload;
        RetryMs = stored ? long.MaxValue : nowMs + StoreRetryMs;
        return stored;
    }

    /// <summary>The answer to the last offer, or null if there is none to give.</summary>
    /// <param name="hasTwin">Another node is using this one's name.</param>
    public byte[] Ack(bool hasTwin)
    {
        if (Config == null && _problem == null)
        {
            return null;
        }

        ByteWriter ack = new ByteWriter(64).Text("{\"v\":1,\"rev\":").Whole(_revision);
        ack = _problem == null ? ack.Text(",\"ok\":true") : ack.Text(",\"ok\":false,\"reason\":").Quoted(_problem);
        return ack.Text(_unstored == null ? "" : ",\"stored\":false").Text(hasTwin ? ",\"twin\":true}" : "}").Take();
    }

    private void Judge(byte[] payload)
    {
        // Even a refusal must be heard, so any other offer ends the silence of a removed node.
        Removed = payload != null && payload.Length == 0;
        _problem = null;
        if (Removed)
        {
            _log.Write("removed from the mesh");
            Config = null;
            return;
        }

        long digest = payload == null ? 0 : Bytes.Digest(payload);
        if (Config != null && digest == _digest)
        {
            _revision = Config.Revision;
            return;
        }

        NodeConfig config = Read(payload);
        _log.Write("configuration " + _revision.ToString() + (_problem == null ? " applied" : " refused: " + _problem));
        if (_problem == null)
        {
            Config = config;
            _digest = digest;
        }
    }

    private NodeConfig Read(byte[] payload)
    {
        try
        {
            _revision = 0;
            NodeConfig config = ConfigCodec.Read(payload, out _problem, out _revision);
            _problem ??= Refusal(config);
            return config;
        }
        catch (OutOfMemoryException)
        {
            _problem = "not enough memory to read it";
            return null;
        }
    }

    // A computer stands in for a board as a relay: its sensor's fault says why it has no reading, and it drives no pin.
    private string Refusal(NodeConfig config) =>
        config.Name != _settings.Node ? "it is for node " + config.Name
        : _hardware != null && _hardware.Chip == Chip.Host ? null
        : SensorReader.Refusal(config, _hardware) ?? OutputRefusal(config)
            ?? (Memory == null ? null : MemoryBudget.Refusal(config, Config, _settings, Memory.FreeBytes()));

    private string OutputRefusal(NodeConfig config) =>
        config.Outputs == null || IsComputer ? null
        : _hasOutputPort ? OutputBank.Refusal(config, _hardware, _settings.LedPin)
        : "this firmware drives no outputs";
}
