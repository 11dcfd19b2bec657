using System.IO.Ports;
using System.Text;
using ConsensusNode.Common;

namespace ConsensusNode.Provisioning.Flashing;

/// <summary>Reads a board's log from its serial port, and writes nothing to it.</summary>
internal sealed class SerialLog(string portName, int baud)
{
    /// <summary>The rate of nearly every build of the runtime.</summary>
    public const int UsualBaud = 921_600;

    /// <summary>That of the builds for the ESP32-PICO.</summary>
    public const int PicoBaud = 115_200;

    private const int LongestLineBytes = 1024;

    // What is left of a line after noise is more noise, unless it is at least this long.
    private const int ShortestAfterNoise = 8;
    private const int ReadTimeoutMs = 200;

    private static readonly TimeSpan ReopenSpacing = TimeSpan.FromMilliseconds(250);

    /// <summary>Runs until it is cancelled. A chip with its own USB leaves at every restart, so it waits for the port.</summary>
    /// <param name="show">Takes each line of the board's.</param>
    /// <param name="note">Takes news of the port.</param>
    public async Task FollowAsync(Action<string> show, Action<string> note, CancellationToken cancel)
    {
        SerialPort? port = TryOpen(out string? problem) ?? throw new JobFailedException(
            $"{portName} cannot be opened: {problem} Close any serial monitor; on Linux, join the group dialout.");
        note($"Reading {portName} at {baud} baud, until Ctrl-C. A board logs a line a minute. If none comes, press its reset "
            + $"button; an ESP32-PICO needs --baud {PicoBaud}.");
        while (true)
        {
            using (port)
            {
                Copy(port, show, cancel);
            }

            note($"{portName} has gone; waiting for it.");
            do
            {
                await Task.Delay(ReopenSpacing, cancel);
                port = TryOpen(out _);
            }
            while (port is null);
            note($"{portName} is back.");
        }
    }

    // The chip's ROM talks at another rate as it starts, which arrives as noise. None of that may reach a terminal.
    private static string? Readable(List<byte> bytes)
    {
        string line = Encoding.UTF8.GetString([.. bytes]).TrimEnd('\r').Replace('\t', ' ');
        int start = Array.FindLastIndex(line.ToCharArray(), c => char.IsControl(c) || c == Rune.ReplacementChar.Value) + 1;
        return line.Length - start >= (start == 0 ? 1 : ShortestAfterNoise) ? line[start..] : null;
    }

    // Returns when the port fails.
    private static void Copy(SerialPort port, Action<string> show, CancellationToken cancel)
    {
        List<byte> line = [];
        byte[] buffer = new byte[LongestLineBytes];
        while (Read(port, buffer) is int count)
        {
            cancel.ThrowIfCancellationRequested();
            foreach (byte next in buffer.AsSpan(0, count))
            {
                if (next != '\n')
                {
                    line.Add(next);
                }

                if (next == '\n' || line.Count == LongestLineBytes)
                {
                    if (Readable(line) is { } text)
                    {
                        show(text);
                    }

                    line.Clear();
                }
            }
        }
    }

    private static int? Read(SerialPort port, byte[] buffer)
    {
        try
        {
            return port.Read(buffer, 0, buffer.Length) is > 0 and int count ? count : null;
        }
        catch (TimeoutException)
        {
            return SerialPorts.Exists(port.PortName) ? 0 : null;
        }
        catch (Exception error) when (IsPortFailure(error))
        {
            return null;
        }
    }

    private static bool IsPortFailure(Exception error) =>
        error is IOException or UnauthorizedAccessException or InvalidOperationException or OperationCanceledException
            or ArgumentException;

    private SerialPort? TryOpen(out string? problem)
    {
        // DTR and RTS stay off: on most boards they work the reset and boot pins.
        var port = new SerialPort(portName, baud) { ReadTimeout = ReadTimeoutMs };
        try
        {
            port.Open();
            problem = null;
            return port;
        }
        catch (Exception error) when (IsPortFailure(error))
        {
            port.Dispose();
            problem = (error.InnerException ?? error).Message.TrimEnd('.') + ".";
            return null;
        }
    }
}
