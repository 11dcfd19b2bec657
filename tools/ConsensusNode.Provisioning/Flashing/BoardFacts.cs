using System.Text.RegularExpressions;

namespace ConsensusNode.Provisioning.Flashing;

/// <summary>What nanoff has said about a board so far. Each is null until it has been said.</summary>
/// <param name="Chip">Espressif's name for it, such as ESP32-C3.</param>
/// <param name="Target">The runtime that nanoff would choose for it.</param>
internal sealed partial record BoardFacts(string? Chip = null, string? Target = null, string? MacAddress = null)
{
    /// <summary>
    /// nanoff looks for a classic ESP32's PSRAM only when told to, and these are its choices without. It must not be told to on
    /// other chips, for which it lacks the test program.
    /// </summary>
    public bool MayHidePsram => Target is "ESP32_REV0" or "ESP32_REV3";

    /// <summary>These facts, with those in the output of another run.</summary>
    public BoardFacts With(string output) => new(
        Chip ?? Find(ChipName(), output)?.Replace('_', '-'),
        Find(TargetName(), output) ?? Target,
        MacAddress ?? Find(Mac(), output));

    private static string? Find(Regex pattern, string output) =>
        pattern.Match(output) is { Success: true } found ? found.Groups[1].Value : null;

    // From the bootloader, or from the banner of a runtime that is running.
    [GeneratedRegex(@"(?:Connected to:\s+|nanoCLR running @ )(ESP32(?:[-_][A-Z]\d+)?)\s")]
    private static partial Regex ChipName();

    [GeneratedRegex(@"Target '([\w.]+)' best matches")]
    private static partial Regex TargetName();

    [GeneratedRegex(@"(?m)^MAC ([0-9A-F:]+)")]
    private static partial Regex Mac();
}
