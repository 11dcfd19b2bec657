using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Parsing;
using System.Text.RegularExpressions;
using ConsensusNode.Planning.Format;

namespace ConsensusNode.Cli;

/// <summary>What is wrong with a command line, in plain words.</summary>
internal static partial class ParseErrors
{
    public static IReadOnlyList<string> Of(ParseResult parsed) =>
        parsed.Action is HelpAction ? []
        : UnknownOption(parsed) is { } unknown ? [unknown]
        : [.. parsed.Errors.Select(error => Plain(error.Message))];

    // The parser takes an option that it does not know for a file or a name, and then complains of whatever follows it.
    private static string? UnknownOption(ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        HashSet<Token> values = new(
            parsed.CommandResult.Children.OfType<OptionResult>().SelectMany(option => option.Tokens),
            ReferenceEqualityComparer.Instance);
        Token? stranger = parsed.Tokens
            .TakeWhile(token => token.Type != TokenType.DoubleDash)
            .FirstOrDefault(token => token.Type == TokenType.Argument && !values.Contains(token) && Flag().IsMatch(token.Value));
        if (stranger is null)
        {
            return null;
        }

        string name = Flag().Match(stranger.Value).Value;
        string? suggestion =
            Spelling.Suggest(name, command.Options.Where(option => !option.Hidden).Select(option => option.Name));
        return $"{command.Name} has no option {name}. {suggestion}".TrimEnd();
    }

    // The parser's complaint about a number names a .NET type.
    private static string Plain(string message) => BadNumber().Replace(message, match =>
        $"{match.Groups["option"]} '{match.Groups["text"]}' is not "
        + (match.Groups["type"].Value == "Double" ? "a number, such as 2 or 0.5." : "a whole number in range."));

    [GeneratedRegex("^--?[A-Za-z][^=:]*")]
    private static partial Regex Flag();

    [GeneratedRegex(@"^Cannot parse argument '(?<text>.*)' for option '(?<option>.+)' "
        + @"as expected type '.*System\.(?<type>Double|Int32|Int64)\]?'\.$")]
    private static partial Regex BadNumber();
}
