using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace ConsensusNode.Testing;

/// <summary>A real Mosquitto on loopback, for one test. The test is skipped where it is not installed.</summary>
public sealed class Mosquitto : IDisposable
{
    private readonly string _program = Repository.Program("mosquitto");
    private readonly TempFolder _folder = new();
    private RunningProgram? _running;

    private Mosquitto(int port) => Port = port;

    public int Port { get; }

    /// <summary>mqtt://127.0.0.1:port.</summary>
    public string Url => $"mqtt://127.0.0.1:{Port}";

    /// <summary>What it has logged since it last started.</summary>
    public string Log => _running?.Text ?? "";

    private string ConfigurationFile => _folder.PathOf("mosquitto.conf");

    /// <summary>Starts one on a free port.</summary>
    /// <param name="settings">The lines that follow the listener's; by default, anyone may connect.</param>
    public static Task<Mosquitto> StartAsync(string settings = "allow_anonymous true")
    {
        int port = Ports.Free();
        return StartAsync(port, $"listener {port} 127.0.0.1\n{settings}");
    }

    /// <summary>Starts one with a whole configuration, which must listen on this port of loopback.</summary>
    public static async Task<Mosquitto> StartAsync(int port, string configuration)
    {
        var broker = new Mosquitto(port);
        try
        {
            // Started as root, it would become a user who cannot read the test's files.
            bool needsUser = Environment.IsPrivilegedProcess && !configuration.Contains("\nuser ");
            File.WriteAllText(broker.ConfigurationFile, $"{configuration}\n{(needsUser ? "user root" : "")}\n");
            await broker.RestartAsync();
            return broker;
        }
        catch
        {
            broker.Dispose();
            throw;
        }
    }

    /// <summary>Ends it as a power cut would: no wills are published, and nothing is saved.</summary>
    public void Kill()
    {
        _running?.Dispose();
        _running = null;
    }

    /// <summary>Ends it as a service manager would. It publishes its clients' wills as it goes.</summary>
    public Task StopAsync() => _running?.StopAsync() ?? Task.CompletedTask;

    /// <summary>Starts it again on the same port, killing it first if it is running.</summary>
    public async Task RestartAsync()
    {
        Kill();
        RunningProgram running = _running = new RunningProgram(new ProcessStartInfo(_program, ["-c", ConfigurationFile]));
        await Wait.UntilAsync(() => running.HasExited || IsListening(), () => $"Mosquitto to listen:\n{running.Text}");
        Xunit.Assert.False(running.HasExited, $"Mosquitto did not start:\n{running.Text}");
    }

    public void Dispose()
    {
        Kill();
        _folder.Dispose();
    }

    private bool IsListening()
    {
        try
        {
            using var probe = new TcpClient(AddressFamily.InterNetwork);
            probe.Connect(IPAddress.Loopback, Port);
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }
}
