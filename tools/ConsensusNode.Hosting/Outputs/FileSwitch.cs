namespace ConsensusNode.Hosting.Outputs;

/// <summary>
/// A file that holds 1 or 0. It is overwritten in place, so that it is never seen empty, and may be a GPIO's file in sysfs.
/// </summary>
internal sealed class FileSwitch(string path) : ISwitch
{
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
}
