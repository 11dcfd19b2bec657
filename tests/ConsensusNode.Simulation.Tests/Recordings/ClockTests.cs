using System.Globalization;
using ConsensusNode.Recordings;

namespace ConsensusNode.Simulation.Tests.Recordings;

/// <summary>Clocks that step, and dates and times as other countries write them.</summary>
public class ClockTests
{
    private const string Stray = "time,a|2025-03-01 10:00,1|1970-01-01 00:00,9|2025-03-01 10:01,2";

    [Theory]
    [InlineData("2025-11-02", "00:30 01:00 01:30 01:00 01:30 02:00", "0 30 60 90 120 150", "back an hour")]
    [InlineData("2025-10-26", "00:00 01:00 02:00 02:00 03:00", "0 60 120 180 240", "back an hour")]
    [InlineData("2025-10-26", "01:58 02:07 02:52 02:03 02:44 03:01", "0 9 54 65 106 123", "back an hour")]
    [InlineData("2025-03-30", "01:15 01:30 01:45 03:00 03:15", "0 15 30 45 60", "forward an hour")]
    [InlineData("2025-03-29", "01:15 01:30 01:45 03:00 03:15", "0 15 30 105 120", null)]
    [InlineData("2025-10-26", "02:10 02:11 02:13 02:12 02:14 02:15", "0 1 3 2 4 5", "steps back")]
    [InlineData("2025-06-11", "14:00 14:20 14:40 14:05 14:25", "0 20 40 5 25", "steps back")]
    public void Summer_time_is_undone_and_nothing_else(string date, string clock, string minutes, string? note)
    {
        string[] rows = [.. clock.Split(' ').Select((time, row) => $"{date} {time},{row}.5")];
        foreach (IEnumerable<string> order in new[] { rows, rows.Reverse() })
        {
            Recording recording = Sample.Read("time,a|" + string.Join('|', order));
            Assert.Equal(minutes, MinutesByValue(recording.Series[0]));
            Assert.Equal(note is null ? 0 : 1, recording.Notes.Count);
            Assert.Contains(note ?? "", string.Concat(recording.Notes));
        }
    }

    [Theory]
    [InlineData("01:40,a,1|02:10,a,2|02:40,a,3|02:10,a,4|02:40,a,5|03:10,a,6|01:40,b,1|02:45,b,2|03:10,b,3")]
    [InlineData("01:40,a,1|01:40,b,1|02:10,a,2|02:40,a,3|02:45,b,2|02:10,a,4|02:40,a,5|03:10,a,6|03:10,b,3")]
    public void Every_node_follows_a_change_that_one_shows(string rows) => Assert.Equal(
        ["0 30 60 90 120 150", "0 65 150"],
        Sample.Read($"time,node,value|{rows}".Replace("|", "|2025-10-26 ")).Series.Select(MinutesByValue));

    [Theory]
    [InlineData("25/06/14 23:45", "25/06/15 00:15")]
    [InlineData("06.14.25 23:45", "06.15.25 00:15")]
    [InlineData("04.08.2021 23:45", "04.09.2021 00:15")]
    [InlineData("14.06.25 23:45", "15.06.25 00:15")]
    [InlineData("2025-06-14 11:45:00 p. m.", "2025-06-15 12:15:00 a. m.")]
    [InlineData("2025/6/14 下午 11:45:00", "2025/6/15 上午 12:15:00")]
    [InlineData("11:45 nachm.", "12:15 vorm.")]
    public void Half_an_hour_over_midnight(string first, string second) =>
        Assert.Equal("a 0=1 1800=2", Sample.Read($"time,a|{first},1|{second},2").Spelled());

    [Theory]
    [InlineData("14.06.25", "17.06.25", null)]
    [InlineData("25.06.14", "25.06.17", DateOrder.YearFirst)]
    public void Three_days(string first, string second, DateOrder? order) => Assert.Equal(
        TimeSpan.FromDays(3), Sample.Read($"date,a|{first},1|{second},2", new RecordingOptions { DateOrder = order }).Duration);

    [Theory]
    [InlineData(Stray, "line 3: '1970-01-01 00:00' is over a year")]
    [InlineData("time,a|0,9|1747200000,1|1747200060,2", "line 2: '0' is over a year")]
    public void A_row_from_an_unset_clock_is_refused_or_dropped(string file, string cause)
    {
        Assert.Contains(cause, Sample.Refusal(file));
        Assert.Equal("a 0=1 60=2", Sample.Read(file, new RecordingOptions { StrayRows = StrayRows.Drop }).Spelled());
        Assert.InRange(Sample.Read(file, new RecordingOptions { StrayRows = StrayRows.Keep }).Duration.TotalDays, 20_000, 21_000);
    }

    private static string MinutesByValue(Series series) => string.Join(' ', series.Values.ToArray().Zip(series.TimesMs.ToArray())
        .Order().Select(row => (row.Second / 60_000.0).ToString(CultureInfo.InvariantCulture)));
}
