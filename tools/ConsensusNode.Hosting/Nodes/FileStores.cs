using System.Collections.Concurrent;
using ConsensusNode.Common;
using ConsensusNode.Core.Storage;

namespace ConsensusNode.Hosting.Nodes;

/// <summary>
/// A node's flash, as a folder, which is made again if it goes. Holding it keeps a second process from running the same node.
/// Thread-safe.
/// </summary>
internal sealed class FolderStore : IFileStore, IDisposable
{
    private const int MaxFileBytes = 64 * 1024;
    private const string LockName = "lock";

    private readonly Lock _gate = new();
    private readonly string _root;
    private readonly string _folder;

    // What the folder should hold. A node reads all its files when it boots, and writes one only when it has changed.
    private readonly Dictionary<string, byte[]> _known = [];
    private FileStream? _lock;

    /// <param name="root">Holds a folder for each node, and is hidden from git.</param>
    public FolderStore(string root, string node)
    {
        (_root, _folder) = (root, Path.Combine(root, node));
        try
        {
            Claim();
        }
        catch (IOException error) when (IsHeld(LockFile))
        {
            throw new JobFailedException($"The node {node} is already running on this computer.", error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new JobFailedException(
                $"Cannot keep the nodes' configuration in {root}: {error.Message} Choose a folder with --state.", error);
        }
    }

    private string LockFile => Path.Combine(_folder, LockName);

    /// <summary>Whether some process holds this node's folder. It creates nothing.</summary>
    public static bool IsRunning(string root, string node) => IsHeld(Path.Combine(root, node, LockName));

    /// <summary>Whether this node has ever stored a configuration there.</summary>
    public static bool HasConfiguration(string root, string node) =>
        Path.Combine(root, node) is var folder && Directory.Exists(folder) && Directory.EnumerateFiles(folder, "config.*").Any();

    public byte[]? Read(string name)
    {
        byte[]? content = null;
        Try(() =>
        {
            var file = new FileInfo(Path.Combine(_folder, name));
            if (file is { Exists: true, Length: <= MaxFileBytes })
            {
                content = _known[name] = File.ReadAllBytes(file.FullName);
            }
        });
        return content;
    }

    // The node's two-file store survives a torn write, and waiting for the disk would hold up every node.
    public bool Write(string name, byte[] content) => Try(() =>
    {
        _known[name] = content;
        Mend();
        File.WriteAllBytes(Path.Combine(_folder, name), content);
    });

    /// <summary>Puts back whatever has been deleted.</summary>
    public void Restore() => Try(Mend);

    public void Dispose()
    {
        lock (_gate)
        {
            _lock?.Dispose();
            _lock = null;
        }
    }

    // A full or read-only disk fails with the same type of exception, but lets the file be read.
    private static bool IsHeld(string lockFile)
    {
        try
        {
            File.OpenRead(lockFile).Dispose();
            return false;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return error is IOException && File.Exists(lockFile);
        }
    }

    private bool Try(Action work)
    {
        lock (_gate)
        {
            try
            {
                if (_lock is not null)
                {
                    work();
                }

                return _lock is not null;
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                return false;
            }
        }
    }

    private void Mend()
    {
        if (!File.Exists(LockFile))
        {
            Claim();
        }

        foreach ((string name, byte[] content) in _known.Where(file => !File.Exists(Path.Combine(_folder, file.Key))))
        {
            File.WriteAllBytes(Path.Combine(_folder, name), content);
        }
    }

    private void Claim()
    {
        bool isNew = !Directory.Exists(_root);
        Directory.CreateDirectory(_folder);
        if (isNew)
        {
            File.WriteAllText(Path.Combine(_root, ".gitignore"), "*\n");
        }

        var held = new FileStream(LockFile, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
        _lock?.Dispose();
        _lock = held;
    }
}

/// <summary>A node's flash that lasts as long as the process.</summary>
internal sealed class MemoryStore : IFileStore
{
    private readonly ConcurrentDictionary<string, byte[]> _files = new();

    public byte[]? Read(string name) => _files.GetValueOrDefault(name);

    public bool Write(string name, byte[] content)
    {
        _files[name] = content;
        return true;
    }
}
