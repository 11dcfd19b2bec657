using System.Text.RegularExpressions;
using OxyPlot;

namespace ConsensusNode.Simulation.Reports;

/// <summary>The dashboard's style sheet, from which reports and plots take their colours.</summary>
internal static partial class Theme
{
    public const string WhenDark = "@media screen and (prefers-color-scheme: dark)";

    private static readonly string Sheet = HtmlPage.Asset("theme.css");
    private static readonly string LightRules = LightBlock().Match(Sheet).Groups[1].Value;
    private static readonly string DarkRules = DarkBlock().Match(Sheet).Groups[1].Value;
    private static readonly Dictionary<string, OxyColor> Light = Colours(LightRules);
    private static readonly Dictionary<string, OxyColor> Dark = Colours(DarkRules);

    /// <summary>A report has no switch for the theme, so it follows the reader's system.</summary>
    public static string Css => $"{Sheet}\n{WhenDark} {{ :root {{{DarkRules}}} }}\n";

    /// <summary>Each colour that differs in the dark.</summary>
    public static IEnumerable<(OxyColor Light, OxyColor Dark)> Pairs =>
        Light.Where(colour => Dark.ContainsKey(colour.Key)).Select(colour => (colour.Value, Dark[colour.Key]));

    /// <param name="name">As in the style sheet, without its dashes.</param>
    public static OxyColor Colour(string name) => Light[name];

    private static Dictionary<string, OxyColor> Colours(string rules) =>
        Variable().Matches(rules).ToDictionary(match => match.Groups[1].Value, match => OxyColor.Parse(match.Groups[2].Value));

    [GeneratedRegex(@":root \{([^}]*)\}")]
    private static partial Regex LightBlock();

    [GeneratedRegex("""\[data-theme="dark"\] \{([^}]*)\}""")]
    private static partial Regex DarkBlock();

    [GeneratedRegex("--([a-z]+): (#[0-9a-f]{6});")]
    private static partial Regex Variable();
}
