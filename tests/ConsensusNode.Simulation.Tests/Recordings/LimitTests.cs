using System.Globalization;
using System.Text;
using ConsensusNode.Common;
using ConsensusNode.Recordings;

namespace ConsensusNode.Simulation.Tests.Recordings;

/// <summary>A file that no logger writes is refused before it is loaded, and one that is merely unusual is read.</summary>
public class LimitTests
{
    private const int FileBytes = 12_000_000;

    [Theory]
    [InlineData("", "1,", "line 1: the row has over 25,000 columns")]
    [InlineData("", "1.5 ", "line 1: the row has over 25,000 columns")]
    [InlineData("time,a\n0,", "7", "line 2: the line has over 2,000,000 characters")]
    [InlineData("time,a\r\n0,1\r\n5,\"2\r\n", "10,3\r\n", "line 3: a quote opens")]
    [InlineData("time,a\n0,1\n5,\"2\n", "\"10\",\"3\"\n", "line 3: a quote opens")]
    public void A_refusal_takes_less_memory_than_the_file(string start, string repeated, string cause)
    {
        using var folder = new TempFolder();
        string path = folder.PathOf("large.csv");
        File.WriteAllText(path, new StringBuilder(start).Insert(start.Length, repeated, FileBytes / repeated.Length).ToString());
        long before = GC.GetAllocatedBytesForCurrentThread();
        var refusal = Assert.Throws<BadInputException>(() => RecordingReader.Read(path, new RecordingOptions()));
        Assert.Contains(cause, refusal.Message);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, FileBytes / 2);
    }

    // A reader that went through the whole file first would refuse the last row's time instead.
    [Theory]
    [InlineData("2025-03-01 10:00:00", "1970-01-01 00:00:03")]
    [InlineData("03/25/2025 10:00 AM", "01/01/2000 12:00 AM")]
    [InlineData("1747200000", "3")]
    public void A_long_file_with_a_stray_year_is_refused_by_its_dates_alone(string usual, string stray)
    {
        string rows = string.Concat(Enumerable.Repeat($"|{usual},1", 3000));
        Assert.Contains(
            $"line 3002: '{stray}' is over a year from the rest of the recording, the first of 2 such rows",
            Sample.Refusal($"time,a{rows}|{stray},1|{stray},1{rows}|never,1"));
    }

    [Theory]
    [InlineData("yyyy-MM-dd HH:mm")]
    [InlineData("MM/dd/yyyy HH:mm")]
    public void Many_years_without_a_break_are_no_strays(string format)
    {
        const int Days = 2500;
        IEnumerable<string> dates = Enumerable.Range(0, Days + 1)
            .Select(day => new DateTime(2016, 1, 1).AddDays(day).ToString(format, CultureInfo.InvariantCulture));
        Assert.Equal(Days, Sample.Read($"time,a|{string.Join(",1|", dates)},2").Duration.TotalDays);
    }

    [Theory]
    [InlineData("time,a,note|0,1,|5,2,\"open|10,3,|15,4,")]
    [InlineData("time,a,note|0,1,|5,2,\"open|10,3,|15,4,pot of 12\"|20,5,")]
    public void A_quote_never_swallows_rows_in_silence(string file) =>
        Assert.Contains("line 3: a quote opens", Sample.Refusal(file));

    [Fact]
    public void A_remark_may_hold_quotes_and_line_breaks() => Assert.Equal(
        "a 0=1 5=2 10=3",
        Sample.Read("time,a,note|0,1,12\" pot|5,2,\"moved,|said \"\"warm\"\", dry, dark\"|10,3,").Spelled());
}
