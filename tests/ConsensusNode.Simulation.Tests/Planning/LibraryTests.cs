using System.Diagnostics;
using System.Globalization;
using System.Xml.Linq;

namespace ConsensusNode.Simulation.Tests.Planning;

public class LibraryTests
{
    [Fact]
    public async Task The_example_shows_that_a_wider_tolerance_errs_more_and_sends_less()
    {
        string program = Repository.PathOf($"examples/library/bin/{Repository.Configuration}/net10.0/LibraryExample.dll");
        ProcessStartInfo start = Tool.StartInfo();
        start.ArgumentList[0] = program;

        ToolResult result = await Tool.RunAsync(start);

        Assert.Equal((0, ""), (result.ExitCode, result.Error));
        double[][] rows = [.. result.Output.Trim().Split('\n').Skip(1)
            .Select(row => row.Split(',').Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray())];
        Assert.Equal(3, rows.Length);
        Assert.True(rows[0][1] < rows[2][1] && rows[0][2] > rows[2][2], result.Output);
    }

    [Fact]
    public void The_docs_show_the_example_as_it_is() => Assert.Contains(
        File.ReadAllText(Repository.PathOf("examples/library/Program.cs")),
        File.ReadAllText(Repository.PathOf("docs/simulation.md")),
        StringComparison.Ordinal);

    [Fact]
    public void The_package_depends_on_whatever_the_libraries_in_it_do()
    {
        IEnumerable<string> needed =
            from library in (string[])["Common", "Planning", "Recordings", "Simulation"]
            from reference in Elements($"ConsensusNode.{library}/ConsensusNode.{library}.csproj", "PackageReference")
            where reference.Attribute("PrivateAssets") is null
            select reference.Attribute("Include")!.Value;
        IEnumerable<string> declared = Elements("ConsensusNode.Simulation/ConsensusNode.Simulation.nuspec", "dependency")
            .Select(dependency => dependency.Attribute("id")!.Value);
        Assert.Equal(needed.Distinct().Order(), declared.Order());

        static IEnumerable<XElement> Elements(string file, string name) =>
            XDocument.Load(Repository.PathOf($"tools/{file}")).Descendants().Where(element => element.Name.LocalName == name);
    }
}
