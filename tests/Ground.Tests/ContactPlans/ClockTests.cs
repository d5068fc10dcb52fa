using Fsw.Ground.ContactPlans;
using Fsw.Ground.Tests.Cli;
using Fsw.Support;

namespace Fsw.Ground.Tests.ContactPlans;

public sealed class ClockTests
{
    private const string Header = "from,to,start_s,end_s,rate_bps,owlt\n";

    private static readonly PlanSettings OfReceiver = new() { Clock = ContactClock.Receiver };

    [FactNeeding("shared")]
    public void A_table_is_on_the_sender_s_clock_and_a_note_names_the_option()
    {
        var result = SmallInput.Scheduled("08-clock", "network");

        Assert.Equal(("2027-03-20T06:00:00Z", "2027-03-20T07:00:00Z"), Dates(result));
        Assert.Matches("plan.csv:2: .*sender's clock.* 600 s .*--clock receiver", Assert.Single(result.Notes));
    }

    [FactNeeding("shared")]
    public void On_the_receiver_s_clock_the_link_is_a_light_time_earlier()
    {
        var result = SmallInput.Scheduled("08-clock", "network", "--clock", "receiver");

        Assert.Equal(("2027-03-20T05:50:00Z", "2027-03-20T06:50:00Z"), Dates(result));
        Assert.Empty(result.Notes);
    }

    [Theory]
    [InlineData("convert")]
    [InlineData("network")]
    [InlineData("pack")]
    [InlineData("score")]
    [InlineData("bound")]
    [InlineData("compare")]
    [InlineData("route")]
    public void Each_command_that_reads_a_plan_has_the_option(string command) =>
        Assert.Contains("--clock <sender|receiver>", Repository.Output("fsw", command, "--help"));

    [Theory]
    [InlineData(Header + "1,9,1000,2000,8,600", "1>9 400-1400 8 600")]
    [InlineData(Header + "1,9,100,2000,8,600", "1>9 0-1400 8 600")]
    [InlineData(Header + "1,9,100,200,8,1.3", "1>9 99-198 8 1.3")]
    [InlineData(Header + "1,9,100,200,8,0.004", "1>9 100-200 8 0.004")]
    [InlineData(Header + "1,9,100,200,8,50\n1,9,200,300,8,48", "1>9 50-152 8 50; 1>9 152-252 8 48")]
    [InlineData("a contact +1000 +2000 1 9 1\na range +1000 +2000 1 9 600", "1>9 400-1400 8 600")]
    public void Each_contact_moves_by_its_own_light_time(string text, string expected) =>
        Assert.Equal(expected, Plans.Show(text, OfReceiver));

    [Theory]
    [InlineData("1,9,100,2000,8,600", "the time before second 0 is left out")]
    [InlineData("1,9,100,2000,8,", "no light time for --clock receiver")]
    public void What_cannot_be_moved_is_noted(string row, string note) =>
        Assert.Contains(note, Plans.Parse(Header + row, OfReceiver).Notes[^1]);

    [Fact]
    public void Nothing_is_noted_where_the_clock_is_known_or_makes_no_difference()
    {
        Assert.Empty(Plans.Parse(Header + "1,9,0,100,8,0.004").Notes);
        Assert.Empty(Plans.Parse(Header + "1,9,0,100,8,600", new() { Clock = ContactClock.Sender }).Notes);
        Assert.Empty(Plans.Parse(Plans.Ion).Notes);
    }

    private static (string?, string?) Dates(SmallInput result)
    {
        var link = Assert.Single(result.Links);
        return (link.GetProperty("startUtc").GetString(), link.GetProperty("endUtc").GetString());
    }
}
