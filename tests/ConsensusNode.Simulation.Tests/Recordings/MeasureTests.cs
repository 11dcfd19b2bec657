using ConsensusNode.Common.Plans;
using ConsensusNode.Common.Units;
using ConsensusNode.Recordings;

namespace ConsensusNode.Simulation.Tests.Recordings;

/// <summary>Units, quantities and error codes: what is converted or set aside, and what only looks as if it should be.</summary>
public class MeasureTests
{
    [Theory]
    [InlineData("time,a [degC],b [degF]|0,12,50|5,13,59")]
    [InlineData("time,\"a, °C\",\"b, °F (S/N: 7)\"|0,12,50|5,13,59")]
    [InlineData("time,a_celsius,z_Fahrenheit|0,12,50|5,13,59")]
    [InlineData("time,inTempC,outTempF|0,12,50|5,13,59")]
    [InlineData("time,hall_c,shed_f|0,12,50|5,13,59")]
    [InlineData("time,hall (C),shed (K)|0,12,283.15|5,13,288.15")]
    [InlineData("time,hall,shed|s,Deg C,Deg F|0,12,50|5,13,59")]
    [InlineData("time,hall,shed|0,12 °C,50 °F|5,13 °C,59°F")]
    [InlineData("time,hall,shed|0,12 °C,50 °F|5,13 °C,15 °C")]
    [InlineData("time,hall,unit,shed,unit|0,12,C,50,F|5,13,C,59,F")]
    [InlineData("time,node,value,unit|0,a,12,°C|0,b,50,°F|5,a,13,°C|5,b,59,°F")]
    [InlineData("time,node,temp,scale|0,a,12,°C|0,b,10,°C|5,a,13,°C|5,b,59,°F")]
    [InlineData("time,node,value|0,hall_temp_c,12|0,shed_temp_f,50|5,hall_temp_c,13|5,shed_temp_f,59")]
    [InlineData("time,Probe A (C),Probe B (F)|0,12,50|5,13,59")]
    [InlineData("time,temp_b_c,temp_c_f|0,12,50|5,13,59")]
    [InlineData("time,unit_hall,hall,unit_shed,shed|0,°C,12,°F,50|5,°C,13,°F,59")]
    [InlineData("time,hall,shed,hall_unit,shed_unit|0,12,50,C,F|5,13,59,C,F")]
    [InlineData("time,node,temp,scale|0,a,12,C|0,b,50,F|5,a,13,C|5,b,59,F")]
    [InlineData("time,a (hPa),z (kPa)|0,12,1|5,13,1.5")]
    public void A_unit_is_found_wherever_it_is_written(string file)
    {
        Recording recording = Sample.Read(file);
        Assert.Equal([12, 13, 10, 15], recording.Series.SelectMany(series => series.Values.ToArray()));
        Assert.Contains(recording.Notes, note => note.Contains("onverted from", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("time,Room C,Room F|0,20,21")]
    [InlineData("time,Temp (C),Temp (F),Temp (E)|0,20,21,")]
    [InlineData("time,Temp 1F,Temp of hall (°C)|0,20,21")]
    [InlineData("time,Temp_C,Temp_F,Temp_A|0,20,21,")]
    [InlineData("time,Temp (in),Temp (out)|0,20,21")]
    [InlineData("time,Probe (A),Probe (C)|0,20,21")]
    [InlineData("time,Light well (°F),Power room (°F)|0,20,21")]
    public void A_name_is_not_taken_for_a_unit(string file) => Assert.Equal(
        [20, 21],
        Sample.Read(file).Series.Where(series => series.Channel == Recording.SingleChannel)
            .Select(series => series.Values[0]).Where(double.IsFinite).Order());

    [Fact]
    public void A_mesh_files_sensors_keep_their_units_for_their_own_scale()
    {
        using var folder = new TempFolder();
        File.WriteAllText(folder.PathOf("data.csv"), "time,a (°C),z (°F)\n0,12,50\n5,13,59\n");
        RecordingSource[] sources = [.. "az".Select(name => new RecordingSource(folder.PathOf("data.csv"), $"{name} *", null))];
        Assert.Equal(50, new RecordingShelf(sources).Find(sources[1], "temperature").Series.Values[0]);
    }

    [Theory]
    [InlineData("time,hall,shed,Humidity|0,20,21,48", "hall,shed")]
    [InlineData("time,Temp_Min,Batt_Min,Temp_Max,Batt_Max|0,20,1,21,90", "Temp_Min,Temp_Max")]
    [InlineData("time,x (V),\"y, °C\",z (°C)|0,13,20,21", "\"y °C,z (°C)\"")]
    [InlineData("time,node,value,unit|0,a,20,°C|0,b,21,°C|0,c,48,%", "a,b")]
    public void Mixed_quantities_get_a_flag_that_works(string file, string flag)
    {
        Assert.EndsWith($"--columns {flag}", Assert.Single(Sample.Read(file).Notes));
        Recording picked = Sample.Read(file, new RecordingOptions { Columns = flag.Trim('"').Split(',') });
        Assert.Equal([20, 21], picked.Series.Select(series => series.Values[0]).Order());
    }

    [Fact]
    public void A_nodes_rows_in_unlike_units_are_its_channels() => Assert.Equal(
        "a.humidity 1=48 6=-; a.temperature 0=20 5=21",
        Sample.Read("time,node,value,unit|0,a,20,°C|1,a,48,%|5,a,21,°C|6,a,,%").Spelled());

    [Theory]
    [InlineData("a", "85 20.5 -9999 20.6 999.9", "- 20.5 - 20.6 -")]
    [InlineData("a (°F)", "68 185 -196.6 85 69", "68 - - 85 69")]
    [InlineData("temp", "20 85 85 21 60 79 85 85", "20 - - 21 60 79 85 85")]
    [InlineData("temp", "85 82 70", "85 82 70")]
    [InlineData("humidity", "40 85 41 -999", "40 85 41 -")]
    [InlineData("co2", "450 999 460", "450 999 460")]
    [InlineData("a", "0 400 0 85 0", "0 400 0 85 0")]
    public void A_code_is_no_reading_unless_the_readings_lead_to_it(string title, string written, string read)
    {
        string file = $"time,{title}|" + string.Join('|', written.Split(' ').Select((value, row) => $"{row},{value}"));
        static string Values(Recording recording) =>
            string.Join(' ', recording.Spelled().Split(' ').Where(part => part.Contains('=')).Select(part => part.Split('=')[1]));

        Assert.Equal(read, Values(Sample.Read(file)));
        Assert.Equal(written, Values(Sample.Read(file, new RecordingOptions { KeepErrorCodes = true })));
    }

    [Theory]
    [InlineData("°C", new[] { 85, 20, 85, 85, -127, 21 }, new[] { 20, 21 })]
    [InlineData("°C", new[] { 70, 78, 85, 85 }, new[] { 70, 78, 85, 85 })]
    [InlineData("°C", new[] { 50, 68, 85 }, new[] { 50, 68, 85 })]
    [InlineData("%", new[] { 85, -9999, 65_535 }, new[] { 85 })]
    [InlineData("lx", new[] { 3, 9999, -9999 }, new[] { 3, 9999 })]
    public void A_live_sensor_is_judged_by_what_came_before(string unit, int[] samples, int[] real)
    {
        var codes = new ErrorCodes(UnitTable.Find(unit));
        Assert.Equal(real, samples.Where(sample => !codes.Rejects(sample)).ToArray());
    }
}
