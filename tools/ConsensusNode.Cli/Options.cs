using System.CommandLine;
using System.CommandLine.Parsing;
using ConsensusNode.Common;

namespace ConsensusNode.Cli;

/// <summary>Options and arguments that mean the same in every command.</summary>
internal static class Options
{
    public static Argument<string> Mesh() => new("MESH") { Description = "The mesh file." };

    /// <summary>The mesh file that a command line names, if any.</summary>
    public static string? MeshFile(ParseResult parsed) => parsed.CommandResult.Children.OfType<ArgumentResult>()
        .FirstOrDefault(result => result.Argument.Name == Mesh().Name)?.Tokens is [var only] ? only.Value : null;

    public static Option<bool> Json() => new("--json") { Description = "Print one JSON document." };

    public static Option<T> Value<T>(string name, string helpName, string description) =>
        new(name) { Description = description, HelpName = helpName };

    public static Option<TimeSpan?> Duration(string name, string description) => new(name)
    {
        Description = description,
        HelpName = "D",
        CustomParser = result =>
        {
            string text = result.Tokens[0].Value;
            if (Durations.TryParse(text, out TimeSpan duration))
            {
                return duration;
            }

            result.AddError($"{name} '{text}' is not a duration: {Durations.Hint}.");
            return null;
        },
    };
}
