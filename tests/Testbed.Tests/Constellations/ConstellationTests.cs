using System.Text.RegularExpressions;
using Fsw.Support;
using Fsw.Testbed.Processes;

namespace Fsw.Testbed.Tests.Constellations;

public class ConstellationTests
{
    [Fact]
    public void A_day_s_bundles_reach_the_ground_as_scheduled()
    {
        var figures = Scenarios.Figures("constellation");
        Assert.InRange((figures["flownTbit"] - figures["earlyTbit"]) / figures["scheduledTbit"], 0.98, 1.01);
        Assert.True(figures["flownTbit"] > figures["scheduledTbit"], "early locks have gained nothing");
        Assert.Equal(0, figures["bundlesLost"]);
    }

    [Fact]
    public void Repair_wins_back_most_of_what_a_clouded_station_and_a_silent_orbiter_cost_and_a_seed_replays_the_run()
    {
        using var folder = new ScratchFolder();
        string faults = folder.Write(
            "faults.toml",
            """
            [[faults]]
            kind = "silence"
            node = 2003
            start = 3000
            end = 30000
            [[faults]]
            kind = "cloud"
            node = 9003
            start = 10000
            end = 13000
            """
        );
        string[] arguments =
        [
            "constellation",
            "--sources",
            "8",
            "--hours",
            "6",
            "--fault-file",
            faults,
            "--report",
            folder.PathOf("flight.html"),
        ];
        var figures = Scenarios.Figures(arguments);
        double wonByRepairTbit = figures["flownTbit"] - figures["flownWithoutRepairTbit"];
        double wonByOracleTbit = figures["oracleTbit"] - figures["flownWithoutRepairTbit"];
        Assert.InRange(wonByRepairTbit / wonByOracleTbit, 0.7, 1.2);
        Assert.Equal(0, figures["bundlesLost"]);
        string report = File.ReadAllText(folder.PathOf("flight.html"));
        Assert.All(
            ["silence: outage of node 2003", "a repair for", "<rect class=\"flown\"", "<rect class=\"planned\""],
            text => Assert.Contains(text, report, StringComparison.Ordinal)
        );
        Assert.Equal(figures, Scenarios.Figures(arguments));
    }

    [Fact]
    public void Real_daemons_fly_as_sources_a_relay_and_stations_in_lockstep()
    {
        var figures = Scenarios.Figures("processes", "--hours", "3");
        Assert.Equal(6, figures["daemons"]);
        Assert.InRange(figures["flownTerminalSeconds"] / figures["plannedTerminalSeconds"], 0.99, 1.01);
    }

    [Fact]
    public void In_real_time_a_terminal_can_be_put_on_another_bench()
    {
        using var bench = new BenchPort();
        using var run = new ChildProcess([
            Path.Combine(Repository.NativeFolder, "testbed"),
            "processes",
            "--real-time",
            "--hours",
            "4",
            "--stop-after-s",
            "3",
            "--hardware",
            $"1001/1={bench.Address}",
            "--json",
        ]);
        Assert.Equal(new(1, 1001, 1), bench.Accept());
        var (exitCode, output, errors) = run.Finish(TimeSpan.FromMinutes(2));
        Assert.True(exitCode == 0 && Regex.IsMatch(output, "\"terminalsDriven\":[3-6],"), output + errors);
    }

    [Fact]
    public void Over_a_bad_radio_no_terminal_is_booked_twice_and_none_points_in_vain_beyond_the_bound()
    {
        var figures = Scenarios.Figures("agreement", "--runs", "100");
        Assert.Equal((0, 0), (figures["doubleBookings"], figures["vainPointingsOverBound"]));
        Assert.All(
            ["changesMade", "changesMadeBySources", "requestsTaken", "changesFailed", "restarts", "vainPointings"],
            name => Assert.True(figures[name] > 10, name)
        );
    }
}
