using Fsw.Support;
using static Fsw.Ground.Tests.Cli.SmallInput;

namespace Fsw.Ground.Tests.Cli;

/// <summary>A network with no model keeps its meaning, and fsw says what it ignores.</summary>
public class PaperInputTests
{
    [TheoryNeeding("shared")]
    [InlineData("01-rates", "network", 0.1902, "1>9 1>9", "plan.csv:2: scheduled at 100 Mbit/s, not 1000")]
    [InlineData("01-rates", "node-rate", 0.9508, "1>9 1>9", "plan.csv:3: the contact's rate of 100 Mbit/s is ignored")]
    [InlineData("02-chain", "network", 0, null, "plan.csv:3: the window from relay 5 to relay 6 is ignored")]
    [InlineData("03-uplink", "network", 0.9508, "1>9", "plan.csv:2: the upward window from 9 to 1 is ignored")]
    [InlineData("10-cloud", "network", 0.9508, "1>8", "plan.csv:2: a contact with a confidence of 0.1 is scheduled")]
    public void It_delivers_what_it_did_and_notes_what_it_ignores(
        string folder,
        string network,
        double tbit,
        string? pairs,
        string note
    )
    {
        var result = Scheduled(folder, network);

        Assert.Equal(tbit, result.Figure("deliveredTbit"), precision: 4);
        if (pairs is not null)
            Assert.Equal(pairs, string.Join(' ', result.Links.Select(Pair)));
        Assert.Contains(note, Assert.Single(result.Notes), StringComparison.Ordinal);
        Assert.Contains("model = \"traffic\"", result.Notes[0], StringComparison.Ordinal);
    }

    [FactNeeding("shared")]
    public void It_has_no_shortest_link_and_no_laser_limit()
    {
        var result = Scheduled("13-laser", "network");

        Assert.Equal(2.9616, result.Figure("deliveredTbit"), precision: 4);
        Assert.Equal([3000, 60], result.Links.Select(LengthS));
        Assert.Empty(result.Notes);
    }
}
