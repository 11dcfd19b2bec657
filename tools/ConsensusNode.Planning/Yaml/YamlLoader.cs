using System.Text.RegularExpressions;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace ConsensusNode.Planning.Yaml;

/// <summary>
/// Builds values from the parser's events. Unlike the library's own model it stops as soon as a document is too large, merges
/// <c>&lt;&lt;</c> keys, and refuses passwords before any other message could repeat one.
/// </summary>
internal sealed partial class YamlLoader
{
    private const int MaxDepth = 16;
    private const int MaxMergedKeys = 64;
    private const int MaxMergedGroups = 100;

    // Fifty for each node of the largest mesh.
    private const int MaxMergedKeysInAll = 1_000_000;
    private const string KeepSecretsOut =
        "Remove it, and set CONSENSUS_MQTT_USER and CONSENSUS_MQTT_PASSWORD, or use a secrets file (see docs/hosted-nodes.md).";

    private readonly Parser _parser;
    private readonly int _maxEntries;
    private readonly Dictionary<AnchorName, YamlValue> _anchors = [];
    private int _mergedKeys;

    private YamlLoader(string text, int maxEntries) => (_parser, _maxEntries) = (new Parser(new StringReader(text)), maxEntries);

    private int Line => (int)(_parser.Current?.Start.Line ?? 1);

    /// <param name="maxEntries">The most keys that one mapping may have.</param>
    /// <param name="advice">What to do when this is no such file at all.</param>
    public static YamlValue Load(string text, int maxEntries, string advice)
    {
        if (text.Contains('\0'))
        {
            throw new MistakeException(1, "this is not a text file", advice);
        }

        var loader = new YamlLoader(text, maxEntries);
        try
        {
            return loader.ReadDocument(advice);
        }
        catch (YamlException error)
        {
            throw SyntaxMistakes.Explain(text, (int)error.Start.Line, (int)error.End.Line, error.Message);
        }
        catch (InvalidOperationException)
        {
            // The library's scanner fails in this way on some unclosed brackets.
            throw SyntaxMistakes.Explain(text, loader.Line, loader.Line, "something is left open");
        }
    }

    private YamlValue ReadDocument(string advice)
    {
        _parser.Consume<StreamStart>();
        if (!_parser.TryConsume<DocumentStart>(out _))
        {
            throw new MistakeException(1, "the file is empty", advice);
        }

        YamlValue root = Read(depth: 0);
        _parser.Consume<DocumentEnd>();
        while (_parser.TryConsume<DocumentStart>(out _))
        {
            if (Read(depth: 0) is not YamlScalar { Text: "" } and var second)
            {
                throw second.Mistake("a second document starts here", "Keep one mesh in a file, and remove the '---' above.");
            }

            _parser.Consume<DocumentEnd>();
        }

        return root;
    }

    private YamlValue Read(int depth)
    {
        if (_parser.TryConsume<AnchorAlias>(out AnchorAlias? alias))
        {
            return _anchors.GetValueOrDefault(alias.Value)
                ?? throw new MistakeException(
                    (int)alias.Start.Line, "this alias has no anchor above it", "Put text that starts with * in quotes.");
        }

        NodeEvent start = _parser.Consume<NodeEvent>();
        int line = (int)start.Start.Line;
        YamlValue value = start switch
        {
            _ when !start.Tag.IsEmpty && start.Tag.IsLocal =>
                throw new MistakeException(
                    line, "tags such as !secret and !include are not supported", "Write the value itself."),
            Scalar scalar => ReadScalar(line, scalar),
            _ when depth == MaxDepth =>
                throw new MistakeException(line, "this is nested too deeply", "Check the brackets and the indentation."),
            SequenceStart => ReadList(line, depth + 1),
            _ => ReadMap(line, depth + 1),
        };
        if (!start.Anchor.IsEmpty)
        {
            _anchors[start.Anchor] = value;
        }

        return value;
    }

    private static YamlScalar ReadScalar(int line, Scalar scalar)
    {
        var value = new YamlScalar(line, scalar is { Style: ScalarStyle.Plain, Value: "~" } ? "" : scalar.Value.Trim());
        return value.Text switch
        {
            var text when UrlWithCredentials().IsMatch(text) =>
                throw value.Mistake("a URL must not hold a user name or password", KeepSecretsOut),
            var text when text.Contains(YamlText.Unknown) =>
                throw value.Mistake("this line has a character in an unknown encoding", "Save the file as UTF-8."),
            ['“' or '”' or '„' or '‘' or '’', ..] =>
                throw value.Mistake("this line has curly quotes", "Use straight ones, \" or '."),
            _ => value,
        };
    }

    private YamlList ReadList(int line, int depth)
    {
        var items = new List<YamlValue>();
        while (!_parser.TryConsume<SequenceEnd>(out _))
        {
            items.Add(Read(depth));
        }

        return new YamlList(line, items);
    }

    private YamlMap ReadMap(int line, int depth)
    {
        var map = new YamlMap(line, []);
        while (!_parser.TryConsume<MappingEnd>(out _))
        {
            YamlScalar key = ReadKey(map, depth);
            map.Entries.Add(key.Text, (key, Read(depth)));
        }

        if (map.Entries.Remove("<<", out var merge))
        {
            Merge(map, merge.Key, (merge.Value as YamlList)?.Items ?? [merge.Value]);
        }

        return map;
    }

    private void Merge(YamlMap map, YamlScalar key, IReadOnlyList<YamlValue> sources)
    {
        if (sources.Count > MaxMergedGroups)
        {
            throw key.Mistake(
                $"'<<' merges at most {MaxMergedGroups} groups of settings, not {sources.Count}", "Combine some of them.");
        }

        foreach (YamlValue source in sources)
        {
            if (source is not YamlMap { Entries.Count: <= MaxMergedKeys } settings)
            {
                throw key.Mistake("'<<' merges a group of settings", "Write <<: *name, after marking the group with &name.");
            }

            _mergedKeys += settings.Entries.Count;
            if (_mergedKeys > MaxMergedKeysInAll)
            {
                throw key.Mistake(
                    $"a file may merge {MaxMergedKeysInAll} settings in all", "Put what the nodes share on their channels.");
            }

            map.Adopt(settings);
        }
    }

    private YamlScalar ReadKey(YamlMap map, int depth) => Read(depth) switch
    {
        YamlScalar key when PasswordKey().IsMatch(key.Text) =>
            throw key.Mistake("a mesh file must not hold a password", KeepSecretsOut),
        YamlScalar key when map.Key(key.Text) is { } first =>
            throw key.Mistake($"{key.Quoted} is already given on line {first.Line}", "Rename or remove one of the two."),
        YamlScalar key when map.Entries.Count == _maxEntries =>
            throw key.Mistake($"a mesh has at most {_maxEntries} nodes", "Split it into several meshes."),
        YamlScalar key when key.Text.Contains('{') =>
            throw key.Mistake("': ' is missing before this bracket", "Write name: {key: value}."),
        YamlScalar key => key,
        var other => throw other.Mistake("a name is missing before this bracket", "Write name: {key: value}."),
    };

    [GeneratedRegex("^[a-z]+://.*@", RegexOptions.IgnoreCase | RegexOptions.Singleline)]
    private static partial Regex UrlWithCredentials();

    [GeneratedRegex(@"passw(or)?d|^(pass|pwd|psk|secret|token)([:=\s]|$)", RegexOptions.IgnoreCase)]
    private static partial Regex PasswordKey();
}
