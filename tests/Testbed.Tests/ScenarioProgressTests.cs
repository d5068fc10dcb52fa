using Fsw.Support;

namespace Fsw.Testbed.Tests;

public sealed class ScenarioProgressTests
{
    [TheoryNeeding("script")]
    [InlineData("agreement --runs 2 --json", @"agreeing \[#+ +\]  50%")]
    [InlineData("power-cuts --count 2", @"cutting \[#+ +\]  50%")]
    [InlineData("commanding --count 20 --json", @"commanding \[ +\]   0%")]
    public void A_scenario_shows_progress_on_a_terminal_and_leaves_there_only_its_figures(string command, string bar)
    {
        var (_, output, errors) = Repository.Run("testbed", command.Split(' '));
        var terminal = PseudoTerminal.Run("testbed", command.Split(' '));

        Assert.Matches(bar, terminal.Written);
        Assert.Equal("", errors);
        Assert.Equal((0, output), (terminal.ExitCode, terminal.Screen));
    }
}
