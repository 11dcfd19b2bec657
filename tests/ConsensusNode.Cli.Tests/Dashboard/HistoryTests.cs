using ConsensusNode.Cli.Tests.Observation;
using ConsensusNode.Common;
using ConsensusNode.Common.Observation;
using ConsensusNode.Common.Plans;
using ConsensusNode.Dashboard.History;
using Microsoft.Data.Sqlite;

namespace ConsensusNode.Cli.Tests.Dashboard;

public sealed class HistoryTests : IDisposable
{
    private static readonly long Noon = Ring.Noon.ToUnixTimeSeconds();

    private readonly TempFolder _folder = new();

    private string HistoryFile => _folder.PathOf("ring.history.db");

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void It_carries_on_after_a_restart_and_the_time_between_is_a_gap()
    {
        Record([0, 1], second => 20 + second);
        Record([4, 5], second => 20 + second);

        using HistoryDatabase database = Open();
        var grid = new TimeGrid(Noon, 1, 6);
        Assert.Equal([20, 21, null, null, 24, 25], new HistoryReader(database).Node("value", "a", grid).Reading);
        Assert.Equal([20, 21, null, null, 24, 25], new HistoryReader(database).Mesh("value", grid).Average);
    }

    [Fact]
    public void A_late_timer_leaves_no_gap_but_a_sleep_does()
    {
        Record([0, 2, 100], _ => 20);

        using HistoryDatabase database = Open();
        var grid = new TimeGrid(Noon, 1, 4);
        Assert.Equal([20, 20, 20, null], new HistoryReader(database).Mesh("value", grid).Average);
        Assert.Equal([20, 20, 20, null], new HistoryReader(database).Node("value", "a", grid).Reading);
    }

    [Fact]
    public void Each_value_keeps_the_unit_that_it_was_recorded_in()
    {
        Record([0, 1], _ => 20, unit: "°C");
        Record(Enumerable.Range(10, 100), second => second < 30 ? 44 : 77, unit: "degF");
        Record(Enumerable.Range(110, 100), _ => 50, unit: "%");

        using HistoryDatabase database = Open();
        var reader = new HistoryReader(database);
        var grid = new TimeGrid(Noon, 100, 3);
        Assert.Equal([68, 77, null], reader.In("°F").Node("value", "a", grid).Reading);
        Assert.Equal([20, 25, null], reader.In("°C").Mesh("value", grid).Average);
        Assert.Equal([null, null, 50], reader.Node("value", "a", grid).Reading);
        Assert.Equal([null], reader.In("°F").Node("value", "a", new TimeGrid(Noon + 20, 1, 1)).Reading);
    }

    [Fact]
    public void A_file_of_version_1_opens_whole_and_carries_on()
    {
        using (var released = new SqliteConnection($"Data Source={HistoryFile};Pooling=false"))
        {
            released.Open();
            string dump = File.ReadAllText(Repository.PathOf("tests/ConsensusNode.Cli.Tests/Dashboard/history-1.sql"));
            using var command = new SqliteCommand(dump, released);
            command.ExecuteNonQuery();
        }

        Record([3, 4], _ => 22, unit: "°C");

        using HistoryDatabase database = Open();
        HistoryReader reader = new HistoryReader(database).In("°C");
        Assert.Equal([20.5, 20.5, null, 22], reader.Node("value", "a", new TimeGrid(Noon, 1, 4)).Reading);
        Assert.Equal([21, 21, null, 22], reader.Mesh("value", new TimeGrid(Noon, 1, 4)).Average);
        Assert.Equal("a is online", reader.Log(5)[0].Text);
        Assert.Equal(TimeSpan.FromDays(90), database.Retention);
    }

    [Fact]
    public void Outputs_are_recorded_and_held_estimates_are_not()
    {
        Record([0], _ => 20, more: "\"settled\":true,\"outputs\":{\"fan\":false}");
        Record([2], _ => 20, more: "\"settled\":false,\"outputs\":{\"fan\":true}");

        using HistoryDatabase database = Open();
        var (reader, grid) = (new HistoryReader(database), new TimeGrid(Noon, 1, 3));
        Assert.Equal([0, null, 1], reader.Output("a", "fan", grid));
        Assert.Equal([20, null, null], reader.Node("value", "a", grid).Estimate);
        Assert.Equal(["value"], reader.Channels());
    }

    [Fact]
    public void A_month_is_read_in_long_steps()
    {
        const int Day = 86_400;
        Record(
            Enumerable.Range(0, 30).SelectMany(day => new[] { day * Day, (day * Day) + 1 }),
            second => (second / Day) + (second % 2));

        using HistoryDatabase database = Open();
        Assert.Equal(
            Enumerable.Range(0, 30).Select(day => (double?)day + 0.5),
            new HistoryReader(database).Mesh("value", new TimeGrid(Noon, Day, 30)).Average);
    }

    [Fact]
    public void What_is_older_than_the_retention_goes_and_the_file_remembers_the_setting()
    {
        Record(Enumerable.Range(0, 301), second => second, TimeSpan.FromSeconds(100));

        using HistoryDatabase database = Open();
        Assert.Equal(TimeSpan.FromSeconds(100), database.Retention);
        Assert.Equal([null, null, 200, 300], new HistoryReader(database).Node("value", "a", new TimeGrid(Noon, 100, 4)).Reading);
        Assert.Equal(101, database.Number("SELECT count(*) FROM summaries WHERE seconds = 1"));
    }

    [Theory]
    [InlineData("PRAGMA user_version = 3", "is in version 3 of the history format")]
    [InlineData("PRAGMA application_id = 7", "not a history file")]
    [InlineData("UPDATE settings SET mesh = 'barn'", "another mesh")]
    public void A_file_that_is_not_ours_to_write_is_refused_and_untouched(string change, string cause)
    {
        Record([0, 1], _ => 20);
        using (HistoryDatabase database = Open())
        {
            database.Execute(change);
        }

        AssertRefused(cause);
    }

    [Fact]
    public void A_file_that_is_no_database_is_refused_and_untouched()
    {
        File.WriteAllText(HistoryFile, "time,kitchen\n0,21.5\n");
        AssertRefused("not a database");
    }

    [Fact]
    public void A_second_monitor_is_kept_out()
    {
        using HistoryDatabase first = Open();
        Assert.Contains("Another monitor", Assert.Throws<JobFailedException>(() => Open()).Message);
    }

    [Fact]
    public async Task The_export_has_a_column_for_each_node_and_a_blank_for_no_reading()
    {
        Record([0, 1], second => second == 0 ? -1.5 : null);

        using HistoryDatabase database = Open();
        await using var text = new StringWriter();
        await CsvExport.WriteAsync(
            text, new HistoryReader(database), "value", new TimeGrid(Noon, 1, 2), false, CancellationToken.None);
        Assert.Equal("time,a,b,c,d\n2026-03-01T12:00:00Z,-1.5,-1.5,-1.5,-1.5\n2026-03-01T12:00:01Z,,,,\n", text.ToString());
    }

    private HistoryDatabase Open(TimeSpan? retention = null) => HistoryDatabase.Open(HistoryFile, "ring", retention);

    private void AssertRefused(string cause)
    {
        byte[] before = File.ReadAllBytes(HistoryFile);
        Assert.Contains(cause, Assert.Throws<BadInputException>(() => Open(TimeSpan.FromMinutes(1))).Message);
        Assert.Equal(before, File.ReadAllBytes(HistoryFile));
        Assert.Equal([HistoryFile], Directory.GetFiles(_folder.Root));
    }

    /// <summary>One run of a monitor, which at each of these seconds after noon hears every node report the value.</summary>
    private void Record(
        IEnumerable<int> seconds, Func<int, double?> value, TimeSpan? retention = null, string? unit = null,
        string more = StagedMesh.Settled)
    {
        using HistoryDatabase database = Open(retention);
        MeshPlan plan = Ring.Plan() with { Channels = [Ring.Plan().Channels[0] with { Unit = unit }] };
        var (writer, view, now) = (new HistoryWriter(database), new MeshView(plan), Ring.Noon);
        var mesh = new StagedMesh(plan, (topic, payload) => view.Accept(topic, payload, retained: false, now));
        foreach (int second in seconds)
        {
            now = Ring.Noon.AddSeconds(second);
            mesh.Start(value(second), value(second) ?? 0);
            mesh.State("a", value(second), value(second) ?? 0, more: more);
            writer.Write(now, view.Snapshot(now), []);
        }
    }
}
