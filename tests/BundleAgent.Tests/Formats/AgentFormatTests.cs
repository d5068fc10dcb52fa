using System.Text.Json;
using Fsw.Astro.Arithmetic;
using Fsw.BundleAgent.Formats;
using Fsw.Support;

namespace Fsw.BundleAgent.Tests.Formats;

public class AgentFormatTests
{
    [Fact]
    public void Ion_gets_bytes_with_times_rounded_inward_and_ranges_rounded_up() =>
        Assert.Equal(
            "a contact +9 +64 2 1 6250000 0.9\na range +9 +64 1 2 751\n",
            IonTable.Of([new(2, 1, 8.05, 64.9, 50e6, 750.1) { Confidence = 0.9 }], TimeBase.Relative).Write()
        );

    [Fact]
    public void Unix_times_are_written_as_dates()
    {
        var table = IonTable.Of([new(1, 2, 1_000_000_000, 1_000_000_060, 8, 0)], TimeBase.Unix);
        Assert.StartsWith(
            "a contact 2001/09/09-01:46:40 2001/09/09-01:47:40 1 2 1\n",
            table.Write(),
            StringComparison.Ordinal
        );
        Assert.Equal("d contact 2001/09/09-01:46:40 1 2", IonCommands.Delete(table.Contacts[0], TimeBase.Unix));
        Assert.Equal("d range 2001/09/09-01:46:40 1 2", IonCommands.Delete(table.Ranges[0], TimeBase.Unix));
    }

    [Fact]
    public void Contacts_that_touch_are_joined_if_alike_and_parted_by_a_second_if_not()
    {
        var table = IonTable.Of(
            [new(1, 2, 0, 100, 80, 1), new(1, 2, 100, 200, 80, 2), new(1, 2, 200, 300, 160, 2)],
            TimeBase.Relative
        );
        Assert.Equal([new(1, 2, 0, 200, 10), new(1, 2, 201, 300, 20)], table.Contacts);
        Assert.Equal([new(1, 2, 0, 100, 1), new(1, 2, 100, 300, 2)], table.Ranges);
        Assert.Equal(2, table.Notes.Count);
    }

    [Fact]
    public void A_reverse_range_is_written_only_where_it_differs_and_then_has_the_same_start() =>
        Assert.Equal(
            [new(1, 2, 0, 50, 3), new(1, 2, 50, 100, 3), new(2, 1, 50, 100, 7), new(1, 2, 100, 150, 7)],
            IonTable.Of([new(1, 2, 0, 100, 8, 3), new(2, 1, 50, 150, 8, 7)], TimeBase.Relative).Ranges
        );

    [Fact]
    public void Ion_never_gets_contacts_that_touch_or_time_that_was_not_given()
    {
        var random = new SeededRandom(3);
        for (int round = 0; round < 200; round++)
        {
            AgentContact[] given =
            [
                .. Enumerable
                    .Range(0, 8)
                    .Select(_ => random.Below(200) / 4.0)
                    .Select(startS => new AgentContact(
                        1,
                        2,
                        startS,
                        startS + 1 + random.Below(12),
                        8 + (8 * random.Below(2)),
                        random.Below(3)
                    )),
            ];
            var table = IonTable.Of(given, TimeBase.Relative);
            Assert.All(table.Contacts.Zip(table.Contacts.Skip(1)), pair =>
                Assert.True(pair.First.EndS < pair.Second.StartS)
            );
            Assert.All(table.Ranges.Zip(table.Ranges.Skip(1)), pair =>
                Assert.True(pair.First.EndS <= pair.Second.StartS)
            );
            Assert.All(table.Contacts, contact =>
                Assert.All(Enumerable.Range((int)contact.StartS, (int)(contact.EndS - contact.StartS)), second =>
                {
                    Assert.Contains(given, one =>
                        one.StartS <= second && second + 1 <= one.EndS && one.RateBitsPerS == 8 * contact.BytesPerS
                    );
                    Assert.Contains(table.Ranges, range => range.StartS <= second && second < range.EndS);
                })
            );
        }
    }

    [Theory]
    [InlineData(1, 60, 100e9, "32-bit rate")]
    [InlineData(1, 60, 7, "7 bit/s")]
    [InlineData(1, 2_147_483_648, 8, "2038-01-19T03:14:07Z")]
    [InlineData(0, 60, 8, "node 0")]
    public void What_ion_would_misread_is_refused_by_name(long from, double endS, double bitsPerS, string cause) =>
        Refusal.Says(() => IonTable.Of([new(from, 2, 1, endS, bitsPerS, 0)], TimeBase.Unix), cause);

    [Fact]
    public void Hdtn_gets_bits_in_time_order_with_no_overlap_and_0_for_unlimited()
    {
        var plan = HdtnPlan.Of(
            [
                new(1, 2, 17, 200.5, 1e9, 0.2),
                new(1, 2, 0, 120, 1e9, 1),
                new(3, 1, 4.5, 9, double.PositiveInfinity, null),
            ],
            TimeBase.Relative
        );
        using var json = JsonDocument.Parse(plan.Json);
        string[] keys = ["source", "dest", "startTime", "endTime", "rateBitsPerSec", "owlt"];
        Assert.Equal(
            ["1 2 0 120 1000000000 1", "3 1 5 9 0 0", "1 2 120 200 1000000000 1"],
            json.RootElement.GetProperty("contacts")
                .EnumerateArray()
                .Select(contact => string.Join(' ', keys.Select(key => contact.GetProperty(key).GetRawText())))
        );
        Assert.Contains("contact 1 -> 2 [17, 200)", Assert.Single(plan.Notes), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(1, 60, 0.5, "0 for unlimited")]
    [InlineData(1, 2_147_483_648, 8, "2038")]
    [InlineData(2_147_483_648, 60, 8, "node outside")]
    public void What_hdtn_would_misread_is_refused_by_name(long from, double endS, double bitsPerS, string cause) =>
        Refusal.Says(() => HdtnPlan.Of([new(from, 2, 1, endS, bitsPerS, 0)], TimeBase.Unix), cause);
}
