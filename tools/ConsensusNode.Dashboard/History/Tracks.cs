using ConsensusNode.Common.Observation;
using ConsensusNode.Common.Plans;
using ConsensusNode.Common.Units;

namespace ConsensusNode.Dashboard.History;

/// <summary>What was recorded of one channel in one unit.</summary>
/// <param name="Unit">Empty for none. Null where the file is from before units were recorded.</param>
/// <param name="IsLatest">The channel's newest values are here.</param>
internal sealed record Track(string Key, string Channel, string? Unit, bool IsLatest);

/// <summary>Keeps values in different units apart, so that no stored number ever changes its meaning.</summary>
internal sealed class Tracks(HistoryDatabase database)
{
    /// <summary>The key under which outputs are recorded, as 1 and 0. No channel can have this name.</summary>
    public const string Outputs = "/outputs";

    // Estimates take a while to cross from the old unit to the new, and are in neither on the way.
    private const int CrossingSeconds = 60;

    private readonly Dictionary<string, long> _crossedAt = [];

    public static string OutputName(string node, string output) => $"{node}/{output}";

    public List<Track> All() => database.Rows(
        "SELECT key, channel, unit, latest FROM tracks ORDER BY rowid",
        row => new Track(row.GetString(0), row.GetString(1), row.IsDBNull(2) ? null : row.GetString(2), row.GetBoolean(3)));

    /// <summary>The track that has a channel's newest values.</summary>
    public Track? Find(string channel) => All().Find(track => track.Channel == channel && track.IsLatest);

    /// <summary>The channel's tracks whose values can be given in a unit, those that are in it first.</summary>
    /// <param name="unit">Null for that of its newest values.</param>
    public List<(string Key, Conversion Conversion)> In(string channel, string? unit)
    {
        unit = unit is null ? Find(channel)?.Unit : Spell(unit);
        return
        [
            .. from track in All()
               where track.Channel == channel
               let conversion = track.Unit == unit ? Conversion.None : UnitTable.Between(track.Unit, unit)
               where conversion is not null
               orderby track.Unit == unit descending
               select (track.Key, conversion.Value),
        ];
    }

    /// <summary>Where a channel's values go at this time; null while they are between two units.</summary>
    public string? KeyFor(ChannelPlan channel, MeshSnapshot mesh, long time)
    {
        string unit = Spell(channel.Unit ?? "");
        Track? latest = Find(channel.Name);
        if (latest?.Unit is null or "" && latest?.Unit != unit)
        {
            // Values with no unit on record are taken to be in the first that the channel is seen with.
            database.Execute(
                "INSERT INTO tracks VALUES ($1, $2, $3, 1) ON CONFLICT DO UPDATE SET unit = $3",
                latest?.Key ?? channel.Name, channel.Name, unit);
        }
        else if (latest?.Unit != unit && unit != "" && MostRunThePlan(mesh))
        {
            string key =
                All().Find(track => track.Channel == channel.Name && track.Unit == unit)?.Key ?? $"{channel.Name} {unit}";
            database.Execute(
                "INSERT OR IGNORE INTO tracks VALUES ($1, $2, $3, 1); UPDATE tracks SET latest = key = $1 WHERE channel = $2",
                key, channel.Name, unit);
            _crossedAt[channel.Name] = time;
        }

        bool crossing = _crossedAt.TryGetValue(channel.Name, out long since) && Math.Abs(time - since) < CrossingSeconds;
        return crossing ? null : Find(channel.Name)!.Key;
    }

    private static string Spell(string unit) => UnitTable.Find(unit)?.Symbol ?? unit;

    // Until the nodes are provisioned, they go on in the old unit, whatever the mesh file says.
    private static bool MostRunThePlan(MeshSnapshot mesh) => mesh.Nodes
        .Where(node => node is { IsRunning: true, Plan: not null })
        .Sum(node => node.State!.Revision == node.Plan!.Config.Revision ? 1 : -1) > 0;
}
