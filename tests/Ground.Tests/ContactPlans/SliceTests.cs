using System.Text.Json;
using Fsw.Astro.Arithmetic;
using Fsw.Ground.ContactPlans;
using Fsw.Support;
using Fsw.Testbed.Processes;

namespace Fsw.Ground.Tests.ContactPlans;

public sealed class SliceTests
{
    private const string Header = "from,to,start_s,end_s,rate_bps\n";

    [FactNeeding("shared")]
    public void Slices_that_touch_at_half_seconds_carry_one_link()
    {
        string plan = Repository.Shared("inputs/16-slices/plan.ionrc");
        string network = Repository.Shared("inputs/16-slices/network.toml");

        var schedule = JsonElement.Parse(Repository.Output("fsw", "schedule", plan, "--network", network));

        var link = Assert.Single(schedule.GetProperty("links").EnumerateArray());
        Assert.Equal((1, 200), (link.GetProperty("start").GetInt32(), link.GetProperty("end").GetInt32()));
        Assert.Equal(0.1498, schedule.GetProperty("deliveredTbit").GetDouble(), 4);
    }

    [Theory]
    [InlineData("a contact +40.5 +80.5 1 9 1\na contact +0.5 +40.5 1 9 1\na range +0 +90 1 9 0", null)]
    [InlineData("a contact 0.5 40.5 1 9 1\na contact 40.5 80.5 1 9 1\na range 0 90 1 9 0", PlanDialect.Dtnsim)]
    [InlineData("a contact +0.5 +40.5 1 9 1 0\na contact +40.5 +80.5 1 9 1 0", PlanDialect.PyCgr)]
    [InlineData("contact 1 9 0.5 40.5 1 0\ncontact 1 9 40.5 80.5 1 0", null)]
    [InlineData("from,to,start_s,duration_s,rate_bps,owlt\n1,9,0.5,40,8,0\n1,9,40.5,40,8,0", null)]
    [InlineData(
        """
            [{"source": 1, "dest": 9, "startTime": 0.5, "endTime": 40.5, "rateBitsPerSec": 8},
             {"source": 1, "dest": 9, "startTime": 40.5, "endTime": 80.5, "rateBitsPerSec": 8}]
            """,
        null
    )]
    public void Every_format_joins_them_before_it_rounds(string text, PlanDialect? dialect) =>
        Assert.Equal("1>9 1-80 8 0", Plans.Show(text, new() { Dialect = dialect }));

    [Theory]
    [InlineData("1,9,0,40.5,8\n1,9,40.5,80,16", "1>9 0-41 8; 1>9 41-80 16")]
    [InlineData("1,9,0,40.5,16\n1,9,40.5,80,8", "1>9 0-40 16; 1>9 40-80 8")]
    [InlineData("1,9,0,40.6,8\n1,9,40.4,80,8", "1>9 0-80 8")]
    [InlineData("1,9,0,40.499,8\n1,9,40.5,80,8", "1>9 0-80 8")]
    [InlineData("1,9,0,40.2,16\n1,9,40.2,40.7,8\n1,9,40.7,80,16", "1>9 0-40 16; 1>9 40-41 8; 1>9 41-80 16")]
    [InlineData("1,9,0,40.4,8\n1,9,40.5,80,8", "1>9 0-40 8; 1>9 41-80 8")]
    [InlineData("1,9,0,40.5,8\n9,1,40.5,80,8", "1>9 0-40 8; 9>1 41-80 8")]
    [InlineData("1,9,0.5,40,8\n1,9,40,80,8", "1>9 1-40 8; 1>9 40-80 8")]
    public void The_slower_takes_a_shared_second_and_a_real_gap_stays(string rows, string expected) =>
        Assert.Equal(expected, Plans.Show(Header + rows));

    [Fact]
    public void Slices_in_two_files_are_joined()
    {
        using var folder = new ScratchFolder();
        string[] files = [folder.Write("a", Header + "1,9,0,40.5,8"), folder.Write("b", Header + "1,9,40.5,80,8")];
        Assert.Equal("a contact +0 +80 1 9 1\n", Repository.Output("fsw", ["convert", .. files, "--to", "ion"]));
    }

    [Fact]
    public void Any_run_of_slices_keeps_each_whole_second_at_the_slowest_rate_within_it()
    {
        const int TenthsPerS = 10;
        var random = new SeededRandom(16);
        for (int run = 0; run < 300; run++)
        {
            List<int> ratesByTenth = [];
            List<string> rows = [];
            while (ratesByTenth.Count < 10 * TenthsPerS)
            {
                int rate = (int)random.Between(1, 4);
                int tenths = (int)random.Between(1, 25);
                double startS = (double)ratesByTenth.Count / TenthsPerS;
                ratesByTenth.AddRange(Enumerable.Repeat(rate, tenths));
                rows.Add($"1,9,{startS},{(double)ratesByTenth.Count / TenthsPerS},{rate}");
            }

            var contacts = Plans.Parse(Header + string.Join('\n', rows)).Contacts;

            var seconds = ratesByTenth.Chunk(TenthsPerS).Where(second => second.Length == TenthsPerS);
            foreach (var (timeS, rates) in seconds.Index())
            {
                var holder = Assert.Single(contacts, contact => contact.StartS <= timeS && timeS < contact.EndS);
                Assert.Equal(rates.Min(), holder.RateBitsPerS);
            }
        }
    }
}
