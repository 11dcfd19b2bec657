namespace ConsensusNode.Hosting;

public static class PrivateFile
{
    /// <summary>Writes a file that only its owner can read. An interruption leaves the old content or the new.</summary>
    public static void Replace(string path, ReadOnlySpan<byte> content)
    {
        string draft = $"{path}.{Environment.ProcessId}.tmp";
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        File.Delete(draft);
        using (var stream = new FileStream(draft, options))
        {
            stream.Write(content);
            stream.Flush(flushToDisk: true);
        }

        File.Move(draft, path, overwrite: true);
    }

    /// <summary>
    /// Lists a file in the .gitignore beside it, since a mesh's folder is the kind of thing that people commit.
    /// </summary>
    public static void KeepOutOfGit(string path)
    {
        string list = Path.Combine(Path.GetDirectoryName(Path.GetFullPath(path))!, ".gitignore");
        string entry =
            "/" + string.Concat(Path.GetFileName(path).Select(c => c is '[' or '*' or '?' or '\\' ? $"\\{c}" : $"{c}"));
        string text = File.Exists(list) ? File.ReadAllText(list) : "";
        if (!text.Split('\n', StringSplitOptions.TrimEntries).Contains(entry))
        {
            File.AppendAllText(list, $"{(text is "" or [.., '\n'] ? "" : "\n")}{entry}\n");
        }
    }

    /// <summary>False for a missing file, and on Windows, where a user's folders are private as a whole.</summary>
    internal static bool OthersCanRead(string path) =>
        !OperatingSystem.IsWindows() && File.Exists(path)
        && (File.GetUnixFileMode(path) & (UnixFileMode.GroupRead | UnixFileMode.OtherRead)) != 0;
}
