using System.IO.Ports;

namespace ConsensusNode.Provisioning.Flashing;

internal static class SerialPorts
{
    /// <summary>A sentence that lists this computer's ports.</summary>
    public static string Describe() => SerialPort.GetPortNames() is { Length: > 0 } ports
        ? $"Serial ports: {string.Join(", ", ports.Order(StringComparer.Ordinal))}."
        : "No serial port was found. Use a USB cable that carries data; a CP210x or CH340 adapter may need its driver.";

    /// <summary>Null if the port exists.</summary>
    public static string? Problem(string port) => Exists(port) ? null : $"There is no serial port {port}. {Describe()}";

    // Outside Windows a port may also go by a link, such as /dev/serial/by-id/..., that is not listed.
    public static bool Exists(string port) => OperatingSystem.IsWindows()
        ? SerialPort.GetPortNames().Contains(port, StringComparer.OrdinalIgnoreCase)
        : File.Exists(port);
}
