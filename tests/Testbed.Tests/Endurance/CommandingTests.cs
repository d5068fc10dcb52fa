using Fsw.Support;

namespace Fsw.Testbed.Tests.Endurance;

public class CommandingTests
{
    [Theory]
    [InlineData("1")]
    [InlineData("2")]
    public void Through_every_trouble_no_command_runs_twice_no_node_is_locked_out_and_no_plan_is_lost(string seed)
    {
        var figures = Scenarios.Figures("commanding", "--seed", seed, "--count", "10000");

        Assert.All(["runTwice", "lockouts", "plansLost", "lasersLate", "falseReports"], name =>
            Assert.Equal((name, 0), (name, figures[name]))
        );
        Assert.InRange(figures["completed"], 7000, figures["commands"]);
        Assert.All(["outcomesUnknown", "plansActivated", "restarts", "clockSteps", "mistakes", "replays"], name =>
            Assert.True(figures[name] > 40, name)
        );
    }
}
