using ConsensusNode.Recordings;

namespace ConsensusNode.Simulation.Tests.Recordings;

/// <summary>Counters, identifiers and names are known by how they behave, under any title.</summary>
public class RoleTests
{
    [Theory]
    [InlineData("time,Lfd,a|0,71,1.5|5,72,1.5|10,73,1.6|15,74,1.7", "a")]
    [InlineData("time,a,Lfd|15,1.5,74|10,1.5,73|5,1.6,72|0,1.7,71", "a")]
    [InlineData("time,Logger ID,a|0,2041,1.5|5,2041,1.6", "a")]
    [InlineData("time,ramp,a|0,20.0,1.5|5,21.0,1.5|10,22.0,1.6|15,23.0,1.7", "a ramp")]
    [InlineData("time,temp,a|0,20,1.5|5,21,1.5|10,22,1.6|15,23,1.7", "a temp")]
    [InlineData("time,door,a|0,0,1.5|5,1,1.6|10,0,1.7|15,1,1.8|20,0,1.9|25,1,2", "a door")]
    [InlineData("time,addr,t1|0,7,20.1|1,9,25.1|10,7,20.2|11,9,25.2|20,7,20.3|21,9,25.1", "7 9")]
    [InlineData("time,addr,t1|0,7,20.1|10,7,20.2|20,7,20.3|1,9,20.1|11,9,20.2|21,9,20.1", "7 9")]
    [InlineData("time,who,temp,rh|0,x,20.1,40|1,y,25.1,50|10,x,20.2,41|11,y,25.2,51", "x y")]
    [InlineData("time,node,mode,value|0,a,eco,1|5,a,eco,2|10,a,max,3|15,a,max,4", "a")]
    [InlineData("time,node,value|0,Küche,1|5,Ku\u0308che,2|10,KÜCHE,3|15,Küche,4", "Küche")]
    [InlineData("time,node,value|0,거실,1|5,\u1100\u1165\u1109\u1175\u11AF,2|10,거실,3", "거실")]
    [InlineData("time,node,value|0,shed,1|5,\u001B[32mshed\u001B[0m,2|10,shed,3", "shed")]
    [InlineData("time,node,value|0,a,1|0,A,2|5,a,1|5,A,3", "A a")]
    public void The_nodes_are(string file, string nodes) => Assert.Equal(nodes.Split(' '), Sample.Read(file).Nodes);

    [Fact]
    public void Each_nodes_own_packet_number_is_no_channel()
    {
        Recording recording = Sample.Read("time,node,fcnt,level|0,a,7,1.5|0,b,90,2.5|5,a,8,1.6|5,b,91,2.5|"
            + "10,a,9,1.7|10,b,92,2.5|15,a,10,1.8|15,b,93,2.5");
        Assert.Equal("a 0=1.5 5=1.6 10=1.7 15=1.8; b 0=2.5 5=2.5 10=2.5 15=2.5", recording.Spelled());
        Assert.Contains("'fcnt'", Assert.Single(recording.Notes));
    }

    [Fact]
    public void Untitled_numbers_that_may_be_nodes_get_the_flag() => Assert.Contains(
        "--node-column column2",
        Assert.Single(
            Sample.Read("1747200000,1,20.1|1747200007,1,20.2|1747200011,2,20.1|1747200030,2,20.3|1747200031,1,20.2").Notes));

    [Fact]
    public void A_blank_row_without_an_event_is_still_no_reading() => Assert.Equal(
        "a 0=1.5 10=- 15=1.6", Sample.Read("time,a,Event|0,1.5,|5,,Started|10,,|15,1.6,").Spelled());

    [Fact]
    public void A_file_without_a_header_may_have_spaces_and_decimal_commas() => Assert.Equal(
        "column2 0=21.4 60=21.5; column3 0=19.8 60=19.9", Sample.Read("1747200000 21,4 19,8|1747200060 21,5 19,9").Spelled());
}
