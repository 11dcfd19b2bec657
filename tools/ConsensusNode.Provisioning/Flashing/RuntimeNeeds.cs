using System.Globalization;
using ConsensusNode.Common.Observation;

namespace ConsensusNode.Provisioning.Flashing;

/// <summary>What the program needs of nanoFramework's runtime, as firmware/Runtime.props has it.</summary>
internal static class RuntimeNeeds
{
    /// <summary>The release that the program goes with, less its build number.</summary>
    public static string Release => Firmware.RuntimeProperty("NanoRuntimeVersion");

    /// <summary>By native assembly, as 0x1234ABCD. The program works only on a runtime that has all of these.</summary>
    public static Dictionary<string, string> Checksums => Table("NanoRuntimeChecksums");

    /// <summary>A runtime may lack these, but with another checksum for one it does not start the program.</summary>
    public static Dictionary<string, string> OptionalChecksums => Table("NanoOptionalChecksums");

    /// <summary>By target: a build that is known to fit.</summary>
    public static Dictionary<string, string> KnownBuilds => Table("NanoRuntimeBuilds");

    /// <summary>The runtime's source is known to have had the checksums from this day...</summary>
    public static DateTime FitsFrom => Day("NanoRuntimeFitsFrom");

    /// <summary>...to this one.</summary>
    public static DateTime FitsUntil => Day("NanoRuntimeFitsUntil");

    /// <summary>How a user finds a build by hand. `nanoff --listtargets` cannot, as it shows only the last month's.</summary>
    public static string Remedy => string.Create(
        CultureInfo.InvariantCulture,
        $"The program needs a build of {Release} published from {FitsFrom:d MMMM yyyy} to {FitsUntil:d MMMM yyyy}. Find one for "
        + $"the board's target at {RuntimeChooser.WebPage} and give its number with --runtime-version, or use a board whose "
        + $"target is {Wording.List([.. KnownBuilds.Keys])}, for which a build is known");

    /// <summary>The assemblies that a runtime has with another checksum than the program's.</summary>
    public static IEnumerable<string> Conflicts(IEnumerable<(string Name, string Checksum)> present) =>
        from need in Checksums.Concat(OptionalChecksums)
        where present.Any(has => has.Name == need.Key && !has.Checksum.Equals(need.Value, StringComparison.OrdinalIgnoreCase))
        select need.Key;

    private static DateTime Day(string name) => DateTime.Parse(Firmware.RuntimeProperty(name), CultureInfo.InvariantCulture);

    private static Dictionary<string, string> Table(string name) => Firmware.RuntimeProperty(name)
        .Split(';', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
        .Select(entry => entry.Split('='))
        .ToDictionary(entry => entry[0], entry => entry[1]);
}
