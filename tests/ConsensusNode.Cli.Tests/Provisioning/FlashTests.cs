using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using ConsensusNode.Common;
using ConsensusNode.Core.Network;
using ConsensusNode.Hosting;
using ConsensusNode.Provisioning.Flashing;
using static ConsensusNode.Cli.Tests.Provisioning.Site;

namespace ConsensusNode.Cli.Tests.Provisioning;

public sealed class FlashTests
{
    // Only ever written into a board's settings; nothing connects to it.
    internal const string BoardsBroker = "mqtt://broker.test:1883";

    private static readonly WifiNetwork Wifi = new("Café \"5\"", "wifi-secret");

    [Fact]
    public async Task A_board_gets_the_steps_of_the_dry_run_and_is_waited_for_on_the_broker()
    {
        using Mosquitto broker = await Mosquitto.StartAsync();
        using var site = new Site(broker.Url);
        site.Write([Steady("a", 20)], "direct: true");
        new Secrets { Operator = new("me", "mqtt-secret"), Wifi = Wifi }.Save(Secrets.PathFor(site.MeshFile));
        var nanoff = new FakeNanoff(site.Folder);
        FlashOptions board = Board(site);
        string[] options = ["a", "--serial", board.SerialPort, "--image", board.Image!, "--broker", BoardsBroker, "--led", "8"];

        string described = (await site.RunAsync(0, "flash", [.. options, "--dry-run"])).Output;
        Assert.Null(site.Secrets.DirectKey);
        using var flash = new RunningProgram(StartInfo(site, options));
        await flash.WaitForAsync("Waiting for a on the broker");
        await using HostedMesh booted = site.Host();
        Assert.Equal(0, await flash.WaitForExitAsync());

        string[] steps =
        [
            "--platform esp32 --identifyfirmware",
            "--update --target ESP32_C3 --fwversion 1.17.0.257 --masserase --verbosity minimal",
            "--nanodevice --devicedetails",
            "--networkdeployment network.json",
            "--filedeployment files.json",
            $"--nanodevice --deploy --image {board.Image}",
        ];
        string[] expected = [.. steps.Select(step => $"{step} --serialport {board.SerialPort} --suppressnanoffversioncheck")];
        Assert.Equal(expected, nanoff.Calls.Select(WithoutScratchFolder));
        Assert.Equal(
            expected,
            Regex.Matches(described, "(?m)^ +nanoff (?!.*--checkpsram)(.*)$").Select(line => WithoutScratchFolder(
                line.Groups[1].Value.Replace("<target>", "ESP32_C3").Replace("<fitting-build>", "1.17.0.257"))));
        Assert.DoesNotMatch("[0-9a-fA-F]{64}", described + flash.Text);
        Assert.DoesNotContain("-secret", described + flash.Text);

        JsonNode wireless = JsonNode.Parse(nanoff.Received("network.json"))!["WirelessClient"]!;
        Assert.Equal((Wifi.Name, Wifi.Password), ((string?)wireless["Ssid"], (string?)wireless["Password"]));
        JsonNode copy = JsonNode.Parse(nanoff.Received("files.json"))!["Files"]![0]!;
        Assert.Equal(@"I:\settings.json", (string?)copy["DestinationFilePath"]);
        Assert.False(File.Exists((string?)copy["SourceFilePath"]), "The file with the password was left behind.");
        NetworkSettings settings = SettingsCodec.Read(nanoff.Received("settings.json"), out _);
        Assert.Equal(
            ("m", "a", "mqtt-secret", "broker.test", 8),
            (settings.Mesh, settings.Node, settings.Password, settings.Brokers[0].Host, settings.LedPin));
        Assert.Equal("ESP32-C3", settings.Chip);
        Assert.Equal(Assert.IsType<byte[]>(site.Secrets.DirectKey), settings.DirectKey);

        static string WithoutScratchFolder(string call) => Regex.Replace(call, @"\S*consensus-flash-\w+.", "");
    }

    [Theory]
    [InlineData("--filedeployment", "echo 'Error deploying content file'", "was not copied")]
    [InlineData("--filedeployment", "echo 'Exception deploying content file'", "was not copied")]
    [InlineData("--deploy", "echo 'No operation was performed with the options supplied.'", "did nothing")]
    [InlineData("--devicedetails", "echo '  mscorlib v100.5.0.17, checksum 0x004CF1CE'", "--runtime-version")]
    [InlineData("--devicedetails", "echo 'nanoFramework.Device.OneWire v1.0, checksum 0x00000001'", "Device.OneWire")]
    [InlineData("--identifyfirmware", "exit $((4000 % 256))", "BOOT button")]
    [InlineData("--update", "exit $((4000 % 256))", "BOOT button")]
    [InlineData("--update", "exit $((6000 % 256))", "dialout")]
    [InlineData("--networkdeployment", "cat \"$2\"; exit 3", "status 3")]
    public async Task A_failure_stops_the_run_and_is_put_into_words_whatever_the_exit_status(
        string flag, string mishap, string words)
    {
        using var site = new Site(BoardsBroker, Steady("a", 20));
        var nanoff = new FakeNanoff(site.Folder, flag, mishap);

        var failure = await Assert.ThrowsAsync<JobFailedException>(() => FlashAsync(site, Board(site), nanoff));

        Assert.Contains(words, failure.Message);
        Assert.DoesNotContain(Wifi.Password!, failure.Message);
        Assert.Contains(flag, nanoff.Calls[^1]);
    }

    [Fact]
    public async Task What_an_earlier_board_left_on_the_broker_is_not_taken_for_the_new_one()
    {
        using Mosquitto broker = await Mosquitto.StartAsync();
        using var site = new Site(broker.Url, Steady("a", 20));
        await using HostedMesh earlier = site.Host();
        await Wait.UntilAsync(() => earlier["a"].Broker is not null, "the earlier board to connect");
        await site.RetainedAsync();
        FlashOptions board = Board(site) with { BrokerUrls = [new Uri(BoardsBroker)], Wait = TimeSpan.FromMilliseconds(200) };

        var failure = await Assert.ThrowsAsync<JobFailedException>(() => FlashAsync(site, board, new FakeNanoff(site.Folder)));

        Assert.Contains("did not appear on the broker", failure.Message);
    }

    [Fact]
    public async Task Every_obstacle_is_named_at_once()
    {
        using var site = new Site("mqtts://127.0.0.1", "a: {file: reading.txt}");

        var failure =
            await Assert.ThrowsAsync<JobFailedException>(() => FlashAsync(site, new FlashOptions("no-such-port"), null));

        string[] causes =
            ["dotnet tool install --global nanoff", "no serial port no-such-port", "loopback", "'ca'", "consensus node"];
        Assert.All(causes, cause => Assert.Contains(cause, failure.Message));
    }

    [Fact]
    public async Task A_file_that_is_no_image_is_refused_before_the_board_is_erased()
    {
        using var site = new Site(BoardsBroker, Steady("a", 20));
        var nanoff = new FakeNanoff(site.Folder);

        await Assert.ThrowsAsync<BadInputException>(() => FlashAsync(site, Board(site) with { Image = site.MeshFile }, nanoff));

        Assert.Empty(nanoff.Calls);
    }

    [Fact]
    public void The_tool_carries_every_file_that_the_firmwares_build_names()
    {
        using var folder = new TempFolder();

        Firmware.Extract(folder.Root);

        string[] named = [..
            from project in Directory.EnumerateFiles(folder.Root, "*.csproj", SearchOption.AllDirectories)
            from match in Regex.Matches(File.ReadAllText(project), @"""(\.\./[^""*]+)""")
            select Path.Combine(Path.GetDirectoryName(project)!, match.Groups[1].Value)];
        Assert.Contains(named, path => path.EndsWith("NanoImage.targets", StringComparison.Ordinal));
        Assert.All(named, path => Assert.True(File.Exists(path), path));
        Assert.True(File.Exists(folder.PathOf("shared/ConsensusNode.Core/Numbers/Fixed.cs")));
    }

    [Fact]
    public async Task A_board_that_keeps_its_runtime_has_its_chip_recorded_and_is_warned_of_a_sensor_that_it_cannot_read()
    {
        using var site = new Site(BoardsBroker, "a: {sensor: ds18b20}");
        var nanoff = new FakeNanoff(site.Folder);
        nanoff.PlugIn("ESP32-C6", "ESP32_C6_THREAD");

        string progress = await FlashAsync(site, Board(site) with { KeepRuntime = true }, nanoff);

        Assert.Matches(@"(?s)^\[1/4\].*has no OneWire.*\[4/4\]", progress);
        Assert.Equal("ESP32-C6", SettingsCodec.Read(nanoff.Received("settings.json"), out _).Chip);
    }

    [Fact]
    public async Task A_box_is_flashed_board_by_board_and_one_that_was_left_plugged_in_is_noticed()
    {
        using var site = new Site(BoardsBroker, Steady("a", 20), "pi: {file: x.txt}", Steady("b", 20), Steady("c", 20));
        new Secrets { Wifi = Wifi }.Save(Secrets.PathFor(site.MeshFile));
        var nanoff = new FakeNanoff(site.Folder);
        FlashOptions board = Board(site);
        using Process flash =
            Process.Start(StartInfo(site, "--all", "--serial", board.SerialPort, "--image", board.Image!, "--wait", "0"))!;
        async Task AnswerAsync(string prompt, string answer, Action? first = null)
        {
            string? line;
            do
            {
                line = await flash.StandardOutput.ReadLineAsync(Cancel);
            }
            while (line?.StartsWith("Board ", StringComparison.Ordinal) == false);
            Assert.StartsWith(prompt, line);
            first?.Invoke();
            await flash.StandardInput.WriteLineAsync(answer);
        }

        await AnswerAsync("Board 1 of 3: plug in a ", "");
        await AnswerAsync("Board 2 of 3: plug in b ", "");
        await AnswerAsync("Board 2 of 3: plug in b ", "", () => nanoff.PlugIn("ESP32-C3", "ESP32_C3", mac: "24:6F:28:00:00:02"));
        await AnswerAsync("Board 3 of 3: plug in c ", "skip");
        string errors = await flash.StandardError.ReadToEndAsync(Cancel);
        await flash.WaitForExitAsync(Cancel);

        Assert.Matches("(?s)has just become a.*1 of 3 boards were not flashed.*: c", errors);
        Assert.Equal((1, 2), (flash.ExitCode, nanoff.Calls.Count(call => call.Contains("--masserase"))));
        Assert.Equal("b", SettingsCodec.Read(nanoff.Received("settings.json"), out _).Node);
    }

    [Fact]
    public async Task A_new_password_for_the_stored_network_is_asked_for_and_kept_once_it_has_worked()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "It needs util-linux's script for a terminal.");
        using Mosquitto broker = await Mosquitto.StartAsync();
        using var site = new Site(broker.Url, Steady("a", 20));
        new Secrets { Wifi = new("home", "old-password") }.Save(Secrets.PathFor(site.MeshFile));
        var nanoff = new FakeNanoff(site.Folder);
        FlashOptions board = Board(site);
        ProcessStartInfo start = StartInfo(
            site, "a", "--serial", board.SerialPort, "--image", board.Image!, "--broker", BoardsBroker, "--wifi", "home");
        string command = string.Join(' ', start.ArgumentList.Prepend(start.FileName).Select(word => $"'{word}'"));
        (start.FileName, start.Environment["TERM"]) = (Repository.Program("script"), "xterm");
        start.Environment.Remove("GITHUB_ACTIONS");
        start.ArgumentList.Clear();
        Array.ForEach(["--quiet", "--return", "--command", command, "/dev/null"], start.ArgumentList.Add);
        using Process flash = Process.Start(start)!;
        var screen = new StringBuilder();
        async Task WaitForAsync(string words)
        {
            char[] buffer = new char[256];
            while (!screen.ToString().Contains(words, StringComparison.Ordinal))
            {
                int count = await flash.StandardOutput.ReadAsync(buffer, Cancel);
                Assert.True(count > 0, $"It ended without saying '{words}':\n{screen}");
                screen.Append(buffer, 0, count);
            }
        }

        await WaitForAsync("Enter keeps the stored one");
        await flash.StandardInput.WriteAsync("new-password\r");
        await WaitForAsync("Waiting for a on the broker");
        Assert.Equal("old-password", site.Secrets.Wifi!.Password);
        await using HostedMesh booted = site.Host();
        await WaitForAsync("a is on the broker");

        Assert.Equal("new-password", (string?)JsonNode.Parse(nanoff.Received("network.json"))!["WirelessClient"]!["Password"]);
        Assert.Equal(new WifiNetwork("home", "new-password"), site.Secrets.Wifi);
    }

    internal static FlashOptions Board(Site site) =>
        new(site.Folder.Write("port", "")) { Image = site.Folder.Write("image.bin", "NFMRK1"), Wait = TimeSpan.Zero };

    /// <returns>What it printed.</returns>
    internal static async Task<string> FlashAsync(Site site, FlashOptions options, FakeNanoff? nanoff, Uri? index = null)
    {
        using var progress = new StringWriter();
        var flasher = new Flasher(
            site.Plan, Secrets.None, options, nanoff is null ? null : new Nanoff(nanoff.Path), new(index ?? NoIndex()));
        flasher.Check(["a"], pluggedIn: true);
        await flasher.RunAsync("a", Wifi, progress, Cancel);
        return progress.ToString();
    }

    private static Uri NoIndex() => new($"http://127.0.0.1:{Ports.Free()}/");

    private static ProcessStartInfo StartInfo(Site site, params string[] options)
    {
        ProcessStartInfo start = site.StartInfo("flash", options);
        start.Environment["PATH"] = site.Folder.Root + Path.PathSeparator + start.Environment["PATH"];
        start.Environment[RuntimeChooser.IndexVariable] = NoIndex().ToString();
        return start;
    }
}
