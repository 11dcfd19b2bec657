using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Outputs;
using ConsensusNode.Core.Runtime;
using ConsensusNode.Core.Sensors;
using ConsensusNode.Core.Storage;

namespace ConsensusNode.Simulation.Engine;

/// <summary>A simulated board's sensor, flash, outputs and log. The flash outlasts a power cut.</summary>
internal sealed class VirtualHardware(SimulatedNode board) : ISensorHardware, IFileStore, IOutputPort, IStateTap, ILog
{
    private readonly Dictionary<string, byte[]> _files = [];
    private readonly HashSet<string> _switchedOn = [];

    /// <summary>The node has switched an output on, or off.</summary>
    public event Action<OutputConfig, bool>? Switched;

    public Chip Chip => Chip.Host;

    /// <summary>What the node was last given, and so should have in its flash.</summary>
    public NodeConfig? Provisioned { get; set; }

    /// <summary>Given each state message, whichever way it goes.</summary>
    public Action<byte[]>? Tap { get; set; }

    public void Wrote(byte[] state) => Tap?.Invoke(state);

    public bool IsOn(OutputConfig output) => _switchedOn.Contains(output.Name);

    public void LosePower() => _switchedOn.Clear();

    public string? Drive(OutputConfig output, bool high)
    {
        bool on = high != output.Inverted;
        if (on ? _switchedOn.Add(output.Name) : _switchedOn.Remove(output.Name))
        {
            Switched?.Invoke(output, on);
        }

        return null;
    }

    public long ReadExternal(int channel, out string? fault)
    {
        fault = null;
        return board.Readings[channel];
    }

    public byte[]? Read(string name) => _files.GetValueOrDefault(name);

    public bool Write(string name, byte[] content)
    {
        _files[name] = content;
        return true;
    }

    // Nobody reads the log.
    public void Write(string line)
    {
    }

    public void OpenI2c(int sdaPin, int sclPin, int address) => throw new NotSupportedException();

    public bool Transfer(byte[] write, byte[] read) => throw new NotSupportedException();

    public int ReadAdc(int channel) => throw new NotSupportedException();
}
