namespace ConsensusNode.Hosting.Outputs;

/// <summary>
/// A file that holds 1 or 0. It is overwritten in place, so that it is never seen empty, and may be a GPIO's file in sysfs.
/// </summary>
internal sealed class FileSwitch(string path) : ISwitch
{
    private const int LongestLevelBytes = 4;

    // A file that something else has changed or deleted has another date, and is written again.
    private (bool High, DateTime At)? _written;

    public string? Set(bool high)
    {
        try
        {
            if (_written == (high, File.GetLastWriteTimeUtc(path)))
            {
                return null;
            }

            // Opened for writing alone, a named pipe would hold up every node until somebody read it.
            using var file = new FileStream(
                path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
            if (file.CanSeek && !HoldsOnlyALevel(file))
            {
                return "its file holds something other than 1 or 0, and is left alone";
            }

            file.WriteByte((byte)(high ? '1' : '0'));
            if (file.CanSeek && file.Length > 1)
            {
                file.SetLength(1);
            }

            _written = (high, File.GetLastWriteTimeUtc(file.SafeFileHandle));
            return null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            _written = null;
            return error is DirectoryNotFoundException ? "its file's folder is missing" : "its file cannot be written";
        }
    }

    public Task CloseAsync() => Task.CompletedTask;

    // A slip in the mesh file may name a recording or the secrets. A file in sysfs claims any length, so it must be read.
    private static bool HoldsOnlyALevel(FileStream file)
    {
        Span<byte> start = stackalloc byte[LongestLevelBytes + 1];
        int count = file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        file.Position = 0;
        return count <= LongestLevelBytes && start[..count].Trim(" \r\n"u8) is [] or [(byte)'0' or (byte)'1'];
    }
}
