using ConsensusNode.Planning;
using ConsensusNode.Recordings;

namespace ConsensusNode.Simulation.Tests.Recordings;

/// <summary>Small files in the shapes that real loggers write, each of which invites a plausible wrong average.</summary>
public class CaseTests
{
    [Theory]
    [InlineData("counter.dat", 2, 15.9, 3000, "counting the rows: 'RECORD'")]
    [InlineData("units-header.dat", 1, 10.5, 18_000, "counting the rows: 'RECORD'")]
    [InlineData("mixed-units.csv", 3, 15.0, 600, "Converted from °F to °C: 'Garage (°F)'")]
    [InlineData("error-codes.csv", 3, 19.4, 180, "(-127, 85), in 'vat', 'crock'")]
    [InlineData("event-row.csv", 2, 21.9, 25_200, "an event and no reading, left out: 1")]
    [InlineData("headerless-long.txt", 3, 22.5, 306, "'column2' were taken for each row's node")]
    [InlineData("spelling.csv", 2, 20.0, 120, "taken as one name: 'scullery'")]
    [InlineData("clock-change.csv", 2, 17.6, 8407, "back an hour at line 6")]
    [InlineData("dotted-date.csv", 2, 17.25, 2700, "the year first")]
    [InlineData("local-ampm.csv", 2, 19.05, 4500, "counting the rows")]
    [InlineData("influx-tags.csv", 2, 19.2, 300, "Not taken as readings: 'name'")]
    [InlineData("ha-climate.csv", 3, 20.0, 1200, "Read from 'current_temperature'")]
    [InlineData("same-title.csv", 2, 5.7, 1200, "2 columns are called")]
    public void The_last_mean_is_right_and_a_note_says_why(string file, int nodes, double mean, int seconds, string note)
    {
        Recording recording = Read(file);
        Assert.Equal((nodes, TimeSpan.FromSeconds(seconds)), (recording.Series.Count, recording.Duration));
        Assert.Equal(mean, LastMean(recording), 6);
        Assert.Contains(note, string.Join('\n', recording.Notes));
    }

    [Fact]
    public void Units_do_not_name_the_nodes() => Assert.Equal(["SoilT_Avg"], Read("units-header.dat").Nodes);

    [Fact]
    public void One_loggers_quantities_are_its_channels() => Assert.Equal(
        "logger.humidity 0=47.1 900=46.8 1800=46.2; logger.temperature 0=22.3 900=22.5 1800=22.8",
        Read("mixed-quantities.csv").Spelled());

    [Fact]
    public void Readings_hold_through_an_event() => Assert.Equal(19.2, Read("event-row.csv").Series[0].Cursor().ValueAt(600_000));

    [Fact]
    public void A_repeated_hour_follows_the_first() =>
        Assert.Equal([20.0, 19.8, 19.6, 19.4, 19.2, 19.0, 18.8, 18.6], Read("clock-change.csv").Series[1].Values.ToArray());

    [Fact]
    public void Spaces_may_separate_numbers_with_decimal_commas() => Assert.Equal(
        "1 0=21.4 60=21.5 120=21.7; 2 4=19.8 64=19.9 124=20.1",
        Read("space-comma.txt", new RecordingOptions { Columns = ["temperature"] }).Spelled());

    [Fact]
    public void Long_names_keep_what_tells_them_apart() => Assert.Equal(
        ["sensor_temperature_humidity_7e01", "sensor_temperature_humidity_9f42"], NodeNames.From(Read("long-names.csv").Nodes));

    private static double LastMean(Recording recording) =>
        recording.Series.Select(series => series.Values[^1]).Where(double.IsFinite).Average();

    private static Recording Read(string file, RecordingOptions? options = null) => RecordingReader.Read(
        Repository.PathOf($"tests/ConsensusNode.Simulation.Tests/Recordings/Cases/{file}"), options ?? new RecordingOptions());
}
