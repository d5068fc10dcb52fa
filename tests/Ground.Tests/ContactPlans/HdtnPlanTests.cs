using Fsw.Support;

namespace Fsw.Ground.Tests.ContactPlans;

public class HdtnPlanTests
{
    [Theory]
    [InlineData("\"rateBitsPerSec\": 0", "Infinity 0")]
    [InlineData("\"rate\": 2, \"finalDestination\": 9", "2000000 0")]
    [InlineData("\"rate\": 2, \"rateBitsPerSec\": \"300\", \"owlt\": \"4\"", "300 4")]
    [InlineData("\"owlt\": 4", "Infinity 4")]
    public void Old_and_new_fields_have_their_own_units(string fields, string meaning) =>
        Assert.Equal($"1>2 3-9 {meaning}", Plans.Show(With(fields)));

    [Theory]
    [InlineData("\"rateBitsPerSecond\": 5", "did you mean \"rateBitsPerSec\"?")]
    [InlineData("\"owtl\": 5", "did you mean \"owlt\"?")]
    [InlineData("\"owlt\": null", "owlt is null, expected a number")]
    [InlineData("\"rate\": -1", "rate is -1")]
    [InlineData("\"dest\": 3", "\"dest\" is already set on line 2")]
    [InlineData("\"owlt\" 3", "not valid JSON")]
    public void A_mistake_is_refused_with_its_line(string fields, string cause) =>
        Refusal.Says(() => Plans.Parse(With(fields)), "p:3: ", cause);

    [Fact]
    public void A_contact_that_ends_before_it_starts_is_left_out_only_when_asked()
    {
        string text = Plans.Hdtn.Replace("1803114000", "1803110000");
        Refusal.Says(() => Plans.Parse(text), "p:3: ", "--skip-reversed");
        var plan = Plans.Parse(text, new() { SkipsReversed = true });
        Assert.Equal(
            (2001, "p:3: a contact that ends before it starts is left out"),
            (Assert.Single(plan.Contacts).Tx, Assert.Single(plan.Notes))
        );
    }

    private static string With(string fields) =>
        $"{{\"contacts\": [\n{{\"source\": 1, \"dest\": 2, \"startTime\": 3, \"endTime\": 9,\n{fields}}}]}}";
}
