using ConsensusNode.Common;
using ConsensusNode.Provisioning.Flashing;
using static ConsensusNode.Cli.Tests.Provisioning.FlashTests;

namespace ConsensusNode.Cli.Tests.Provisioning;

public sealed class RuntimeChoiceTests : IDisposable
{
    private readonly Site _site = new(BoardsBroker, Site.Steady("a", 20));
    private readonly RuntimeShelf _shelf = new();
    private readonly FakeNanoff _nanoff;

    public RuntimeChoiceTests() => _nanoff = new FakeNanoff(_site.Folder);

    private string? Installed => _nanoff.Calls.SingleOrDefault(call => call.StartsWith("--update", StringComparison.Ordinal));

    public void Dispose()
    {
        _shelf.Dispose();
        _site.Dispose();
    }

    [Theory]
    [InlineData("ESP32", "ESP32_REV3", "ESP32_PSRAM_REV3", 1)]
    [InlineData("ESP32", "ESP32_REV0", "ESP32_REV0", 1)]
    [InlineData("ESP32", "ESP32_PICO", "ESP32_PICO", 0)]
    [InlineData("ESP32-S3", "ESP32_S3_OCTAL", "ESP32_S3_OCTAL", 0)]
    public async Task A_board_gets_a_build_that_fits_behind_pages_of_later_ones_and_a_classic_ones_psram_is_used(
        string chip, string target, string withPsram, int psramChecks)
    {
        _nanoff.PlugIn(chip, target, withPsram);
        _shelf.Publish(withPsram, 10, days: -60, fits: false);
        _shelf.Publish(withPsram, 20, days: -5, fits: true);
        _shelf.Publish(withPsram, 30, days: -1, fits: true);
        _shelf.Publish(withPsram, 40, days: 0, fits: false);
        Array.ForEach([.. Enumerable.Range(1, 150)], day => _shelf.Publish(withPsram, 100 + day, day, fits: false));

        await FlashAsync(_site, Board(_site), _nanoff, _shelf.Url);

        Assert.StartsWith($"--update --target {withPsram} --fwversion 1.17.0.30 ", Installed);
        Assert.Equal(psramChecks, _nanoff.Calls.Count(call => call.Contains("--checkpsram", StringComparison.Ordinal)));
    }

    [Fact]
    public async Task With_no_build_that_fits_nothing_is_erased_and_the_remedy_is_given()
    {
        _nanoff.PlugIn("ESP32-C6", "ESP32_C6_THREAD");
        _shelf.Publish("ESP32_C6_THREAD", 900, days: 100, fits: false);

        var failure = await Assert.ThrowsAsync<JobFailedException>(() => FlashAsync(_site, Board(_site), _nanoff, _shelf.Url));

        Assert.Null(Installed);
        Assert.All(["10 July 2026", "cloudsmith.io", "--runtime-version"], words => Assert.Contains(words, failure.Message));
    }

    [Fact]
    public async Task Without_the_list_nanoffs_choice_is_installed_with_a_warning()
    {
        _nanoff.PlugIn("ESP32-C6", "ESP32_C6_THREAD");
        Assert.Contains("warning: the runtime's builds could not be read", await FlashAsync(_site, Board(_site), _nanoff));
        Assert.StartsWith("--update --target ESP32_C6_THREAD --masserase", Installed);
    }

    [Fact]
    public async Task An_archive_gives_its_newest_build_that_fits()
    {
        foreach ((int build, bool fits) in new[] { (99, true), (260, true), (900, false) })
        {
            File.WriteAllBytes(_site.Folder.PathOf($"ESP32_C3-1.17.0.{build}.zip"), RuntimeShelf.Package(fits));
        }

        _site.Folder.Write("ESP32_C3-1.17.0.999.zip", "cut short");
        await FlashAsync(_site, Board(_site) with { RuntimeArchive = _site.Folder.Root }, _nanoff);

        Assert.Contains("--fwversion 1.17.0.260 --masserase --fromarchive", Installed);
    }

    [Fact]
    public async Task The_users_own_target_and_build_are_taken_as_given()
    {
        _nanoff.PlugIn("ESP32", "ESP32_REV3");
        await FlashAsync(_site, Board(_site) with { Target = "M5Core2", RuntimeVersion = "1.17.0.5" }, _nanoff);
        Assert.StartsWith("--update --target M5Core2 --fwversion 1.17.0.5 ", _nanoff.Calls[1]);
    }
}
