using System.Collections.Frozen;
using System.Text.RegularExpressions;

namespace ConsensusNode.Recordings.Cells;

/// <summary>AM and PM as Windows writes them in other languages, before or after the time.</summary>
internal static partial class DayHalves
{
    // Without their dots and spaces, in pairs: before noon, then after.
    private const string Pairs = "am pm  dop odp  vorm nachm  fm em  ap ip  de du  öö ös  sa ch  πμ μμ  дп пп  ص م  "
        + "上午 下午  午前 午後  오전 오후";

    private static readonly FrozenDictionary<string, string> English = Pairs
        .Split(' ', StringSplitOptions.RemoveEmptyEntries).Index()
        .ToFrozenDictionary(word => word.Item, word => word.Index % 2 == 0 ? "AM" : "PM", StringComparer.OrdinalIgnoreCase);

    /// <summary>The text with AM or PM after its time. Any other word is left, for the caller to refuse.</summary>
    public static string InEnglish(string text)
    {
        if (!text.Any(c => char.IsLetter(c) && c is not ('T' or 'Z')) || WordByClock().Match(text) is not { Success: true } found)
        {
            return text;
        }

        string word = string.Concat(found.Groups["word"].Value.Where(char.IsLetter));
        return English.TryGetValue(word, out string? half) ? $"{text[..found.Index]}{found.Groups["clock"]} {half}" : text;
    }

    [GeneratedRegex(@"((?<clock>[0-9]+:[0-9:.,]+) ?(?<word>\p{L}[\p{L}. ]*)|(?<word>\p{L}+\.?) ?(?<clock>[0-9]+:[0-9:.,]+))$",
        RegexOptions.ExplicitCapture)]
    private static partial Regex WordByClock();
}
