using ConsensusNode.Core.Configuration;
using ConsensusNode.Core.Messages;
using ConsensusNode.Core.Runtime;
using ConsensusNode.Core.Sensors;
using ConsensusNode.Core.Tests.Storage;

namespace ConsensusNode.Core.Tests.Runtime;

/// <summary>What a node's ack says beyond yes and no.</summary>
public class KeepingTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_configuration_that_was_not_stored_is_reported_and_stored_later(bool offeredAgain)
    {
        Site site = new Site([10]).Start();
        site.A.Flash.Damage = MemoryFiles.TearsAt(20)[0];

        site.A.Provision(config => config.TickMs = 500);
        site.Run("130s");
        Assert.Equal("{\"v\":1,\"rev\":2,\"ok\":true,\"stored\":false}", site.A.Ack);
        Assert.Single(site.A.Log, "could not store the configuration");

        site.A.Flash.Damage = null;
        if (offeredAgain)
        {
            site.A.Provision();
        }

        site.Run(offeredAgain ? "1s" : "60s");
        Assert.Equal("{\"v\":1,\"rev\":2,\"ok\":true}", site.A.Ack);

        site.Main.Kill();
        site.A.Reboot();
        site.Run("1s");
        Assert.Equal(500, site.A.Runtime.Node.Config.TickMs);
    }

    [Fact]
    public void A_computer_stores_a_configuration_again_if_its_files_have_gone()
    {
        Site site = new Site([10]).Start();
        site.A.Flash.Files.Clear();

        site.A.Provision();
        site.Run("1s");

        Assert.Single(site.A.Flash.Files);
    }

    [Fact]
    public void A_configuration_that_would_not_fit_is_refused_and_a_smaller_one_is_not()
    {
        var site = new Site([21, 21, 21], config => config.Sensor = new() { Kind = SensorKind.Generated, Swing = 0 });
        site.A.Chip = Chip.Esp32C3;
        site.Start();
        site.A.Memory = MemoryBudget.ReserveBytes + 500;

        site.A.Provision(config => config.Direct = true);
        site.Run("5s");
        Assert.Matches("\"ok\":false,\"reason\":\"not enough memory, by \\d KB: do without direct links", site.A.Ack);
        Assert.Equal((1, false), (site.A.Runtime.Node.Config.Revision, site.A.IsSocketOpen));
        site.AssertAgreed();

        site.A.Memory = 1000;
        site.A.Provision(config => (config.Direct, config.Links) = (false, config.Links[..1]));
        site.Run("5s");
        Assert.Equal(3, site.A.Runtime.Node.Config.Revision);
    }

    [Fact]
    public void Another_boot_that_keeps_announcing_this_name_is_reported_until_it_stops()
    {
        Site site = new Site([10]).Start();
        site.A.Reboot();
        site.Run("10s");
        Assert.DoesNotContain("twin", site.A.Ack, StringComparison.Ordinal);

        for (int session = 1; session <= 3; session++)
        {
            site.Main.Publish("consensus/m/a/status", ByteWriter.Ascii(StatusMessage.Text(true, 7, session)));
            site.Run("20s");
        }

        Assert.EndsWith(",\"twin\":true}", site.A.Ack, StringComparison.Ordinal);
        site.Run("60s");
        Assert.DoesNotContain("twin", site.A.Ack, StringComparison.Ordinal);
    }

    [Fact]
    public void A_message_gives_the_age_of_an_external_value()
    {
        Site site = new Site([10]).Start();
        site.A.Age = 42;
        site.Run("61s");
        Assert.Contains("\"age\":{\"t\":42}", site.A.State, StringComparison.Ordinal);
    }
}
