using System.Globalization;
using System.Text.RegularExpressions;
using ConsensusNode.Common;
using ConsensusNode.Hosting.Nodes;

namespace ConsensusNode.Hosting.Sources;

/// <summary>
/// A file that holds a number, or Linux's w1_slave. It is read in the background, since a 1-Wire sensor takes most of a second.
/// </summary>
/// <param name="expiry">A file that has not been written for this long is no reading. Null keeps it for ever.</param>
internal sealed partial class FileValue(string path, int intervalMs, Destination? destination = null, TimeSpan? expiry = null)
    : IValueSource
{
    private const int MaxCharacters = 256;
    private const int LongestReadMs = 10_000;
    private static readonly TimeSpan RewriteTime = TimeSpan.FromMilliseconds(100);

    private readonly int _periodMs = Math.Clamp(intervalMs, 100, 10_000);
    private readonly ChannelIntake _intake = new(destination ?? new Destination());
    private volatile Result _latest = new(Sample.Missing("the file has not been read yet"));
    private volatile bool _hasLooked;

    public bool HasLooked => _hasLooked;

    public Sample Read(long nowMs)
    {
        Result latest = _latest;
        return nowMs - latest.AtMs > _periodMs + LongestReadMs ? Sample.Missing("reading the file has hung")
            : expiry is { } limit && nowMs - latest.WrittenMs > limit.TotalMilliseconds
                ? Sample.Missing($"the file has not been written for {Durations.Format(limit)}")
            : latest.Sample;
    }

    public long? AgeMs(long nowMs) => nowMs - _latest.WrittenMs;

    public async Task WatchAsync(CancellationToken stop)
    {
        while (true)
        {
            Result result = await Task.Run(ReadFile, stop).WaitAsync(stop);
            if (result.Sample.Fault is not null)
            {
                // A program that rewrites the file empties it first.
                await Task.Delay(RewriteTime, stop);
                result = await Task.Run(ReadFile, stop).WaitAsync(stop);
            }

            (_latest, _hasLooked) = (result, true);
            await Task.Delay(_periodMs, stop);
        }
    }

    // The kernel's files are made as they are read, so their dates mean nothing. They also claim a length that is not theirs.
    private static long? WrittenMs(FileStream file) => file.CanSeek && file.Length == file.Position
        ? HostClock.NowMs - (long)Math.Max(0, (DateTime.UtcNow - File.GetLastWriteTimeUtc(file.SafeFileHandle)).TotalMilliseconds)
        : null;

    // The probe's nine bytes and the verdict on their CRC, then the bytes again and thousandths of a degree.
    [GeneratedRegex(@"^(?<bytes>[0-9a-f ]+): crc=\w+ (?<verdict>YES|NO)\s*(?:[0-9a-f ]+t=(?<thousandths>-?[0-9]{1,9})\s*)?$")]
    private static partial Regex OneWireReport();

    private Result ReadFile()
    {
        try
        {
            var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            using var reader = new StreamReader(file);
            var text = new char[MaxCharacters];
            int length = reader.ReadBlock(text);
            return length == MaxCharacters
                ? new(Sample.Missing("the file holds more than a number"))
                : new(Parse(new string(text, 0, length)), WrittenMs(file));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            bool isMissing = error is FileNotFoundException or DirectoryNotFoundException;
            return new(Sample.Missing(isMissing ? "the file is missing" : "the file cannot be read"));
        }
    }

    private Sample Parse(string text)
    {
        if (OneWireReport().Match(text) is not { Success: true, Groups: var report })
        {
            return _intake.Take(NumberText.Parse(text));
        }

        // A data line that is held low reads as all zeros, whose CRC is right.
        return report["verdict"].Value == "NO" ? Sample.Missing("the probe's CRC is wrong: check its wiring")
            : report["bytes"].Value.All(digit => digit is '0' or ' ') || !report["thousandths"].Success
                ? Sample.Missing("the probe does not answer: check its wiring")
            : _intake.TakeMillidegrees(int.Parse(report["thousandths"].Value, CultureInfo.InvariantCulture));
    }

    private sealed record Result(Sample Sample, long? WrittenMs = null)
    {
        public long AtMs { get; } = HostClock.NowMs;
    }
}
