using ConsensusNode.Common;
using ConsensusNode.Core.Runtime;
using ConsensusNode.Core.Sensors;

namespace ConsensusNode.Hosting.Nodes;

/// <summary>What a computer offers a node in place of a board's serial port, random source and pins.</summary>
/// <param name="sample">The present value of a channel, by its place in the node's configuration.</param>
/// <param name="ageMs">How old that value is, if that is known.</param>
/// <param name="wrote">Told each state message, whether or not the node has a broker for it.</param>
internal sealed class HostPorts(Action<string> log, Func<int, Sample> sample, Func<int, long?> ageMs, Action<byte[]> wrote)
    : ILog, IRandom, ISensorHardware, ISourceAges, IStateTap
{
    /// <summary>What a hosted node reports where a board names its chip.</summary>
    public const string ChipName = "host";

    public static string Version { get; } = typeof(HostPorts).Assembly.GetName().Version!.ToString(3);

    public Chip Chip => Chip.Host;

    // A refusal can quote a configuration, which came from the broker.
    public void Write(string line) => log(LogText.Printable(line));

    public int Below(int limit) => Random.Shared.Next(limit);

    public long ReadExternal(int channel, out string? fault)
    {
        (double value, fault) = sample(channel);
        return FixedPoint.From(value);
    }

    public int AgeSeconds(int channel) => ageMs(channel) is { } ms ? (int)Math.Clamp(ms / 1000, 0, int.MaxValue) : -1;

    public void Wrote(byte[] state) => wrote(state);

    public void OpenI2c(int sdaPin, int sclPin, int address) => throw NoPins();

    public bool Transfer(byte[] write, byte[] read) => throw NoPins();

    public int ReadAdc(int channel) => throw NoPins();

    private static NotSupportedException NoPins() => new("A hosted node has no pins.");
}
