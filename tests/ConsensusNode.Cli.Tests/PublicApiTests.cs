using System.Reflection;

namespace ConsensusNode.Cli.Tests;

/// <summary>The build guards what was released against change, but would let a released interface grow.</summary>
public class PublicApiTests
{
    [Fact]
    public void No_released_interface_has_gained_a_member()
    {
        string[] lists = [.. Directory.GetDirectories(Repository.PathOf("tools"))
            .Append(Repository.PathOf("shared/ConsensusNode.Core"))
            .Where(folder => File.Exists(Path.Combine(folder, "PublicAPI.Shipped.txt")))];
        (string Name, string[] Additions)[] interfaces =
        [
            .. from folder in lists
               let released = File.ReadAllLines(Path.Combine(folder, "PublicAPI.Shipped.txt"))
               let additions = File.ReadAllLines(Path.Combine(folder, "PublicAPI.Unshipped.txt"))
               from type in Assembly.Load(Path.GetFileName(folder)).GetExportedTypes()
               where type.IsInterface && released.Contains(type.FullName)
               select (type.FullName, additions),
        ];

        Assert.Contains(interfaces, entry => entry.Name.EndsWith(".IBoard", StringComparison.Ordinal));
        Assert.All(interfaces, entry => Assert.DoesNotContain(entry.Additions, line => line.Contains(entry.Name + ".")));
    }
}
