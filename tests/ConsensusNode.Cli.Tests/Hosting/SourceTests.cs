using System.Text;
using ConsensusNode.Common.Plans;
using ConsensusNode.Hosting;
using ConsensusNode.Hosting.Nodes;
using ConsensusNode.Hosting.Sources;

namespace ConsensusNode.Cli.Tests.Hosting;

public class SourceTests
{
    [Theory]
    [InlineData(null, "21.5", 21.5)]
    [InlineData(null, " -3e1\r\n", -30)]
    [InlineData(null, "\"21,5\"", 21.5)]
    [InlineData("temperature", """{"battery":97,"temperature":19.25}""", 19.25)]
    [InlineData("BME280.Pressure", """{"Time":"2026-01-01T00:00:00","BME280":{"Pressure":"1013.2"}}""", 1013.2)]
    [InlineData("probes.1.pm2.5", """{"probes":[{},{"pm2.5":8}]}""", 8)]
    public void A_topic_gives_a_number_or_a_field(string? field, string payload, double expected) =>
        Assert.Equal(new Sample(expected), Heard(field, payload));

    [Theory]
    [InlineData(null, "nan", "not a number")]
    [InlineData(null, "unavailable", "not a number")]
    [InlineData(null, "", "empty")]
    [InlineData(null, "1,234", "ambiguous")]
    [InlineData(null, "1e30", "beyond")]
    [InlineData(null, """{"t":1}""", "name a field")]
    [InlineData("t", """{"t":null}""", "not a number")]
    [InlineData("t", """{"u":1}""", "has no t")]
    [InlineData("t", "{", "not JSON")]
    public void Anything_else_is_no_reading_and_says_why(string? field, string payload, string fault)
    {
        Sample sample = Heard(field, payload);
        Assert.True(double.IsNaN(sample.Value));
        Assert.Contains(fault, sample.Fault);
    }

    [Fact]
    public void A_value_expires_and_neither_a_retained_repeat_nor_another_field_renews_it()
    {
        var source = new TopicValue(new TopicSource("plug", "t", TimeSpan.FromSeconds(10)));
        source.Accept("""{"t":5}"""u8.ToArray(), retained: false, nowMs: 0);
        source.Accept("""{"battery":90}"""u8.ToArray(), retained: false, nowMs: 8000);
        source.Accept("""{"t":5}"""u8.ToArray(), retained: true, nowMs: 9000);
        Assert.Equal(new Sample(5), source.Read(10_000));
        Assert.Equal("no message for 10s", source.Read(10_001).Fault);

        source.Accept("""{"t":5}"""u8.ToArray(), retained: false, nowMs: 20_000);
        Assert.Equal(new Sample(5), source.Read(20_000));
    }

    [Fact]
    public async Task A_file_is_followed_through_changes_and_absence()
    {
        using var folder = new TempFolder();
        using var stop = new CancellationTokenSource();
        var source = new FileValue(folder.Write("temp", "48312\n"), intervalMs: 100);
        _ = source.WatchAsync(stop.Token);
        await Wait.UntilAsync(() => source.Read(HostClock.NowMs) == new Sample(48312), "the first value");

        File.Delete(folder.PathOf("temp"));
        await Wait.UntilAsync(() => source.Read(HostClock.NowMs).Fault == "the file is missing", "the fault");
        File.WriteAllText(folder.PathOf("temp"), "-7.5\r\n", Encoding.Unicode);
        await Wait.UntilAsync(() => source.Read(HostClock.NowMs) == new Sample(-7.5), "the value as PowerShell writes it");
        await stop.CancelAsync();
        Assert.Contains("hung", source.Read(HostClock.NowMs + 60_000).Fault);
    }

    [Fact]
    public async Task A_file_with_an_expiry_is_no_reading_while_nothing_writes_it()
    {
        using var folder = new TempFolder();
        using var stop = new CancellationTokenSource();
        string path = folder.Write("temp", "5\n");
        File.SetLastWriteTimeUtc(path, DateTime.UtcNow.AddHours(-1));
        var source = new FileValue(path, intervalMs: 100, expiry: TimeSpan.FromMinutes(10));
        _ = source.WatchAsync(stop.Token);
        await Wait.UntilAsync(() => source.HasLooked, "the file to be read");
        Assert.Equal("the file has not been written for 10m", source.Read(HostClock.NowMs).Fault);

        folder.Write("temp", "5\n");
        await Wait.UntilAsync(() => source.Read(HostClock.NowMs) == new Sample(5), "the same value, written anew");
        await stop.CancelAsync();
    }

    private static Sample Heard(string? field, string payload)
    {
        var source = new TopicValue(new TopicSource("plug", field));
        source.Accept(Encoding.UTF8.GetBytes(payload), retained: true, nowMs: 0);
        return source.Read(0);
    }
}
