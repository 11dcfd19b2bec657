using System.Device.Adc;
using System.Device.I2c;
using ConsensusNode.Core.Numbers;
using ConsensusNode.Core.Sensors;
using nanoFramework.Hardware.Esp32;
using nanoFramework.Runtime.Native;

namespace ConsensusNode.Firmware.Adapters;

internal sealed class Esp32Sensors : IBoardSensors
{
    private const int I2cBus = 1;

    // The managed heap is in PSRAM where there is any, and no chip has this much memory of its own.
    private const int InternalRamBytes = 768 * 1024;

    private I2cDevice _device;
    private OneWireBus _oneWire;
    private AdcController _adc;
    private AdcChannel _channel;
    private int _channelNumber = -1;

    public Chip Chip { get; private set; } = Chip.Other;

    public string TargetName => SystemInfo.TargetName;

    public bool HasPsram => GC.Run(false) > InternalRamBytes;

    public bool HasOneWire => _oneWire != null || OneWireBus.IsSupported();

    public bool I2cTimedOut { get; private set; }

    public void SetChip(Chip chip) => Chip = chip;

    public void OpenI2c(int sdaPin, int sclPin, int address)
    {
        _device?.Dispose();
        _device = null;
        Gpio.Release(sdaPin);
        Gpio.Release(sclPin);
        Configuration.SetPinFunction(sdaPin, DeviceFunction.I2C1_DATA);
        Configuration.SetPinFunction(sclPin, DeviceFunction.I2C1_CLOCK);

        // 100 kHz forgives long wires and weak pull-ups.
        _device = I2cDevice.Create(new I2cConnectionSettings(I2cBus, address, I2cBusSpeed.StandardMode));
    }

    // A missing acknowledgement does not throw.
    public bool Transfer(byte[] write, byte[] read)
    {
        I2cTransferStatus status = _device.WriteRead(write, read).Status;
        I2cTimedOut = status == I2cTransferStatus.ClockStretchTimeout;
        return status == I2cTransferStatus.FullTransfer;
    }

    public void OpenOneWire(int pin)
    {
        _oneWire?.Dispose();
        _oneWire = null;
        _oneWire = OneWireBus.Open(pin);
    }

    public bool ResetOneWire() => _oneWire.TouchReset();

    // The runtime returns a native method's byte as a signed one, so 0xCC would arrive as -52.
    public int TouchOneWire(int value) => _oneWire.TouchByte((byte)value) & 0xFF;

    public int ReadAdc(int channel)
    {
        if (channel != _channelNumber)
        {
            _adc ??= new AdcController();
            AdcChannel opened = _adc.OpenChannel(channel);
            _channel?.Dispose();
            _channel = opened;
            _channelNumber = channel;
        }

        return _channel.ReadValue();
    }

    public long ReadExternal(int channel, out string fault)
    {
        fault = null;
        return Fixed.None;
    }
}
