using Fsw.Ground.Diffs;
using Fsw.Ground.Networks;
using Fsw.Ground.Tests.Networks;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Schedules;

namespace Fsw.Ground.Tests.Explaining;

public class ScheduleDiffTests
{
    private const string Six = "2027-03-20T06:00:00Z";

    [Theory]
    [InlineData(100, 500, "Same")]
    [InlineData(100, 600, "Lengthened")]
    [InlineData(200, 500, "Shortened")]
    [InlineData(300, 700, "Moved")]
    [InlineData(5000, 5400, "Moved")]
    public void A_pair_s_one_link_is_told_by_its_times(int startS, int endS, string kind)
    {
        var diff = new ScheduleDiff(Facts(Six, Link(1, "Alba", 100, 500)), Facts(Six, Link(1, "Alba", startS, endS)));

        Assert.Equal(kind, $"{Assert.Single(diff.Links).Kind}");
    }

    [Fact]
    public void Links_are_matched_by_date_and_by_name_where_seconds_and_numbers_differ()
    {
        var before = Facts(Six, Link(1, "Alba", 700, 900), Link(2, "Bora", 1000, 1200));
        var after = Facts("2027-03-20T06:10:00Z", Link(2, "alba", 100, 300), Link(1, "Aaron", 400, 600));

        var diff = new ScheduleDiff(before, after);

        Assert.Equal(
            [LinkChangeKind.Same, LinkChangeKind.Dropped, LinkChangeKind.Added],
            diff.Links.Select(change => change.Kind)
        );
        Assert.Equal(
            [("Aaron", 0.15), ("Bora", -0.15)],
            diff.Sources.Select(source => (source.Label, source.Figures[0].Change!.Value))
        );
        Assert.Contains(
            "Aaron to node 9  2027-03-20T06:16:40Z to 06:20:00Z",
            diff.ToText(showsAll: false),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void Relative_times_match_a_day_with_the_next()
    {
        var diff = new ScheduleDiff(
            Facts(Six, Link(1, "Alba", 0, 90)),
            Facts("2027-03-21T06:00:00Z", Link(1, "Alba", 0, 90)),
            isRelative: true
        );

        Assert.Equal(LinkChangeKind.Same, Assert.Single(diff.Links).Kind);
    }

    [Fact]
    public void A_source_is_credited_with_what_it_sends_and_not_with_what_its_links_could_carry()
    {
        string network = TwoFiles.With(TwoFiles.Traffic, "source", "produces = [{ start = 0, end = 10, gbit = 30 }]");
        var plan = TwoFiles
            .Build(
                TwoFiles.Header + "1,8,0,1000,1000,1\n",
                network + "[[bursts]]\nnode = 1\nat = 0\ndue = 900\ngbit = 5\n"
            )
            .Plan;
        ScheduleFacts With(params Link[] links) =>
            ScheduleFacts.Of(new Schedule(new(plan), links), "s", NodeNames.None);

        var diff = new ScheduleDiff(With(), With(new Link(new(1, 0), new(8, 0), 0, 1000)));

        Assert.Equal(0.035, Assert.Single(diff.Sources).Figures[0].Change!.Value, 1e-6);
        Assert.Equal(0.085, diff.Totals[0].Change!.Value, 1e-6);
        var burst = Assert.Single(diff.Bursts);
        Assert.Equal((false, true), (burst.Before!.IsOnTime, burst.After!.IsOnTime));
    }

    private static string Link(int tx, string name, int startS, int endS) =>
        $$"""
            {"tx": {{tx}}, "txName": "{{name}}", "txTerminal": 0, "rx": 9, "rxTerminal": 0,
             "start": {{startS}}, "end": {{endS}}, "dataStart": {{startS + 50}}, "rateMbps": 1000}
            """;

    private static ScheduleFacts Facts(string epoch, params string[] links) =>
        ScheduleFacts.Parse(
            $$"""{"epoch": "{{epoch}}", "links": [{{string.Join(',', links)}}]}""",
            "s",
            NodeNames.None
        );
}
