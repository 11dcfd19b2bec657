using System.Text.Json;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Messages;

namespace ConsensusNode.Common.Messages;

/// <summary>Reads what nodes publish, for whoever watches a mesh. Garbage and newer versions read as null.</summary>
public static class MessageReader
{
    private const double LargestValue = 1e18;

    private static readonly JsonSerializerOptions Format = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        AllowDuplicateProperties = false,
    };

    public static NodeStatus? ReadStatus(ReadOnlySpan<byte> payload) =>
        Read<StatusDocument>(payload) is { V: StatusMessage.Version } status
            ? new NodeStatus(status.Online, status.Boot, status.Session)
            : null;

    public static NodeState? ReadState(ReadOnlySpan<byte> payload)
    {
        if (Read<StateDocument>(payload) is not { V: StateFormat.Version } state || !IsSound(state))
        {
            return null;
        }

        return new NodeState(
            (int)state.Head[StateFormat.Boot],
            (int)state.Head[StateFormat.Session],
            state.Head[StateFormat.Sequence],
            state.Rev,
            state.Estimate,
            state.Reading,
            [.. state.Links.Select(link => ReadLink(link.Key, link.Value, state.Tolerance))],
            TimeSpan.FromSeconds(state.Uptime),
            TimeSpan.FromMilliseconds(state.Tick),
            TimeSpan.FromMilliseconds(state.Head[StateFormat.HeartbeatMs]),
            TimeSpan.FromMilliseconds(state.Delay),
            state.Slow,
            state.Rejected,
            state.Sensor,
            state.Fault,
            state.Reboot,
            state.Rssi,
            state.Heap)
        {
            Tolerance = state.Tolerance,
            Settled = state.Settled,
            Alone = state.Alone,
            Aside = state.Aside ?? [],
            Outputs = state.Outputs ?? [],
            Age = (state.Age ?? []).ToDictionary(age => age.Key, age => TimeSpan.FromSeconds(age.Value)),
            Chip = state.Chip,
            Firmware = state.Firmware,
            Direct = state.Direct,
            IgnoredDatagrams = state.Ignored,
        };
    }

    private static T? Read<T>(ReadOnlySpan<byte> payload)
        where T : class
    {
        try
        {
            return payload.Length > StateFormat.MaxBytes ? null : JsonSerializer.Deserialize<T>(payload, Format);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private static bool IsSound(StateDocument state)
    {
        int channels = state.Tolerance.Count;
        int whole = StateFormat.GreetingLength + (channels * StateFormat.LedgerLength);
        return channels is >= 1 and <= NodeConfig.MaxChannels
            && state.Head.Length == StateFormat.HeadLength + (channels * StateFormat.LevelLength)
            && state.Head[StateFormat.Boot] is > 0 and <= int.MaxValue
            && state.Head[StateFormat.Session] is >= 0 and <= int.MaxValue
            && state.Head[StateFormat.HeartbeatMs] is > 0 and <= ConfigRules.MaxHeartbeatMs
            && state is { Tick: > 0, Delay: >= 0, Uptime: >= 0, Links.Count: <= NodeConfig.MaxLinks }
            && state.Tolerance.All(channel => ConfigRules.IsName(channel.Key) && channel.Value is > 0 and < LargestValue)
            && HasChannels(state.Estimate)
            && HasChannels(state.Reading)
            && IsByChannel(state.Aside, -LargestValue, LargestValue)
            && IsByChannel(state.Age, 0, int.MaxValue)
            && state.Outputs is null or { Count: <= NodeConfig.MaxOutputs }
            && state.Outputs?.Keys.All(ConfigRules.IsName) != false
            && state.Links.All(link => ConfigRules.IsName(link.Key)
                && (link.Value?.Length is 0 or StateFormat.GreetingLength || link.Value?.Length == whole));

        bool HasChannels(Dictionary<string, double?> values) =>
            values.Count == channels
            && values.All(value => state.Tolerance.ContainsKey(value.Key) && Math.Abs(value.Value ?? 0) < LargestValue);

        bool IsByChannel(Dictionary<string, double>? values, double least, double most) =>
            values is null
            || values.All(value => state.Tolerance.ContainsKey(value.Key) && value.Value >= least && value.Value <= most);
    }

    private static LinkState ReadLink(string neighbour, long[] entry, OrderedDictionary<string, double> tolerances)
    {
        bool up = entry.Length > StateFormat.GreetingLength;
        Dictionary<string, double> flow = [];
        Dictionary<string, double> gain = [];
        for (int channel = 0; up && channel < tolerances.Count; channel++)
        {
            (string name, double tolerance) = tolerances.GetAt(channel);
            int at = StateFormat.GreetingLength + (channel * StateFormat.LedgerLength);
            double amounts = (double)entry[at + StateFormat.Given] - entry[at + StateFormat.Taken];
            flow[name] = Math.Round(amounts * tolerance / StateFormat.AmountsPerTolerance, 6);
            gain[name] = Math.Round(entry[at + StateFormat.Gain] * tolerance / StateFormat.RatesPerTolerance, 9);
        }

        return new LinkState(neighbour, up, flow, gain);
    }

    private sealed record StatusDocument(int V, int Boot, int Session, bool Online);

    private sealed record StateDocument(
        int V,
        long[] Head,
        Dictionary<string, long[]> Links,
        Dictionary<string, double?> Estimate,
        Dictionary<string, double?> Reading,
        OrderedDictionary<string, double> Tolerance,
        int Rev,
        int Uptime,
        int Tick,
        int Delay,
        bool Slow = false,
        long Rejected = 0,
        string? Sensor = null,
        string? Fault = null,
        string? Reboot = null,
        int? Rssi = null,
        int? Heap = null,
        bool? Settled = null,
        bool Alone = false,
        Dictionary<string, double>? Aside = null,
        Dictionary<string, bool>? Outputs = null,
        Dictionary<string, double>? Age = null,
        string? Chip = null,
        string? Firmware = null,
        string? Direct = null,
        long Ignored = 0);
}
