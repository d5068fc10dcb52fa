using Fsw.Support;
using Fsw.Testbed.Processes;

namespace Fsw.Ground.Tests.Cli;

public sealed class ExitCodeTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public ExitCodeTests() =>
        Repository.Output("fsw", "scenario", "--sources", "2", "--hours", "3", "-o", _folder.Path);

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(2, "Unrecognized command", "fsw fly")]
    [InlineData(2, "'--network' is required", "fsw schedule @plan.txt")]
    [InlineData(2, "--sources is \"many\", expected 1 to 999", "fsw scenario --sources many -o @x")]
    [InlineData(2, "expected HOST:PORT", "fsw status --to nowhere")]
    [InlineData(2, "--fly-as-is needs --schedule", "fsw pack @plan.txt --network @network.toml --fly-as-is -o @x")]
    [InlineData(2, "--to is \"csv\", expected one of ion, hdtn", "fsw convert @plan.txt --to csv")]
    [InlineData(2, "expected HEADING=MEANING", "fsw convert @plan.txt --to ion --column start")]
    [InlineData(2, "--hours is \"1,5\", expected a number without a comma", "fsw scenario --hours 1,5 -o @x")]
    [InlineData(2, "--rate-mbps is \"1,5\"", "fsw convert @plan.txt --to ion --rate-mbps 1,5")]
    [InlineData(2, "--budget-steps is \"-1\"", "fsw schedule @plan.txt --network @network.toml --budget-steps -1")]
    [InlineData(2, "the argument after \"-o\" is empty", "fsw key -o ")]
    [InlineData(2, "name the same file", "fsw pack @plan.txt --network @network.toml --revises @old --update @x -o @x")]
    [InlineData(2, "do not go together", "testbed constellation --sources 1 --hours 1 --faults --fault-file @x")]
    [InlineData(
        2,
        "terminal 1001/0 twice",
        "testbed processes --hours 1 --real-time --hardware 1001/0=1 --hardware 1001/0=2"
    )]
    [InlineData(1, "a role is given to 77", "fsw network @plan.txt --ground 77")]
    [InlineData(
        1,
        "network.toml:1: found \"light_time = true\", expected a contact plan",
        "fsw convert @network.toml --to ion"
    )]
    [InlineData(1, "absent.txt: no such file", "fsw schedule @absent.txt --network @network.toml")]
    [InlineData(1, "plan.txt:1: not valid TOML", "fsw schedule @plan.txt --network @plan.txt")]
    [InlineData(1, "not valid JSON", "fsw score @plan.txt --network @network.toml @plan.txt")]
    [InlineData(1, "plan.txt: not a packed plan", "fswd schedule @plan.txt")]
    [InlineData(1, "network.toml:1: unknown key \"light_time\"", "fswd run --config @network.toml")]
    [InlineData(1, "exists", "fsw key -o @plan.txt")]
    public void A_mistake_gives_its_code_and_its_cause_on_standard_error(int expectedCode, string cause, string command)
    {
        string[] words =
        [
            .. command.Split(' ').Select(word => word.StartsWith('@') ? _folder.PathOf(word[1..]) : word),
        ];
        var (exitCode, output, errors) = Repository.Run(words[0], words[1..]);
        Assert.Equal((expectedCode, ""), (exitCode, output));
        Assert.Contains(cause, errors, StringComparison.Ordinal);
        Assert.DoesNotContain("   at ", errors, StringComparison.Ordinal);
    }
}
