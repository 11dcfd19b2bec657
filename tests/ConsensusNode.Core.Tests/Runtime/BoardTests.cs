using System.Xml.Linq;
using ConsensusNode.Core.Network;
using ConsensusNode.Core.Runtime;

namespace ConsensusNode.Core.Tests.Runtime;

public class BoardTests
{
    [Fact]
    public void A_board_with_no_settings_says_so_and_waits_for_them()
    {
        var mesh = new Timeline();
        mesh.A.Flash.Files.Remove(NetworkSettings.FileName, out byte[]? settings);
        mesh.A.Wifi = false;

        mesh.Run("70m");
        Assert.Equal(["settings.json is missing or unreadable; waiting for consensus flash"], mesh.A.Log.Distinct());
        Assert.InRange(mesh.A.Log.Count, 69, 72);
        Assert.Equal((0, 0, 0), (mesh.A.Connections.Count, mesh.A.Reboots, mesh.A.Flash.Writes));
        Assert.Equal(2, Flashes(mesh));

        mesh.A.Flash.Files[NetworkSettings.FileName] = settings!;
        mesh.A.Wifi = true;
        mesh.Run("8s");
        Assert.Equal(NodeCondition.Unconfigured, mesh.A.Condition);
    }

    [Fact]
    public void The_LED_counts_out_what_is_wrong()
    {
        var mesh = Timeline.Settled();
        Assert.Equal(1, Flashes(mesh));
        mesh.Main.Kill();
        Assert.Equal(4, Flashes(mesh));
        mesh.A.Wifi = false;
        Assert.Equal(3, Flashes(mesh));
    }

    [Theory]
    [InlineData(NetworkSettings.DefaultLed, new[] { 2 })]
    [InlineData(27, new[] { 27 })]
    [InlineData(NetworkSettings.NoLed, new int[0])]
    [InlineData(6, new int[0])]
    public void The_LED_is_on_the_chosen_pin_unless_that_carries_the_flash(int setting, int[] driven)
    {
        var mesh = new Timeline(settings => settings.LedPin = setting);
        mesh.Run("5s");
        Assert.Equal(driven, mesh.A.Led.Select(change => change.Pin).Distinct());
    }

    [Fact]
    public void Failing_TLS_without_a_date_blames_the_date()
    {
        var mesh = new Timeline(settings => settings.Brokers[0].Tls = true);
        mesh.Main.Kill();
        mesh.Run("5s");
        Assert.Equal(NodeCondition.NoDate, mesh.A.Condition);

        mesh.A.SetUnixSeconds(1_790_000_000);
        Assert.Equal(NodeCondition.NoBroker, mesh.A.Condition);
    }

    [Fact]
    public void State_messages_carry_the_boards_health()
    {
        var mesh = Timeline.Settled();
        var state = mesh.StateOf("a");
        Assert.Equal(("generated", "power or reset", -61, 60_000), (state.Sensor, state.Reboot, state.RssiDbm, state.FreeBytes));
    }

    [Fact]
    public void The_first_state_message_has_the_heap_of_that_moment_and_the_projects_version()
    {
        var mesh = new Timeline();
        mesh.Run("5s");
        mesh.A.Memory = () => 41_000;
        mesh.Provision(Timeline.Config("a"));
        while (!mesh.Main.Retained.ContainsKey("consensus/m/a/state"))
        {
            mesh.Run("50ms");
        }

        string version = XDocument.Load(Repository.PathOf("Directory.Build.props")).Descendants("Version").Single().Value;
        Assert.Equal((41_000, version), (mesh.StateOf("a").FreeBytes, mesh.StateOf("a").Firmware));
    }

    [Fact]
    public void Running_out_of_memory_is_logged_as_that()
    {
        var mesh = Timeline.Settled();
        mesh.A.Signal = () => throw new InsufficientMemoryException();
        mesh.Run("5s");
        Assert.Equal("out of memory", mesh.A.Log[^1]);
    }

    [Theory]
    [InlineData("no Wi-Fi", "58m")]
    [InlineData("low memory", "8m")]
    [InlineData("stuck MQTT clients", "8m")]
    [InlineData("repeated errors", "8m")]
    public void Only_lasting_trouble_reboots_a_board_and_it_then_says_why(string trouble, string patience)
    {
        var mesh = Timeline.Settled();
        Cause(trouble, true);
        mesh.Run(patience);
        Assert.Equal(0, mesh.A.Reboots);
        Assert.Equal(trouble == "no Wi-Fi", mesh.A.Rejoins > 20);
        Assert.InRange(mesh.A.Errors.Count(), 0, 9);

        mesh.Run("4m");
        Assert.Equal(1, mesh.A.Reboots);
        Cause(trouble, false);
        mesh.Run("2m");
        Assert.Equal(trouble, mesh.StateOf("a").Reboot);
        Timeline.AssertAgreed(Timeline.Mean, mesh.Boards);

        mesh.A.Restart();
        mesh.Run("90s");
        Assert.Equal("power or reset", mesh.StateOf("a").Reboot);

        void Cause(string what, bool present)
        {
            mesh.A.Wifi = !(present && what == "no Wi-Fi");
            mesh.A.Memory = () => present && what == "low memory" && mesh.A.Reboots == 0 ? 2000 : 60_000;
            mesh.A.Signal = () => present && what == "repeated errors" ? throw new InvalidOperationException() : -61;
            if (present && what == "stuck MQTT clients")
            {
                mesh.A.StuckClients = 3;
                mesh.A.Connections[0].End("connection lost");
            }
        }
    }

    [Fact]
    public void A_board_reboots_before_its_runtimes_clock_runs_out()
    {
        var mesh = Timeline.Settled();
        mesh.NowMs = (long)TimeSpan.FromDays(489).TotalMilliseconds;
        mesh.Run("3m");
        mesh.AssertAgreed();
        Assert.Equal(0, mesh.A.Reboots);

        mesh.NowMs = (long)TimeSpan.FromDays(490).TotalMilliseconds;
        mesh.Run("61s");
        Assert.Contains("rebooting: 490 days of uptime", mesh.A.Log);
    }

    // The number of flashes between the LED's last two pauses.
    private static int Flashes(Timeline mesh)
    {
        mesh.Run("20s");
        long[] lit = [.. mesh.A.Led.Where(change => change.Lit).Select(change => change.AtMs)];
        int[] starts = [.. Enumerable.Range(1, lit.Length - 1).Where(i => lit[i] - lit[i - 1] > 1500)];
        return starts[^1] - starts[^2];
    }
}
