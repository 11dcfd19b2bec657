using System.IO.Enumeration;
using System.Text.RegularExpressions;

namespace ConsensusNode.Recordings.Layout;

internal static partial class Names
{
    /// <summary>The index of a name: as spelled, or else ignoring case, spaces and punctuation.</summary>
    public static int? Find(IReadOnlyList<string> names, string wanted)
    {
        int? First(Func<string, bool> matches) =>
            names.Index().Where(name => matches(name.Item)).Select(name => (int?)name.Index).FirstOrDefault();

        (string spelling, string key) = (Spelling.Key(wanted), new Title(wanted).Key);
        return First(name => name == wanted) ?? First(name => Spelling.Key(name) == spelling)
            ?? (key.Length == 0 ? null : First(name => new Title(name).Key == key));
    }

    /// <summary>The indices of the names that the user means. A * stands for any text.</summary>
    public static int[] FindAll(IReadOnlyList<string> names, string wanted) => wanted.Contains('*') && !names.Contains(wanted)
        ? [.. Enumerable.Range(0, names.Count).Where(index => FileSystemName.MatchesSimpleExpression(wanted, names[index]))]
        : Find(names, wanted) is int only ? [only] : [];

    /// <summary>These names as --columns takes them at a shell. It needs no punctuation, and a comma would split one.</summary>
    public static string Flag(IEnumerable<string> names)
    {
        string list = string.Join(',', names.Select(name => string.Concat(name.Where(c => !",\"$`\\".Contains(c)))));
        return list.All(c => char.IsLetterOrDigit(c) || "_.,-".Contains(c)) ? list : $"\"{list}\"";
    }

    /// <summary>Sorts as people do, with mote2 before mote10.</summary>
    public static IEnumerable<T> Sorted<T>(IEnumerable<T> items, Func<T, string> name) =>
        items.OrderBy(item => Digits().Replace(name(item), run => run.Value.PadLeft(20, '0')), StringComparer.OrdinalIgnoreCase)
            .ThenBy(name, StringComparer.Ordinal);

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();
}
