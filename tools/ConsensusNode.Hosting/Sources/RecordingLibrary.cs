using ConsensusNode.Common.Plans;
using ConsensusNode.Recordings;

namespace ConsensusNode.Hosting.Sources;

/// <summary>The series that some nodes play. All are read at once, so that a bad file is found before anything changes.</summary>
internal sealed class RecordingLibrary
{
    private readonly Dictionary<(RecordingSource Source, string Channel), (Series Series, TimeSpan Duration)> _series;

    /// <param name="earlier">Has the series that need not be read again.</param>
    /// <exception cref="Common.BadInputException">A recording cannot be read.</exception>
    public RecordingLibrary(IEnumerable<NodePlan> nodes, RecordingLibrary? earlier)
    {
        HashSet<(RecordingSource Source, string Channel)> wanted =
        [
            .. from node in nodes
               from entry in node.Sources ?? Enumerable.Empty<KeyValuePair<string, ExternalSource>>()
               where entry.Value is RecordingSource
               select ((RecordingSource)entry.Value, entry.Key),
        ];
        _series = earlier?._series.Where(entry => wanted.Contains(entry.Key)).ToDictionary() ?? [];
        wanted.ExceptWith(_series.Keys);
        var shelf = new RecordingShelf(wanted.Select(entry => entry.Source));
        foreach ((RecordingSource source, string channel) in wanted)
        {
            _series[(source, channel)] = shelf.Find(source, channel);
        }
    }

    public (Series Series, TimeSpan Duration) this[RecordingSource source, string channel] => _series[(source, channel)];
}
