using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Numbers;

namespace ConsensusNode.Core.Sensors;

/// <summary>Values that the hosting computer supplies.</summary>
internal sealed class ExternalDriver : Driver
{
    private readonly ISensorHardware _hardware;

    public ExternalDriver(ISensorHardware hardware)
    {
        _hardware = hardware;
    }

    public override long Output(int channel, Quantity quantity)
    {
        long value = _hardware.ReadExternal(channel, out string fault);
        return value == Fixed.None ? Fail(fault ?? "no value") : value;
    }
}
