using Fsw.Ground.Tests.ContactPlans;
using Fsw.Support;
using Fsw.Testbed.Processes;

namespace Fsw.Ground.Tests.Cli;

/// <summary>A lander at 1.3 light-seconds locks after 113.5 s. An agent takes that light time for 2 s.</summary>
public sealed class AgentScheduleTests
{
    private const string Down = "from,to,start_s,end_s,rate_mbps,owlt_s\n1,9,0,1000,100,1.3\n";

    private const string Network = """
        nodes = [
          { ids = "1", role = "source", body = "moon", slew_deg_s = 2 },
          { ids = "9", role = "ground", body = "earth", slew_deg_s = 2 },
        ]
        """;

    [TheoryNeeding("shared")]
    [InlineData("ion")]
    [InlineData("hdtn")]
    public void The_light_time_is_rounded_up_and_the_reports_have_a_way_back(string agent)
    {
        string plan = Repository.Shared("inputs/09-ion/plan.csv");
        string network = Repository.Shared("inputs/09-ion/network.toml");

        string table = Repository.Output("fsw", "schedule", plan, "--network", network, "--to", agent);

        Assert.Equal("1>9 114-1000 100000000 2; 9>1 116-1002 1000000 2", Plans.Show(table));
    }

    [Theory]
    [InlineData("", 1_000_000)]
    [InlineData("9,1,0,1000,0.064,1.3", 64_000)]
    [InlineData("9,1,5000,6000,0.064,1.3", 1_000_000)]
    [InlineData("9,1,0,1000,0.064,1.3", 2_000_000, "--reverse-mbps", "2")]
    public void The_way_back_has_the_plan_s_rate_for_that_time(string up, long bitsPerS, params string[] options)
    {
        using var folder = new ScratchFolder();
        string[] files = [folder.Write("p.csv", Down + up), "--network", folder.Write("n.toml", Network)];

        string table = Repository.Output("fsw", ["schedule", .. files, "--to", "ion", .. options]);

        Assert.Equal($"1>9 114-1000 100000000 2; 9>1 116-1002 {bitsPerS} 2", Plans.Show(table));
    }
}
