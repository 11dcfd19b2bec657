using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace ConsensusNode.Cli.Tests.Provisioning;

/// <summary>The far end of a serial port. Disposing it is pulling the plug.</summary>
internal sealed class PseudoTerminal : IDisposable
{
    // O_RDWR, O_NOCTTY and O_CLOEXEC, so that no program which another test starts keeps it open.
    private const int Flags = 0x2 | 0x100 | 0x80000;

    private readonly FileStream _master;

    public PseudoTerminal()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "It needs Linux's pseudo-terminals.");
        int descriptor = posix_openpt(Flags);
        byte[] name = new byte[64];
        Assert.Equal((0, 0), (unlockpt(descriptor), ptsname_r(descriptor, name, name.Length)));
        Path = Encoding.ASCII.GetString(name).TrimEnd('\0');
        _master = new FileStream(new SafeFileHandle(descriptor, ownsHandle: true), FileAccess.ReadWrite, bufferSize: 0);
    }

    public string Path { get; }

    public void Send(ReadOnlySpan<byte> bytes) => _master.Write(bytes);

    public void Dispose() => _master.Dispose();

    [DllImport("libc")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    private static extern int posix_openpt(int flags);

    [DllImport("libc")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    private static extern int unlockpt(int descriptor);

    [DllImport("libc")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    private static extern int ptsname_r(int descriptor, [Out] byte[] name, nint length);
}
