using ConsensusNode.Common;
using ConsensusNode.Recordings;
using CsCheck;

namespace ConsensusNode.Simulation.Tests.Recordings;

/// <summary>A file that is wrong, or could be read in two ways, gets a message that names the cause.</summary>
public class RefusalTests
{
    private const string DoubtfulDates = "date,a|01/02/2024,1|03/02/2024,2|05/02/2024,3";
    private const string DoubtfulCommas = "time,a|0,\"1,234\"|5,\"2,345\"";

    [Theory]
    [InlineData("", "is empty")]
    [InlineData("time,a,b", "no rows")]
    [InlineData("{\"time\": 1}", "JSON")]
    [InlineData("time,a|0,1|5,2|10,2O.5|15,3", "line 4: '2O.5' in 'a' is not a number")]
    [InlineData("time,a|0,20 °C|5,21 °C|10,70 %", "line 4: '70 %' in 'a' is not in °C")]
    [InlineData("time,a|0,1|5,2|7,2|soon,3|15,3|20,1|25,2", "line 5: 'soon' in 'time' is not a time")]
    [InlineData("time,a|2024-02-29 10:00,1|2024-02-30 10:00,2", "line 3")]
    [InlineData("time,a,b|0,1,5,2,5|5,1,6,2,6", "5 fields")]
    [InlineData("time,a (°C)|0,1|5,2|6,2|time,a (°F)|10,50|15,51|20,52|25,53", "line 5: a second header has 'a (°F)'")]
    [InlineData("date,a|23.06.14,1|23.06.16,2|23.06.19,3", "--date-order dmy or ymd")]
    [InlineData("Date,Time,a|2025-03-17,11:15:00 xyz.,1|2025-03-17,11:30:00 xyz.,2", "line 2: '2025-03-17 11:15:00 xyz.'")]
    [InlineData("time,a|0,unknown|5,unavailable", "no readings")]
    [InlineData("time,a|0,(4.5)|5,(4.6)", "line 2: no column holds readings: '(4.5)' in 'a' is not a number")]
    [InlineData("time,a,b|0,1.5,0.5-|5,1.6,0.2-|9,1.7,0.1", "line 2: '0.5-' in 'b' is not a number")]
    [InlineData("node,x,y|a,1,2|b,3,4", "Positions belong in a mesh file")]
    [InlineData("a,b|1.5,2.5|1.6,2.6", "--interval")]
    [InlineData(DoubtfulDates, "--date-order")]
    [InlineData(DoubtfulCommas, "--decimal")]
    [InlineData("time,a|45352.5,1|45352.6,2", "--time-unit")]
    public void The_message_names_the_cause(string file, string cause) => Assert.Contains(cause, Sample.Refusal(file));

    [Theory]
    [InlineData(DateOrder.DayFirst, 4)]
    [InlineData(DateOrder.MonthFirst, 121)]
    public void The_date_order_can_be_given(DateOrder order, int days) =>
        Assert.Equal(TimeSpan.FromDays(days), Sample.Read(DoubtfulDates, new RecordingOptions { DateOrder = order }).Duration);

    [Theory]
    [InlineData(DecimalMark.Point, "a 0=1234 5=2345")]
    [InlineData(DecimalMark.Comma, "a 0=1.234 5=2.345")]
    public void The_decimal_mark_can_be_given(DecimalMark mark, string expected) =>
        Assert.Equal(expected, Sample.Read(DoubtfulCommas, new RecordingOptions { DecimalMark = mark }).Spelled());

    [Fact]
    public void An_unknown_column_gets_the_list_of_real_ones() =>
        Assert.Contains(
            "'hall', 'attic'", Sample.Refusal("time,hall,attic|0,1,2|5,1,2", new RecordingOptions { Columns = ["cellar"] }));

    [Theory]
    [InlineData("time,a,b\n0,1.5,2\n30,2.5,\n60,3,4.25\n")]
    [InlineData(
        "entity_id,state,last_changed\na,1.5,2024-03-01T10:00:00Z\nb,2,2024-03-01T10:00:05Z\na,unknown,2024-03-01T10:01:00Z\n")]
    [InlineData("Date;Time;a\n01/02/2024;10:00;1,5\n01/02/2024;10:05;2\n")]
    public void A_damaged_file_is_read_or_refused_but_never_crashes(string file) =>
        Gen.Select(Gen.Int[0, file.Length - 1], Gen.Char["\"\n\r,;\t .-:/e9x\0é"]).Array[1, 5].ForAll(150, damage =>
        {
            char[] text = file.ToCharArray();
            foreach ((int at, char wrong) in damage)
            {
                text[at] = wrong;
            }

            Exception? error = Record.Exception(() => Sample.Read(new string(text)));
            Assert.True(error is null or BadInputException, $"{new string(text)}\n{error}");
        });
}
