using System.Text.RegularExpressions;
using Fsw.Ground.Tests.ContactPlans;
using Fsw.Support;
using Fsw.Testbed.Processes;
using Fsw.UserInput;

namespace Fsw.Ground.Tests.Inputs;

public sealed partial class CommandLineTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public CommandLineTests()
    {
        File.WriteAllText(Plan, Plans.Csv.Replace("\n2001", "\nOrbiter"));
        File.WriteAllText(
            _folder.PathOf("network.toml"),
            Repository.Output("fsw", "network", Plan, "--node", "Orbiter=2001")
        );
    }

    private string Plan => _folder.PathOf("windows.csv");

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("fsw", "convert")]
    [InlineData("fswd", "run")]
    public void Every_command_has_help_with_an_example_and_a_version(string program, string known)
    {
        List<string[]> commands =
        [
            [],
        ];
        for (int at = 0; at < commands.Count; at++)
        {
            string[] command = commands[at];
            string[] help = Repository.Output(program, [.. command, "--help"]).Split("\nCommands:\n");
            Assert.Contains($"Example: {string.Join(' ', [program, .. command])}", help[0], StringComparison.Ordinal);
            Assert.Matches(@"^\d+\.\d+\.\d+", Repository.Output(program, [.. command, "--version"]));
            foreach (Match match in Subcommand().Matches(help.ElementAtOrDefault(1) ?? ""))
                commands.Add([.. command, match.Groups[1].Value]);
        }

        Assert.Contains([known], commands);
    }

    [Fact]
    public void Convert_keeps_dates_unless_asked_and_needs_no_network()
    {
        string[] convert = ["convert", Plan, "--node", "orbiter=2001", "--to"];
        Assert.Equal(
            "a contact +5400 +9000 1001 9001 150000000\na contact +0 +2400 2001 1001 6312500\n"
                + "a range +0 +2400 1001 2001 339\na range +5400 +9000 1001 9001 1\n",
            Repository.Output("fsw", [.. convert, "ion", "--relative"])
        );
        Assert.StartsWith(
            "a contact 2027/02/20-08:00:00 2027/02/20-09:00:00 ",
            Repository.Output("fsw", [.. convert, "ion"]),
            StringComparison.Ordinal
        );
        var (_, json, notes) = Repository.Run("fsw", [.. convert, "hdtn"]);
        Assert.Contains("\"startTime\": 1803105000", json, StringComparison.Ordinal);
        Assert.Contains("--use-unix-timestamp", notes, StringComparison.Ordinal);
    }

    [Fact]
    public void A_route_s_nodes_may_be_named_in_any_letter_case() =>
        Assert.Contains(
            "2001>1001",
            Repository.Output("fsw", "route", Plan, "--node", "Orbiter=2001", "--from", "ORBITER", "--to", "9001"),
            StringComparison.Ordinal
        );

    [Fact]
    public void What_is_cut_off_a_plan_does_not_count_as_pruned() =>
        Assert.Contains(
            "2 edges, 0 after reduction",
            Repository
                .Run(
                    "fsw",
                    "schedule",
                    Plan,
                    "--network",
                    _folder.PathOf("network.toml"),
                    "--algorithm",
                    "fcp",
                    "--until-s",
                    "600"
                )
                .Errors,
            StringComparison.Ordinal
        );

    [FactNeeding("/dev/shm")]
    public void A_file_in_shared_memory_is_made_and_replaced_like_any_other()
    {
        string path = $"/dev/shm/{Path.GetFileName(_folder.Path)}";
        try
        {
            OutputFile.Write(path, "longer"u8);
            OutputFile.Write(path, "new"u8);
            Assert.Equal("new", File.ReadAllText(path));
        }
        finally
        {
            File.Delete(path);
        }
    }

    [GeneratedRegex(@"^  ([a-z][-_a-z0-9]*)", RegexOptions.Multiline)]
    private static partial Regex Subcommand();
}
