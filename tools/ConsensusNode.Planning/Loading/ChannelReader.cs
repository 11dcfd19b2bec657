using ConsensusNode.Common.Plans;
using ConsensusNode.Common.Units;
using ConsensusNode.Planning.Format;
using ConsensusNode.Planning.Yaml;

namespace ConsensusNode.Planning.Loading;

/// <summary>Reads what the mesh averages.</summary>
internal static class ChannelReader
{
    private const double SecondsToCrossSpread = 60;
    private const double MaxTolerances = 8e9;

    public static IReadOnlyList<ChannelPlan> Read(YamlMap mesh, PlanOverrides overrides) =>
        [.. mesh.Map("channels")!.Entries.Keys.Select(name => Read(name, Settings(mesh, name), overrides))];

    /// <summary>What the mesh, or a node, says about one channel. It may be nothing.</summary>
    public static YamlMap Settings(YamlMap owner, string channel) => owner.Map("channels")?.Map(channel) ?? new(owner.Line, []);

    /// <summary>Refuses a key that is not the name of a channel.</summary>
    public static void CheckNames(YamlMap? byChannel, IReadOnlyList<ChannelPlan> channels)
    {
        string[] names = [.. channels.Select(channel => channel.Name)];
        if (byChannel?.Entries.Keys.Except(names).FirstOrDefault() is { } stranger)
        {
            throw byChannel.Key(stranger)!.Mistake(
                $"the mesh has no channel '{stranger}'",
                Spelling.Suggest(stranger, names) ?? $"Its channels are {string.Join(", ", names)}.");
        }
    }

    /// <summary>Refuses a device class that Home Assistant would. The mesh itself can run with one.</summary>
    public static void CheckDeviceClasses(YamlMap mesh)
    {
        foreach (string name in mesh.Map("channels")!.Entries.Keys)
        {
            CheckDeviceClass(Settings(mesh, name));
        }
    }

    private static void CheckDeviceClass(YamlMap channel)
    {
        if (channel.Text("device_class") is { } given && DeviceClasses.Problem(given, channel.Text("unit")) is { } problem)
        {
            throw channel["device_class"]!.Mistake(
                problem,
                DeviceClasses.Names.Contains(given) ? "Correct the unit, or remove device_class."
                    : Spelling.Suggest(given, DeviceClasses.Names) ?? "Remove it to have it follow from the unit.");
        }
    }

    private static ChannelPlan Read(string name, YamlMap channel, PlanOverrides overrides)
    {
        double? spread = channel.Number("spread") ?? (channel.Pair("range") is var (low, high) ? high - low : null);
        if (spread is null && channel.Key("rate") is { } rate)
        {
            throw rate.Mistake("rate means nothing without a range or a spread", "Add range: [lowest, highest].");
        }

        double tolerance = overrides.Tolerance ?? channel.Number("tolerance") ?? PlanOptions.DefaultTolerance;
        double largest = channel.Pair("range") is var (lowest, highest) ? Math.Max(-lowest, highest) : 0;
        if (tolerance > 0 && largest > MaxTolerances * tolerance)
        {
            throw channel["range"]!.Mistake("a node cannot count readings of over 8 billion tolerances", "Raise the tolerance.");
        }

        return new ChannelPlan(name, tolerance, channel.Text("unit"), channel.Text("device_class"))
        {
            Bounds = spread is { } width ? new SignalBounds(width, channel.Number("rate") ?? width / SecondsToCrossSpread) : null,
            Range = channel.Pair("range"),
            Outlier = (overrides.Outlier ?? channel.Number("outlier")) is > 0 and double outlier ? outlier : null,
        };
    }
}
