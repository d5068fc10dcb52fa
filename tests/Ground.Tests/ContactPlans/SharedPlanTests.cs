using Fsw.Astro;
using Fsw.Ground.ContactPlans;
using Fsw.Support;
using Fsw.UserInput;

namespace Fsw.Ground.Tests.ContactPlans;

public class SharedPlanTests
{
    [TheoryNeeding("shared")]
    [InlineData("asabr-dijkstra-trap-1.cp", 4, "0>1 0-10 8 0")]
    [InlineData("asabr-dijkstra-trap-2.cp", 5, "0>1 0-10 8 0")]
    [InlineData("hdtn-RoutingTest.json", 8, "100>1 0-120 1000000000 1")]
    [InlineData("hdtn-cgrTutorial.json", 16, "1>2 0-60 1000000 1")]
    [InlineData("hdtn-duplicate-ids.json", 8, "1>10 0-12 1000000000 1")]
    [InlineData("hdtn-lcrd.json", 6, "1>10 0-100000 1000000000 1")]
    [InlineData("hdtn-string-rate.json", 2, "1>3 10-20 1000000000 1")]
    [InlineData("hdtn-unlimited-rate.json", 4, "1>10 0-2000 Infinity 1")]
    [InlineData("ion-combined-loopback.rc", 1, "1>1 1-3600 800000 0")]
    [InlineData("ion-confidence.ionrc", 4, "2>3 0-30 80000 0")]
    [InlineData("ion-interop-cfdp.ionrc", 2, "2>3 0-600 800000 3")]
    [InlineData("ion-registration.ionrc", 6, "1>2 0-30 800000 0")]
    [InlineData("vsabr-tutorial.ionrc", 8, "1>2 0-60 800000 1")]
    public void A_public_plan_is_read_and_converts(string name, int count, string first)
    {
        var plan = Read(name);
        Assert.Equal((count, first), (plan.Contacts.Count, Plans.Show(plan).Split(';')[0]));
        Assert.Equal(Seconds(plan), Seconds(Plans.Parse(AgentFormats.Write(plan, AgentFormat.Hdtn).Text)));
        if (name.EndsWith(".cp", StringComparison.Ordinal))
            Refusal.Says(() => AgentFormats.Write(plan, AgentFormat.Ion), $"{name}:1", "node 0");
        else
            Assert.Equal(Seconds(plan), Seconds(Plans.Parse(AgentFormats.Write(plan, AgentFormat.Ion).Text)));
    }

    [FactNeeding("shared")]
    public void The_tutorial_in_pycgr_s_dialect_is_the_one_in_hdtn_s()
    {
        Refusal.Says(() => Read("pycgr-tutorial.txt"), "pycgr-tutorial.txt:3: ", "--dialect pycgr");
        Assert.Equal(
            Seconds(Read("hdtn-cgrTutorial.json")),
            Seconds(Read("pycgr-tutorial.txt", new() { Dialect = PlanDialect.PyCgr }))
        );
    }

    [FactNeeding("shared")]
    public void A_plan_that_ends_in_2009_needs_an_epoch_before_that()
    {
        Refusal.Says(() => Read("ion-mixed-times.ionrc"), "ion-mixed-times.ionrc:3: ", "2009-01-01", "--epoch");
        Assert.StartsWith(
            "2008-12-31T00:00:00Z: 5>7 0-86400 80000 600; 7>5 0-86400 80000 600",
            Plans.Show(
                Read(
                    "ion-mixed-times.ionrc",
                    new() { Epoch = Astro.Instant.From(new(2008, 12, 31, 0, 0, 0, TimeSpan.Zero)) }
                )
            ),
            StringComparison.Ordinal
        );
    }

    [FactNeeding("shared")]
    public void Each_contact_of_a_benchmark_plan_has_the_range_and_the_line_of_sight_with_its_own_times()
    {
        string path = Repository.Benchmark("plans/irregular-32.txt.gz");
        var lines = InputFile
            .ReadText(path)
            .Split('\n')
            .Select(line => line.Split(' '))
            .Where(words => words.Length > 6)
            .ToLookup(words => string.Join(' ', words[2..6]), words => words[6..].Select(double.Parse).ToArray());
        var plan = ContactPlan.Read(path);
        Assert.Equal((lines.Count, 0), (plan.Contacts.Count, plan.Notes.Count));
        Assert.All(plan.Contacts, contact =>
        {
            double[][] values = [.. lines[$"+{contact.StartS} +{contact.EndS} {contact.Tx} {contact.Rx}"]];
            var km = values[2];
            Assert.Equal(
                (values[1][0], new Vector3D(km[3] - km[0], km[4] - km[1], km[5] - km[2]).Unit()),
                (contact.RangeS, contact.LineOfSight)
            );
        });
    }

    private static ContactPlan Read(string name, PlanSettings? settings = null) =>
        ContactPlan.Read(Repository.Shared($"dtn/plans/{name}"), settings ?? new());

    /// <summary>The seconds of the first hour in which each pair can send, with the light time.</summary>
    private static (long, long, int, double?)[] Seconds(ContactPlan plan) =>
        [
            .. plan.Until(3600)
                .Contacts.SelectMany(contact =>
                    Enumerable
                        .Range(contact.StartS, contact.EndS - contact.StartS)
                        .Select(second => (contact.Tx, contact.Rx, second, contact.RangeS))
                )
                .Distinct()
                .Order(),
        ];
}
