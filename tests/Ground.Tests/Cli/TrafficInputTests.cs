using Fsw.Support;
using static Fsw.Ground.Tests.Cli.SmallInput;

namespace Fsw.Ground.Tests.Cli;

/// <summary>Small traffic networks whose best schedules were worked out by hand.</summary>
public class TrafficInputTests
{
    [TheoryNeeding("shared")]
    [InlineData("01-rates", "traffic", 1.0459, "1>9 1>9")]
    [InlineData("01-rates", "node-rate-traffic", 0.5705, "1>9 1>9")]
    [InlineData("02-chain", "traffic", 0.9508, "1>5 5>6 6>9")]
    [InlineData("10-cloud", "traffic", 0.6846, "1>9")]
    public void Each_window_counts_for_what_it_is_expected_to_carry(
        string folder,
        string network,
        double tbit,
        string pairs
    )
    {
        var result = Scheduled(folder, network);

        Assert.Equal(tbit, result.Figure("deliveredTbit"), precision: 4);
        Assert.Equal(pairs, string.Join(' ', result.Links.Select(Pair)));
        Assert.Empty(result.Notes);
    }

    [FactNeeding("shared")]
    public void An_upward_burst_gets_a_link_of_its_own()
    {
        var result = Scheduled("03-uplink", "burst");

        Assert.Equal(["9>1", "1>9"], result.Links.Select(Pair));
        Assert.InRange(LengthS(result.Links[0]), 250, 400);
        Assert.Equal(0.9508, result.Figure("deliveredTbit"), precision: 4);
        Assert.Equal((0.02, 1), (result.Figure("uplinkedTbit"), result.Figure("burstsOnTime")));
    }

    [FactNeeding("shared")]
    public void A_price_on_waiting_brings_data_down_in_rounds() =>
        Assert.InRange(Scheduled("06-wait", "price").Figure("valueTbit"), 0.217, 0.3);

    [TheoryNeeding("shared")]
    [InlineData("duty", 0.5508, 600)]
    [InlineData("least", 2.9508, 3000)]
    public void A_laser_limit_or_a_shortest_link_leaves_one_link(string network, double tbit, int lengthS)
    {
        var result = Scheduled("13-laser", network);

        Assert.Equal(tbit, result.Figure("deliveredTbit"), precision: 4);
        Assert.Equal([lengthS], result.Links.Select(LengthS));
    }
}
