using System.Text;
using System.Text.Json;
using Fsw.BundleAgent.Feeds;
using Fsw.BundleAgent.Formats;
using Fsw.Support;
using static Fsw.BundleAgent.Tests.TestNetwork;

namespace Fsw.BundleAgent.Tests.Feeds;

public class FeedTests
{
    // The epoch is 2027/01/15-08:00:00.
    private const string Listed = """
        : From  2038/01/19-03:14:07 to  2038/01/19-03:14:07 the xmit rate from node 1 to node 1 is          0 bytes/sec, confidence 1.000000.
        From  2027/01/15-08:01:40 to  2027/01/15-08:03:20 the xmit rate from node 1 to node 2 is       1000 bytes/sec, confidence 1.000000.
        From  2027/01/15-08:00:00 to  2027/01/15-09:00:00 the xmit rate from node 1 to node 7 is       1000 bytes/sec, confidence 1.000000.
        : From  2027/01/15-08:01:40 to  2027/01/15-08:03:20 the OWLT from node 1 to node 2 is          3 seconds.
        From  2027/01/15-08:01:40 to  2027/01/15-08:03:20 the OWLT from node 2 to node 1 is          3 seconds.
        """;

    [Fact]
    public void ION_is_given_nothing_when_it_has_the_schedule_rounded_inward() =>
        Assert.Equal(0, ContactFeeds.FeedIon([Link(1, 2, 99.2, 200.9, 1000, 2.1)], [7], _ => Listed, () => Epoch));

    [Fact]
    public void ION_has_a_contact_s_confidence_to_the_decimals_that_it_lists()
    {
        var cloudy = Link(1, 2, 100, 200, 1000, 3) with { Confidence = 2.0 / 3 };
        string listed = Listed.Replace("confidence 1.000000", "confidence 0.666667", StringComparison.Ordinal);

        Assert.Equal(0, ContactFeeds.FeedIon([cloudy], [7], _ => listed, () => Epoch));
    }

    [Fact]
    public void ION_is_given_only_the_difference_and_a_line_that_it_drops_is_a_failure()
    {
        List<string> given = [];
        string Deaf(string commands)
        {
            given.Add(commands);
            return Listed;
        }

        Refusal.Says(
            () => ContactFeeds.FeedIon([Link(1, 2, 100, 200, 2000, 3)], [], Deaf, () => Epoch),
            "ION has not taken 2 of 2 commands"
        );
        Assert.Equal(
            "d contact 2027/01/15-08:00:00 1 7\nc contact 2027/01/15-08:01:40 1 2 2000 1.0\nl contact\nl range\n",
            given[1]
        );
    }

    [Fact]
    public void HDTN_s_relative_plan_counts_from_now_and_leaves_out_the_past()
    {
        var contact = JsonElement
            .Parse(ContactFeeds.ForHdtn([Link(1, 2, 0, 40), Link(1, 3, 10, 200)], TimeBase.Relative, At(50.5)))
            .GetProperty("contacts")
            .EnumerateArray()
            .Single();
        Assert.Equal(
            (3, 0, 149),
            (
                contact.GetProperty("dest").GetInt32(),
                contact.GetProperty("startTime").GetInt32(),
                contact.GetProperty("endTime").GetInt32()
            )
        );
    }

    [Fact]
    public void The_reader_of_ION_s_listing_survives_damage() =>
        Mutations.Survive([Encoding.ASCII.GetBytes(Listed)], bytes =>
            IonListing.Parse(Encoding.Latin1.GetString(bytes))
        );
}
