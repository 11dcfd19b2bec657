using System.Globalization;
using System.Text.Json.Nodes;
using ConsensusNode.Common;
using ConsensusNode.Common.Plans;
using ConsensusNode.Core.Configuration;
using ConsensusNode.Planning.Yaml;

namespace ConsensusNode.Planning.Format;

internal sealed class TextShape : Shape
{
    public override string Expectation => "one line of text";

    public override void Check(YamlValue value, string key, string example)
    {
        if (value is not YamlScalar { Text.Length: > 0 } scalar || scalar.Text.Any(char.IsControl))
        {
            throw Misfit(value, key, example);
        }
    }

    public override JsonObject ToSchema() => new() { ["type"] = new JsonArray("string", "number"), ["minLength"] = 1 };
}

internal sealed class FlagShape : Shape
{
    public override string Expectation => "true or false";

    public override void Check(YamlValue value, string key, string example)
    {
        if (value is not YamlScalar { Flag: not null })
        {
            throw Misfit(value, key, example);
        }
    }

    public override JsonObject ToSchema() => new() { ["type"] = "boolean" };
}

internal sealed class NameShape : Shape
{
    public override string Expectation => NodeNames.Rule;

    public override void Check(YamlValue value, string key, string example)
    {
        string text = (value as YamlScalar)?.Text ?? "";
        if (!ConfigRules.IsName(text))
        {
            bool quotable = value is YamlScalar scalar && scalar.Quoted.Length == text.Length + 2;
            throw Misfit(value, key, example, quotable && NodeNames.Clean(text) is { } name ? $"Try '{name}'." : null);
        }
    }

    public override JsonObject ToSchema() => new()
    {
        ["type"] = new JsonArray("string", "integer"),
        ["pattern"] = $"^[A-Za-z0-9_-]{{1,{ConfigRules.MaxNameLength}}}$",
    };
}

internal sealed class UrlShape : Shape
{
    public override string Expectation => "a URL";

    public override void Check(YamlValue value, string key, string example)
    {
        if (!BrokerUrl.TryParse((value as YamlScalar)?.Text ?? "", out _, out string? problem))
        {
            throw value.Mistake(problem, $"For example: {example}");
        }
    }

    public override JsonObject ToSchema() => new() { ["type"] = "string", ["pattern"] = "^mqtts?://[^@/?#]+/?$" };
}

internal sealed class NumberShape(double minimum, double maximum, bool whole = false) : Shape
{
    public override string Expectation =>
        string.Create(
            CultureInfo.InvariantCulture, $"a {(whole ? "whole " : "")}number from {minimum:0.######} to {maximum:0.######}");

    public override void Check(YamlValue value, string key, string example)
    {
        var scalar = value as YamlScalar;
        if (scalar?.Number is not { } number || number < minimum || number > maximum || (whole && !double.IsInteger(number)))
        {
            bool hasComma = scalar is not null && scalar.Text.Contains(',');
            throw Misfit(value, key, example, hasComma ? "Write a decimal point, and no commas." : null);
        }
    }

    public override JsonObject ToSchema() =>
        new() { ["type"] = whole ? "integer" : "number", ["minimum"] = (decimal)minimum, ["maximum"] = (decimal)maximum };
}

internal sealed class DurationShape(int minimumMs, int maximumMs) : Shape
{
    private readonly TimeSpan _minimum = TimeSpan.FromMilliseconds(minimumMs);
    private readonly TimeSpan _maximum = TimeSpan.FromMilliseconds(maximumMs);

    public override string Expectation => $"a duration from {Durations.Format(_minimum)} to {Durations.Format(_maximum)}";

    public override void Check(YamlValue value, string key, string example)
    {
        TimeSpan? duration = (value as YamlScalar)?.Duration;
        if (duration is null || duration < _minimum || duration > _maximum)
        {
            throw Misfit(value, key, example, duration is null ? $"Please {Durations.Hint}." : null);
        }
    }

    public override JsonObject ToSchema() => new()
    {
        ["type"] = new JsonArray("string", "integer"),
        ["pattern"] = @"^(0|[0-9]*\.?[0-9]+ ?(ms|s|m|h|d))$",
        ["minimum"] = 0,
        ["maximum"] = 0,
    };
}

/// <summary>The name of one of an enum's members, in lower case.</summary>
internal sealed class ChoiceShape<T> : Shape
    where T : struct, Enum
{
    private readonly string[] _choices = [.. Enum.GetNames<T>().Select(name => name.ToLowerInvariant())];

    public override string Expectation => $"one of {string.Join(", ", _choices)}";

    public override void Check(YamlValue value, string key, string example)
    {
        string text = (value as YamlScalar)?.Text ?? "";
        if (!_choices.Contains(text, StringComparer.OrdinalIgnoreCase))
        {
            throw Misfit(value, key, example, Spelling.Suggest(text, _choices));
        }
    }

    public override JsonObject ToSchema() => new() { ["enum"] = new JsonArray([.. _choices.Select(choice => (JsonNode)choice)]) };
}
