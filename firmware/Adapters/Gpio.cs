using System.Device.Gpio;

namespace ConsensusNode.Firmware.Adapters;

/// <summary>The pins of the LED and the outputs. One that is no longer used stays at its last level.</summary>
internal static class Gpio
{
    // Made when it is first needed, since static constructors run in no particular order.
    private static GpioController s_controller;

    private static GpioController Controller => s_controller ??= new GpioController();

    // The runtime drives a pin low as it makes it an output, which would switch an inverted relay on for a moment. So the
    // pull-up holds such a pin high until the first time that it is wanted low.
    public static bool Drive(int pin, bool high, bool restsHigh)
    {
        try
        {
            bool pulled = high && restsHigh;
            if (!Controller.IsPinOpen(pin))
            {
                Controller.OpenPin(pin, pulled ? PinMode.InputPullUp : PinMode.Output);
            }

            if (Controller.GetPinMode(pin) != PinMode.Output)
            {
                if (pulled)
                {
                    return true;
                }

                Controller.SetPinMode(pin, PinMode.Output);
            }

            Controller.Write(pin, high);
            return true;
        }
        catch
        {
            return false;
        }
    }

    /// <summary>Frees a pin that an output once had. The runtime refuses I2C a pin that is open here.</summary>
    public static void Release(int pin)
    {
        if (Controller.IsPinOpen(pin))
        {
            Controller.ClosePin(pin);
        }
    }
}
