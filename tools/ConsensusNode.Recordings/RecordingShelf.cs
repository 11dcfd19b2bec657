using ConsensusNode.Common;
using ConsensusNode.Common.Plans;

namespace ConsensusNode.Recordings;

/// <summary>The recordings that a mesh's nodes replay. A file that many nodes share is read once, on one time base.</summary>
public sealed class RecordingShelf(IEnumerable<RecordingSource> sources)
{
    private readonly Dictionary<(string Path, TimeSpan? Interval), Recording> files = sources
        .GroupBy(source => (source.Path, source.Interval))
        .ToDictionary(file => file.Key, file => Read(file.First(), [.. file.Select(source => source.Column).Distinct()]));

    /// <summary>The series that one of the sources names, and the length of its recording.</summary>
    /// <param name="channel">The mesh's channel, which settles the choice where the file has several.</param>
    public (Series Series, TimeSpan Duration) Find(RecordingSource source, string channel)
    {
        Recording file = files[(source.Path, source.Interval)];
        if ((file.Find(source.Column, channel) ?? file.Find(source.Column, Recording.SingleChannel)) is { } exact)
        {
            return (exact, file.Duration);
        }

        // The reader is lenient about how a name is spelled, so it is asked what this one alone selects.
        Recording alone = Read(source, [source.Column]);
        Series[] found = alone.Series.Count == 1
            ? [.. alone.Series]
            : [.. alone.Series.Where(series => series.Channel.Equals(channel, StringComparison.OrdinalIgnoreCase))];
        return found is [var only] ? (only, alone.Duration) : throw new BadInputException(
            $"{source.Path}: '{source.Column}' selects {alone.Series.Count} series, and a channel replays one. "
            + "Name one sensor; if it has several channels in the file, the mesh's channel must be called as one of them is.");
    }

    private static Recording Read(RecordingSource source, string[] columns)
    {
        try
        {
            return RecordingReader.Read(
                source.Path, new RecordingOptions { Columns = columns, Interval = source.Interval, KeepUnits = true });
        }
        catch (BadInputException error)
        {
            // The reader speaks of flags, for which a mesh file has keys.
            string message = error.Message
                .Replace("--columns", "the sensor's 'column'")
                .Replace("--interval", "the sensor's 'row_interval'");
            throw new BadInputException(message, error);
        }
    }
}
