using Fsw.Astro;
using Fsw.Ground.ContactPlans;
using Fsw.Support;

namespace Fsw.Ground.Tests.ContactPlans;

public class IonPlanTests
{
    [Theory]
    [InlineData(
        "@ +1000\n@ +1000\na contact +0 +5 1 2 10\n@ 0\na contact +0 +5 2 1 10",
        "1>2 2000-2005 80; 2>1 0-5 80"
    )]
    [InlineData(
        "a\tcontact  +0 +5\t1 2 10 # note\na range +0 +99 1 2 7\na contact +9 +20 2 1 10",
        "1>2 0-5 80 7; 2>1 9-20 80 7"
    )]
    [InlineData(
        "a contact +0 +5 1 2 1\na contact +0 +5 2 1 1\na range +0 +5 1 2 3\na range +0 +5 2 1 9",
        "1>2 0-5 8 3; 2>1 0-5 8 9"
    )]
    [InlineData(
        "a contact +0 +5 1 2 1\na contact +9 +15 1 2 1\na contact +0 +5 3 4 1\n"
            + "c contact +9 1 2 5\nd contact +0 1 2\nd contact * 3 4",
        "1>2 9-15 40"
    )]
    [InlineData(
        "## begin ionadmin\n1 1 ''\ns\na contact +0 +5 1 2 1\n## end ionadmin\n"
            + "## begin ltpadmin\na thing 1 2\n## end ltpadmin",
        "1>2 0-5 8"
    )]
    [InlineData("a contact 2027-02-20 06:30:00 2027-02-20 06:31:00 1 2 1", "2027-02-20T06:30:00Z: 1>2 0-60 8")]
    public void Commands_mean_what_they_do_to_ion(string text, string meaning) =>
        Assert.Equal(meaning, Plans.Show(text));

    [Theory]
    [InlineData("a contact -1 -1 1 1 0", "registers a node")]
    [InlineData("a contact 0 0 1 3 0 0.0", "hypothetical")]
    [InlineData("a contact +0 +9 1 3 0", "rate 0")]
    [InlineData("a contact +0.2 +0.9 1 2 1", "no whole second")]
    [InlineData("a range +0 +9 7 8 1", "no contact uses")]
    [InlineData("r 'reboot'", "run a program")]
    [InlineData("a plan 2 ltp/2", "another of ION's tools")]
    public void What_is_no_contact_is_left_out_with_a_note(string line, string note)
    {
        var plan = Plans.Parse($"a contact +0 +5 1 2 1\na range +0 +5 1 2 4\n{line}");
        Assert.Equal("1>2 0-5 8 4", Plans.Show(plan));
        Assert.Contains(plan.Notes, text =>
            text.StartsWith("p:3: ", StringComparison.Ordinal) && text.Contains(note, StringComparison.Ordinal)
        );
    }

    [Fact]
    public void A_range_that_is_stretched_over_a_longer_contact_is_noted() =>
        Assert.StartsWith(
            "p:1: a range covers only part",
            Assert.Single(Plans.Parse("a contact +0 +100 1 2 1\na range +0 +10 1 2 4").Notes),
            StringComparison.Ordinal
        );

    [Fact]
    public void With_a_decimal_comma_a_point_parts_thousands() =>
        Assert.Equal(
            "1>2 0-9 10000 0.5",
            Plans.Show(
                "a contact +0 +9 1 2 1.250\na range +0 +9 1 2 0,5",
                new() { DecimalMark = UserInput.DecimalMark.Comma }
            )
        );

    [Fact]
    public void A_range_from_the_higher_node_implies_no_reverse()
    {
        var plan = Plans.Parse("a contact +0 +5 1 2 1\na range +0 +5 2 1 4");
        Assert.Null(plan.Contacts[0].RangeS);
        Assert.Contains("lower node first", plan.Notes[0], StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("a contact +0 +60 1 2 1 1", PlanDialect.PyCgr, "1>2 0-60 8 1")]
    [InlineData("a contact +0 +60 1 2 1 1", PlanDialect.Ion, "1>2 0-60 8")]
    [InlineData("a contact +010 +0100 1 2 010", PlanDialect.Ion, "1>2 8-64 64")]
    [InlineData("a contact +010 +0100 1 2 010", PlanDialect.Dtnsim, "1>2 10-100 80")]
    [InlineData("a range +0 +9 1 2 010\na contact +0 +9 1 2 1", PlanDialect.Ion, "1>2 0-9 8 8")]
    [InlineData("a contact 100 200 1 2 1", PlanDialect.Dtnsim, "1>2 100-200 8")]
    [InlineData("a contact +0 +9 1 2 1e6", PlanDialect.Dtnsim, "1>2 0-9 8000000")]
    public void A_look_alike_is_refused_until_its_dialect_is_given(string text, PlanDialect dialect, string meaning)
    {
        Refusal.Says(() => Plans.Parse(text), "p:1: ", $"--dialect {dialect.ToString().ToLowerInvariant()}");
        Assert.Equal(meaning, Plans.Show(text, new() { Dialect = dialect }));
    }

    [Fact]
    public void Offsets_beside_dates_need_the_time_of_loading()
    {
        const string Text = "a contact +0 2001/09/09-01:47:40 1 2 1";
        Refusal.Says(() => Plans.Parse(Text), "p:1: ", "--epoch");
        Assert.Equal(
            "2001-09-09T01:46:40Z: 1>2 0-60 8",
            Plans.Show(Text, new() { Epoch = Instant.FromUnixSeconds(1_000_000_000) })
        );
        Refusal.Says(() => Plans.Parse(Text, new() { Epoch = SamplePlans.Epoch }), "is before the start");
        Refusal.Says(
            () => Plans.Parse(Plans.Ion, new() { Epoch = Instant.FromUnixSeconds(1_000_000_000) }),
            "starts at 2027-02-20T06:30:00Z, but --epoch"
        );
    }

    [Theory]
    [InlineData("a contcat +0 +5 1 2 1", "did you mean \"contact\"?")]
    [InlineData("acontact +0 +5 1 2 1", "found \"acontact +0 +5 1 2 1\", expected an ionadmin command")]
    [InlineData("a contact +0 +5 1 2", "found 6 fields")]
    [InlineData("a contact +9 +5 1 2 1", "the end, 5 s, is before the start, 9 s")]
    [InlineData("a contact +0 +5 0 2 1", "the node is \"0\"")]
    [InlineData("a contact +0 +5 1 2 fast", "the rate is \"fast\"")]
    [InlineData("a contact +0 +5 1 2 1,250", "--decimal")]
    [InlineData("a contact +0 +5 1 2 1 7", "the confidence is 7")]
    [InlineData("@ 2027/02/30-00:00:00", "the reference time is")]
    public void A_mistake_is_refused_with_its_line(string line, string cause) =>
        Refusal.Says(() => Plans.Parse($"{line}\na contact +0 +5 1 2 1"), "p:1: ", cause);
}
