using System.Collections.Frozen;
using System.Text;
using System.Text.RegularExpressions;

namespace ConsensusNode.Recordings.Layout;

/// <summary>What is the same in every spelling of a name: in any case and spacing, with its accents joined or apart.</summary>
internal static partial class Spelling
{
    // Unicode's arithmetic for a Korean syllable: a first consonant, a vowel, and a last consonant or none.
    private const int FirstSyllable = 0xAC00, LastSyllable = 0xD7A3, Vowels = 21, Endings = 28;
    private const int FirstConsonant = 0x1100, FirstVowel = 0x1161, NoEnding = 0x11A7;

    // The tool runs without ICU, and so without string.Normalize. Each mark, the capitals that have it, and those without.
    private static readonly (char Mark, string Joined, string Bare)[] Accents =
    [
        ('\u0300', "ÀÈÌÒÙЀЍẦẰỀỒỜỪỲ", "AEIOUЕИÂĂÊÔƠƯY"),
        ('\u0301', "ÁÉÍÓÚÝĆĹŃŔŚŹΆΈΉΊΌΎΏЃЌẤẮẾỐỚỨ", "AEIOUYCLNRSZΑΕΗΙΟΥΩГКÂĂÊÔƠƯ"),
        ('\u0302', "ÂÊÎÔÛĈĜĤĴŜŴŶẬỆỘ", "AEIOUCGHJSWYẠẸỌ"),
        ('\u0303', "ÃÑÕĨŨẪẴẼỄỖỠỮỸ", "ANOIUÂĂEÊÔƠƯY"),
        ('\u0304', "ĀĒĪŌŪ", "AEIOU"),
        ('\u0306', "ĂĔĞĬŎŬЎЙẶ", "AEGIOUУИẠ"),
        ('\u0307', "ĊĖĠİŻ", "CEGIZ"),
        ('\u0308', "ÄËÏÖÜŸΪΫЁЇ", "AEIOUYΙΥЕІ"),
        ('\u0309', "ẢẨẲẺỂỈỎỔỞỦỬỶ", "AÂĂEÊIOÔƠUƯY"),
        ('\u030A', "ÅŮ", "AU"),
        ('\u030B', "ŐŰ", "OU"),
        ('\u030C', "ČĎĚĽŇŘŠŤŽ", "CDELNRSTZ"),
        ('\u031B', "ƠƯ", "OU"),
        ('\u0323', "ẠẸỊỌỢỤỰỴ", "AEIOƠUƯY"),
        ('\u0326', "ȘȚ", "ST"),
        ('\u0327', "ÇĢĶĻŅŖŞŢ", "CGKLNRST"),
        ('\u0328', "ĄĘĮŲ", "AEIU"),
        ('\u3099', "がぎぐげござじずぜぞだぢづでどばびぶべぼゔゞガギグゲゴザジズゼゾダヂヅデドバビブベボヴ",
            "かきくけこさしすせそたちつてとはひふへほうゝカキクケコサシスセソタチツテトハヒフヘホウ"),
        ('\u309A', "ぱぴぷぺぽパピプペポ", "はひふへほハヒフヘホ"),
    ];

    private static readonly FrozenDictionary<char, (char Bare, char Mark)> Parts = Accents
        .SelectMany(accent => accent.Joined.Zip(accent.Bare, (joined, bare) => (joined, bare, accent.Mark)))
        .ToFrozenDictionary(letter => letter.joined, letter => (letter.bare, letter.Mark));

    public static string Key(string name)
    {
        var key = new StringBuilder();
        foreach (char letter in Unseen().Replace(name, ""))
        {
            Append(key, char.ToUpperInvariant(letter));
        }

        return key.ToString();
    }

    private static void Append(StringBuilder key, char letter)
    {
        if (Parts.TryGetValue(letter, out (char Bare, char Mark) parts))
        {
            Append(key, parts.Bare);
            key.Append(parts.Mark);
        }
        else if ((int)letter is >= FirstSyllable and <= LastSyllable)
        {
            (int opening, int ending) = Math.DivRem(letter - FirstSyllable, Endings);
            key.Append((char)(FirstConsonant + (opening / Vowels))).Append((char)(FirstVowel + (opening % Vowels)))
                .Append((char)(NoEnding + ending), ending > 0 ? 1 : 0);
        }
        else
        {
            key.Append(letter);
        }
    }

    // A terminal's colour codes, spaces and what stands for them between two words, and characters that print nothing.
    [GeneratedRegex(@"\e\[[0-9;]*m|[\s\p{Cc}\p{Cf}]|(?<=[\p{L}\p{M}])[_-](?=\p{L})")]
    private static partial Regex Unseen();
}
