using System.Buffers;
using System.Text.Json;
using ConsensusNode.Common;
using ConsensusNode.Common.Messages;
using ConsensusNode.Core.Messages;
using MQTTnet;
using MQTTnet.Protocol;
using MQTTnet.Server;

namespace ConsensusNode.Hosting;

/// <summary>
/// Keeps a broker's retained messages in a file: a line of JSON for its version, then one for each change. A change is handed
/// to the operating system before its sender is answered, so a killed process loses nothing, and a power cut only the last
/// moments. The file is written afresh when most of it is out of date.
/// </summary>
internal sealed class RetainedJournal : IDisposable
{
    private const int Version = 1;
    private const int SlackBytes = 1024 * 1024;
    private const int GrowthToRewrite = 4;
    private const byte LineEnd = (byte)'\n';

    private static readonly JsonSerializerOptions Format = new(JsonSerializerDefaults.Web)
    {
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    private readonly Lock _gate = new();
    private readonly string _path;
    private readonly Action<string> _log;
    private readonly Dictionary<string, Change> _held = [];
    private FileStream? _file;
    private long _rewriteAtBytes;
    private bool _isBehind;
    private bool _disposed;

    private RetainedJournal(string path, Action<string> log) => (_path, _log) = (path, log);

    /// <summary>Null, with the reason logged, if the file cannot be used: a broker that forgets is better than none.</summary>
    /// <exception cref="BadInputException">The file is something else, or of a newer version. It is left as it is.</exception>
    public static RetainedJournal? Open(string path, Action<string> log)
    {
        var journal = new RetainedJournal(path, log);
        try
        {
            journal.Load();
            journal.Rewrite();
            PrivateFile.KeepOutOfGit(path);
            return journal;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            journal.Dispose();
            log($"retained messages will not outlast this run, since they cannot be kept in {path}: {error.Message}");
            return null;
        }
    }

    /// <summary>Call this after anything that may refuse a message has been attached.</summary>
    public void Attach(MqttServer server)
    {
        server.LoadingRetainedMessageAsync += loading =>
        {
            loading.LoadedRetainedMessages = [.. _held.Values.Select(change => new MqttApplicationMessage
            {
                Topic = change.Topic,
                PayloadSegment = change.Payload,
                QualityOfServiceLevel = change.Qos,
                Retain = true,
            })];
            return Task.CompletedTask;
        };

        // The server's event for a changed message would copy the whole list each time.
        server.InterceptingPublishAsync += publish =>
        {
            if (publish is { ProcessPublish: true, ApplicationMessage: { Retain: true } message })
            {
                Record(new Change(message.Topic, message.Payload.ToArray(), message.QualityOfServiceLevel));
            }

            return Task.CompletedTask;
        };
    }

    public void Dispose()
    {
        lock (_gate)
        {
            _disposed = true;
            _file?.Dispose();
        }
    }

    // Nobody is connected to a broker that has just started. A node that is still there says so again.
    private static bool SaysOnline(Change change) =>
        change.Topic.Split('/') is [Topics.Root, _, _, Topics.Status]
        && MessageReader.ReadStatus(change.Payload) is { Online: true };

    private static byte[] Line<T>(T value) => [.. JsonSerializer.SerializeToUtf8Bytes(value, Format), LineEnd];

    private static T? Parse<T>(string line)
        where T : class
    {
        try
        {
            return JsonSerializer.Deserialize<T>(line, Format);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private void Load()
    {
        using var lines = new StreamReader(new FileStream(_path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None));
        if (lines.ReadLine() is { } first && Parse<Header>(first) is var header and not { V: Version, Holds: Header.Retained })
        {
            throw new BadInputException(header is { V: > Version }
                ? $"{_path} was written by a newer version of this tool, and is left as it is. Update the tool."
                : $"{_path} is not a file of retained messages, and is left as it is. Move it away.");
        }

        while (lines.ReadLine() is { } line)
        {
            // A line that a power cut tore is passed over.
            if (Parse<Change>(line) is { } change)
            {
                Apply(SaysOnline(change) ? change with { Payload = [] } : change);
            }
        }
    }

    private void Apply(Change change)
    {
        if (change.Payload.Length > 0)
        {
            _held[change.Topic] = change;
        }
        else
        {
            _held.Remove(change.Topic);
        }
    }

    private void Record(Change change)
    {
        lock (_gate)
        {
            if (_disposed)
            {
                return;
            }

            Apply(change);
            try
            {
                if (_isBehind || _file!.Position > _rewriteAtBytes)
                {
                    Rewrite();
                }
                else
                {
                    _file.Write(Line(change));
                }
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                if (!_isBehind)
                {
                    _log($"cannot keep retained messages in {_path} for now: {error.Message}");
                }

                _isBehind = true;
            }
        }
    }

    private void Rewrite()
    {
        var content = new ArrayBufferWriter<byte>();
        content.Write(Line(new Header(Version, Header.Retained)));
        foreach (Change change in _held.Values)
        {
            content.Write(Line(change));
        }

        _file?.Dispose();
        PrivateFile.Replace(_path, content.WrittenSpan);
        _file = new FileStream(_path, FileMode.Append, FileAccess.Write, FileShare.None, bufferSize: 0);
        (_rewriteAtBytes, _isBehind) = (SlackBytes + ((long)GrowthToRewrite * content.WrittenCount), false);
    }

    private sealed record Header(int V, string Holds)
    {
        public const string Retained = "retained messages";
    }

    /// <param name="Payload">Empty where the topic was cleared.</param>
    private sealed record Change(string Topic, byte[] Payload, MqttQualityOfServiceLevel Qos);
}
