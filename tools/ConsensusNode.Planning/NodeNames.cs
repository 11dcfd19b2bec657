using System.Text.RegularExpressions;
using ConsensusNode.Core.Configuration;

namespace ConsensusNode.Planning;

/// <summary>Makes names that can stand in a topic out of any text.</summary>
public static partial class NodeNames
{
    internal const string Rule = "1 to 32 letters, digits, '-' or '_'";

    private const string Accented = "àáâãäåçèéêëìíîïñòóôõöøùúûüýÿÀÁÂÃÄÅÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝ";
    private const string Unaccented = "aaaaaaceeeeiiiinoooooouuuuyyAAAAAACEEEEIIIINOOOOOOUUUUY";

    /// <summary>A distinct, valid name for each title, in order. A title that is already a valid name keeps it.</summary>
    public static IReadOnlyList<string> From(IReadOnlyList<string> columnNames)
    {
        HashSet<string> taken = [];
        string?[] kept = [.. columnNames.Select(title => ConfigRules.IsName(title) && taken.Add(title) ? title : null)];
        Dictionary<string, int> copies = [];
        Dictionary<string, string> abridged = Abridge(columnNames.Select(Plain));
        return [.. columnNames.Select((title, i) =>
            kept[i] ?? Distinct(abridged.GetValueOrDefault(Plain(title)) ?? Clean(title) ?? $"node{i + 1}"))];

        string Distinct(string stem)
        {
            string name = stem;
            while (!taken.Add(name))
            {
                copies[stem] = copies.GetValueOrDefault(stem, 1) + 1;
                string suffix = $"-{copies[stem]}";
                name = Shorten(stem, ConfigRules.MaxNameLength - suffix.Length) + suffix;
            }

            return name;
        }
    }

    /// <summary>The closest valid name, or null where nothing of the text can be kept.</summary>
    internal static string? Clean(string text) => Shorten(Plain(text), ConfigRules.MaxNameLength) is [_, ..] name ? name : null;

    private static string Plain(string text)
    {
        string plain = string.Concat(text.Select(c => Accented.IndexOf(c) is >= 0 and int at ? Unaccented[at] : c));
        return Forbidden().Replace(plain, "_").Trim('_');
    }

    /// <summary>Long names that differ only after the cut lose the words that they share instead, last first.</summary>
    private static Dictionary<string, string> Abridge(IEnumerable<string> names)
    {
        Dictionary<string, string> abridged = [];
        foreach (IGrouping<string, string> alike in names.Distinct()
            .GroupBy(name => Shorten(name, ConfigRules.MaxNameLength)).Where(alike => alike.Count() > 1))
        {
            HashSet<string> shared =
                [.. alike.Select(name => name.Split('_').AsEnumerable()).Aggregate((a, b) => [.. a.Intersect(b)])];
            foreach (string name in alike)
            {
                List<string> words = [.. name.Split('_')];
                int length = name.Length;
                for (int i = words.Count - 1; i >= 0 && length > ConfigRules.MaxNameLength && words.Count > 1; i--)
                {
                    if (shared.Contains(words[i]))
                    {
                        length -= words[i].Length + 1;
                        words.RemoveAt(i);
                    }
                }

                abridged[name] = string.Join('_', words)[Math.Max(0, length - ConfigRules.MaxNameLength)..];
            }
        }

        return abridged;
    }

    private static string Shorten(string name, int length) => name[..Math.Min(name.Length, length)];

    [GeneratedRegex("[^A-Za-z0-9_-]+")]
    private static partial Regex Forbidden();
}
