using System.Net;
using ConsensusNode.Core.Network;

namespace ConsensusNode.Core.Tests.Network;

public class EndpointsTests
{
    [Fact]
    public void An_endpoint_is_the_number_that_direct_links_expect_and_goes_back_to_its_parts()
    {
        long endpoint = Endpoints.Of([192, 168, 1, 200], 47_883);
        Assert.Equal(0xC0A8_01C8_BB0B, endpoint);
        var parts = new IPEndPoint(Endpoints.AddressInNetworkOrder(endpoint), Endpoints.Port(endpoint));
        Assert.Equal("192.168.1.200:47883", parts.ToString());
    }

    [Fact]
    public void A_board_with_no_address_has_no_endpoint() => Assert.Equal(0, Endpoints.Of(new byte[4], 47_883));
}
