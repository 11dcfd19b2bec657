namespace ConsensusNode.Cli.Tests.Provisioning;

public sealed class LogsTests
{
    [Fact]
    public async Task A_boards_lines_are_shown_without_the_noise_and_it_is_followed_when_it_comes_back()
    {
        using var folder = new TempFolder();
        using var board = new PseudoTerminal();
        string port = File.CreateSymbolicLink(folder.PathOf("port"), board.Path).FullName;
        using var logs = new RunningProgram(Tool.StartInfo("logs", "--serial", port));
        await logs.WaitForAsync("at 921600 baud");

        board.Send([0x80, 0x00, (byte)'x', 0xF8, (byte)'\n', 0x1B, 0xFE, .. "[1] Wi-Fi 'Caf"u8, 0xC3]);
        board.Send([0xA9, .. "' not found\r\n\r\n[2] Wi-Fi joined\r\n"u8]);
        await logs.WaitForAsync(@"(?m)^\[1\] Wi-Fi 'Café' not found\n\[2\] Wi-Fi joined$");

        using var replugged = new PseudoTerminal();
        board.Dispose();
        await logs.WaitForAsync("has gone");
        File.Delete(port);
        File.CreateSymbolicLink(port, replugged.Path);
        await logs.WaitForAsync("is back");
        replugged.Send("[0] started by power or reset\r\n"u8);
        await logs.WaitForAsync("started by power");

        Assert.Equal(0, await logs.StopAsync());
        Assert.Equal(6, logs.Text.Split('\n', StringSplitOptions.RemoveEmptyEntries).Length);
    }

    [Fact]
    public async Task A_missing_port_and_a_file_that_is_no_port_are_named()
    {
        using var folder = new TempFolder();
        ToolResult missing = await Tool.RunAsync("logs", "--serial", folder.PathOf("none"));
        ToolResult file = await Tool.RunAsync("logs", "--serial", folder.Write("file", "text"));

        Assert.Equal((2, 1), (missing.ExitCode, file.ExitCode));
        Assert.Contains("There is no serial port", missing.Error);
        Assert.Contains("cannot be opened", file.Error);
    }
}
