using System.Text.RegularExpressions;
using ConsensusNode.Core.Sensors;
using ConsensusNode.DeviceRunner;
using Mono.Cecil;

namespace ConsensusNode.Core.Tests.Sensors;

/// <summary>Someone holding a board looks up its exact words in the notes.</summary>
public partial class HardwareNotesTests
{
    [Fact]
    public void The_checklist_quotes_lines_that_the_firmware_logs()
    {
        string logged = Particulars().Replace(File.ReadAllText(Repository.PathOf(Vectors.SourceFile)), "_");
        string[] quoted = [.. LogBlock().Matches(Note("first-board.md")).SelectMany(block => block.Groups[1].Value.Split('\n'))];
        Assert.NotEmpty(quoted);
        Assert.All(
            quoted, line => Assert.Contains($"\"  {Particulars().Replace(line, "_")}\"", logged, StringComparison.Ordinal));
    }

    [Fact]
    public void Troubleshooting_explains_every_fault_of_a_boards_sensors()
    {
        Type[] sources =
        [
            typeof(Driver), typeof(I2cDriver), typeof(AdcDriver), typeof(SensirionDriver), typeof(Bmx280Driver),
            typeof(Aht20Driver), typeof(Bh1750Driver), typeof(Ds18b20Driver), typeof(ChannelFilter),
        ];
        using var core = ModuleDefinition.ReadModule(typeof(Driver).Assembly.Location);
        string[] faults =
        [
            .. sources.SelectMany(type => core.GetType(type.FullName).Methods).Where(method => method.HasBody)
                .SelectMany(method => method.Body.Instructions).Select(step => step.Operand).OfType<string>(),
        ];
        string explained = string.Join('\n', FaultCell().Matches(Note("troubleshooting.md")));
        Assert.NotEmpty(faults);
        Assert.All(faults, fault => Assert.Contains(fault, explained, StringComparison.Ordinal));
    }

    private static string Note(string name) =>
        File.ReadAllText(Repository.PathOf($"hardware-notes/{name}")).ReplaceLineEndings("\n");

    [GeneratedRegex(@"```log\n(.*?)\n```", RegexOptions.Singleline)]
    private static partial Regex LogBlock();

    [GeneratedRegex(@"(?m)^\| `.*?` \|")]
    private static partial Regex FaultCell();

    // Addresses and numbers.
    [GeneratedRegex(@"[\w.]+:\d+|\b\d+\b")]
    private static partial Regex Particulars();
}
