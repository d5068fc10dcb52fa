using Fsw.Support;
using Fsw.Testbed.Processes;

namespace Fsw.Ground.Tests.Cli;

public sealed class ProgressTests : IDisposable
{
    private const string Files = "PLAN --network NETWORK";
    private const string Percent = @" \[[# ]{30}\] +\d+% \d+:\d\d";
    private const string Seconds = @" \.\.\. \d+:\d\d";

    // The way up is there to be noted, while a bar shows.
    private const string Plan = """
        a contact +0 +1800 1 9 1000000
        a contact +2400 +3600 1 9 1000000
        a contact +0 +1800 9 1 1000
        a range +0 +3600 1 9 0
        """;

    private const string Network = """
        nodes = [
          { ids = "1", role = "source", body = "earth", slew_deg_s = 2 },
          { ids = "9", role = "ground", body = "earth", slew_deg_s = 2 },
        ]
        """;

    private const string Moon = """
        nodes = [
          { ids = "1", role = "source", body = "moon", slew_deg_s = 2, rate_mbps = 100, orbit = "moon" },
          { ids = "9", role = "ground", body = "earth", slew_deg_s = 2, site = { lat_deg = 5, lon_deg = 20 } },
        ]
        """;

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [TheoryNeeding("script")]
    [InlineData("windows MOON --start 2027-03-20T00:00:00Z", "Finding windows" + Percent)]
    [InlineData("scenario --sources 1 --hours 1 -o OUT", "Finding windows" + Percent)]
    [InlineData("convert PLAN --to hdtn", "Reading" + Percent + ".*Converting" + Seconds)]
    [InlineData($"pack {Files} -o OUT", @"Scheduling \[#+ +\] +\d\d%")]
    [InlineData("pack PLAN --network MOON --epoch 2027-03-20T20:00:00Z -o OUT", "Fitting orbits" + Percent)]
    [InlineData($"schedule {Files}", "Scheduling" + Percent)]
    [InlineData($"schedule {Files} --algorithm earliest", @"Scheduling \(earliest\)" + Percent)]
    [InlineData($"schedule {Files} --algorithm greedy", @"Scheduling \(greedy\)" + Percent)]
    [InlineData($"schedule {Files} --algorithm fcp", @"Scheduling \(fcp\)" + Percent)]
    [InlineData($"bound {Files}", "Bounding" + Seconds)]
    [InlineData($"score {Files} SCHEDULE", "Scoring" + Seconds)]
    [InlineData($"score {Files} PLAN", "Scoring" + Seconds)]
    public void A_command_shows_progress_on_a_terminal_and_leaves_there_only_what_it_gives_a_pipe(
        string command,
        string bar
    )
    {
        var (exitCode, output, errors) = Repository.Run("fsw", Words(command));
        var terminal = PseudoTerminal.Run("fsw", Words(command));

        Assert.Matches(bar, terminal.Written.Replace('\n', ' '));
        Assert.DoesNotContain('\e', errors);
        Assert.Equal((exitCode, errors + output), (terminal.ExitCode, terminal.Screen));
    }

    [FactNeeding("script")]
    public void A_comparison_shows_each_of_its_algorithms()
    {
        var terminal = PseudoTerminal.Run("fsw", Words($"compare {Files} --algorithms greedy-zrk,milp"));

        Assert.Matches("Bounding" + Seconds, terminal.Written);
        Assert.Matches(@"Scheduling \(greedy-zrk\)" + Percent, terminal.Written);
        Assert.Matches(@"Scheduling \(milp\)" + Percent, terminal.Written);
        Assert.Contains("\nfsw: milp ended at", terminal.Screen, StringComparison.Ordinal);
        Assert.DoesNotContain('\e', terminal.Screen);
    }

    private string[] Words(string command) => Array.ConvertAll(command.Split(' '), FileFor);

    private string FileFor(string word) =>
        word switch
        {
            "PLAN" => _folder.Write("plan.txt", Plan),
            "NETWORK" => _folder.Write("network.toml", Network),
            "MOON" => _folder.Write("moon.toml", Moon),
            "SCHEDULE" => _folder.Write("schedule.json", """{"links": []}"""),
            "OUT" => _folder.PathOf("out"),
            _ => word,
        };
}
