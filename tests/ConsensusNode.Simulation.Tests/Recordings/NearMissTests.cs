namespace ConsensusNode.Simulation.Tests.Recordings;

/// <summary>Columns and names on either side of the line between a counter and a reading, or one name and two.</summary>
public class NearMissTests
{
    [Fact]
    public void A_sensor_that_warms_by_whole_degrees_is_no_counter() =>
        Assert.Equal(["hall", "kitchen"], Sample.Read("time,kitchen,hall|0,18,21.1|5,19,21.2|10,20,21.1|15,21,21.3").Nodes);

    [Fact]
    public void A_counter_may_go_up_in_tens()
    {
        IEnumerable<string> rows = Enumerable.Range(0, 30).Select(row => $"{60 * row},{10 * row},20.{row % 7}");
        Assert.Equal(["hall"], Sample.Read($"time,Sample No,hall|{string.Join('|', rows)}").Nodes);
    }

    [Theory]
    [InlineData("Living Room", "living_room", 1)]
    [InlineData("living-room", "LivingRoom", 1)]
    [InlineData("soil-5", "soil5", 2)]
    public void What_stands_for_a_space_makes_no_other_name(string first, string second, int nodes) =>
        Assert.Equal(nodes, Sample.Read($"time,room,value|0,{first},1|5,{first},2|10,{second},3|15,{second},4").Nodes.Count);
}
