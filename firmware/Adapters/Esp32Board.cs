using System;
using System.Device.Wifi;
using System.Net;
using System.Net.NetworkInformation;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Network;
using ConsensusNode.Core.Outputs;
using ConsensusNode.Core.Runtime;
using nanoFramework.Runtime.Native;

namespace ConsensusNode.Firmware.Adapters;

/// <summary>The radio, the clock, the GPIOs and the serial port. The runtime itself joins the stored network at boot.</summary>
internal sealed class Esp32Board : IBoard, IDialer, IOutputPort, ILog, IRandom
{
    public readonly MqttClients Mqtt;

    // On an ESP32 this is the hardware's generator, whatever the seed.
    private readonly Random _random = new();
    private WifiAdapter _wifi;
    private bool _online;
    private int _rssiDbm;

    public Esp32Board()
    {
        Mqtt = new MqttClients(this);
    }

    /// <summary>The heap has been measured since it was last compacted: each minute, configuration and connection.</summary>
    public bool IsUntidy { get; set; }

    private static Wireless80211Configuration StoredNetwork => Wireless80211Configuration.GetAllWireless80211Configurations()[0];

    public void Write(string line) => Console.WriteLine("[" + (Environment.TickCount64 / 1000).ToString() + "] " + line);

    public IByteStream Dial(MqttSession session) => new BrokerStream(session);

    public int Below(int limit) => _random.Next(limit);

    // Asking for the address reads the flash, so that is done only until there is one.
    public bool IsOnline() => _online =
        NetworkInterface.GetIsNetworkAvailable() && (_online || !IPGlobalProperties.GetIPAddress().Equals(IPAddress.Any));

    // Connect waits for up to 20 s. Unlike WifiNetworkHelper, it leaves the stored credentials alone.
    public void RejoinWifi() => Background.Run(() =>
    {
        try
        {
            Wireless80211Configuration network = StoredNetwork;
            WifiConnectionStatus status =
                Wifi().Connect(network.Ssid, WifiReconnectionKind.Automatic, network.Password).ConnectionStatus;

            // Connect leaves the network first, and may give that as its result. Only these two say anything.
            if (status == WifiConnectionStatus.NetworkNotAvailable)
            {
                Write("Wi-Fi '" + network.Ssid + "' not found");
            }
            else if (status == WifiConnectionStatus.InvalidCredential)
            {
                Write("Wi-Fi '" + network.Ssid + "' did not admit us: a wrong password, or a weak signal");
            }
        }
        catch (Exception error)
        {
            Write(error is OutOfMemoryException ? "out of memory" : "no Wi-Fi network is stored");
        }
    });

    public void MeasureSignal()
    {
        try
        {
            Wifi().ScanAsync();
        }
        catch
        {
            // The radio is busy, or the board is wired.
            _rssiDbm = 0;
        }
    }

    public int RssiDbm() => _rssiDbm;

    public int FreeBytes()
    {
        IsUntidy = true;
        return (int)nanoFramework.Runtime.Native.GC.Run(false);
    }

    public int OpenClients() => Mqtt.Count;

    public long UnixSeconds() => DateTime.UtcNow.ToUnixTimeSeconds();

    public void SetUnixSeconds(long seconds) => Rtc.SetSystemTime(DateTime.FromUnixTimeSeconds(seconds));

    // A dark LED is no reason to count errors towards a reboot, so a pin that is taken is left alone.
    public void SetLed(int pin, bool lit) => Gpio.Drive(pin, lit, false);

    public string Drive(OutputConfig output, bool high) =>
        Gpio.Drive(output.Pin, high, output.Inverted) ? null : "GPIO " + output.Pin.ToString() + " is not available";

    public void Reboot() => Power.RebootDevice();

    private WifiAdapter Wifi()
    {
        if (_wifi == null)
        {
            _wifi = WifiAdapter.FindAllAdapters()[0];
            _wifi.AvailableNetworksChanged += (_, _) => Background.Run(ReadScan);
        }

        return _wifi;
    }

    // A scan is the only way to the signal's strength. It lists the strongest access points first.
    private void ReadScan()
    {
        try
        {
            string ssid = StoredNetwork.Ssid;
            foreach (WifiAvailableNetwork network in _wifi.NetworkReport.AvailableNetworks)
            {
                if (network.Ssid == ssid)
                {
                    _rssiDbm = (int)network.NetworkRssiInDecibelMilliwatts;
                    return;
                }
            }
        }
        catch
        {
            _rssiDbm = 0;
        }
    }
}
