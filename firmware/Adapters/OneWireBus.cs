using System;
using nanoFramework.Device.OneWire;
using nanoFramework.Hardware.Esp32;

namespace ConsensusNode.Firmware.Adapters;

/// <summary>
/// 1-Wire through the third UART. A runtime that lacks the library's native part still loads this program, and throws
/// <see cref="NotSupportedException"/> at the first native call.
/// </summary>
internal sealed class OneWireBus : OneWireHost
{
    private const int NoPin = -1;

    /// <summary>Finds out without touching a pin. No bus may be open.</summary>
    public static bool IsSupported()
    {
        bool hasUart = false;
        try
        {
            Configuration.SetPinFunction(NoPin, DeviceFunction.COM3_RX);
            hasUart = true;
            new OneWireBus().Dispose();
            return true;
        }
        catch (Exception error)
        {
            // Where the native part is there, it complains that it has no pin.
            return hasUart && error is not NotSupportedException;
        }
    }

    /// <summary>The runtime makes the sending pin an open drain, and ESP-IDF lets the UART listen on that same pin.</summary>
    public static OneWireBus Open(int pin)
    {
        Configuration.SetPinFunction(pin, DeviceFunction.COM3_RX);
        Configuration.SetPinFunction(pin, DeviceFunction.COM3_TX);
        return new OneWireBus();
    }

    // The finalizer of a bus that failed to open would otherwise stop the UART under a later one.
    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            base.Dispose(true);
        }
    }
}
