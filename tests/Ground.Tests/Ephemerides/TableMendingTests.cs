using System.Text.Json;
using Fsw.Astro;
using Fsw.Astro.Ephemerides;
using Fsw.Ground.Ephemerides;
using Fsw.Ground.Sky;
using Fsw.Ground.Tests.Sky.Tables;
using Fsw.Support;
using Fsw.Testbed.Processes;
using static Fsw.Ground.Tests.Sky.Tables.MadeOrbit;

namespace Fsw.Ground.Tests.Ephemerides;

/// <summary>What --ephemerides makes of tables that one polynomial cannot follow.</summary>
public class TableMendingTests
{
    private static readonly StateVector Kick = new(default, new(0.03, 0.08, -0.05));

    [TheoryNeeding("shared")]
    [InlineData("17-close-states", 1, 0.4518)]
    [InlineData("18-nested-segment", 2, 0.9046)]
    public void A_faulty_table_schedules_as_its_control_does(string folder, int links, double deliveredTbit)
    {
        var schedule = JsonElement.Parse(Schedule(folder, Input(folder, "ephemerides.toml")).Output);
        var control = JsonElement.Parse(Schedule(folder, Input(folder, "control.toml")).Output);
        Assert.Equal(links, schedule.GetProperty("links").GetArrayLength());
        Assert.Equal($"{control.GetProperty("links")}", $"{schedule.GetProperty("links")}");
        Assert.Equal(deliveredTbit, schedule.GetProperty("deliveredTbit").GetDouble(), 0.0001);
    }

    [FactNeeding("shared")]
    public void A_file_that_starts_late_is_refused_for_the_gap_before_it()
    {
        var (exitCode, _, errors) = Schedule("20-starts-late", Input("20-starts-late", "ephemerides.toml"));
        Assert.NotEqual(0, exitCode);
        Assert.Contains("nothing for the time from 2027-04-02T00:16:12Z to 2027-04-02T00:18:00Z", errors);
    }

    [FactNeeding("shared")]
    public void A_true_jump_is_a_note_and_a_file_that_only_a_network_takes_says_so()
    {
        using var folder = new ScratchFolder();
        File.Copy(Input("17-close-states", "ephemerides.toml"), folder.PathOf("e.toml"));
        var jumped = new MadeOrbit(second => second == 1230 ? new(new(0, 0, 40), default) : default);
        File.WriteAllText(folder.PathOf("orbit.oem"), jumped.Oem(Every(60)));
        var (exitCode, _, errors) = Schedule("17-close-states", folder.PathOf("e.toml"));
        Assert.True(exitCode == 0, errors);
        Assert.Contains("node 1: its position jumps by 40.0 km between 2027-04-02T00:20:00Z and", errors);

        File.WriteAllText(folder.PathOf("orbit.oem"), Plain.Oem(Every(60), "INTERPOLATION = LINEAR\n"));
        Assert.Contains("asks for is up to 3.", Schedule("17-close-states", folder.PathOf("e.toml")).Errors);

        File.WriteAllText(folder.PathOf("orbit.oem"), Plain.Positions(Every(60)));
        Assert.Contains("`orbit =` in the network file", Schedule("17-close-states", folder.PathOf("e.toml")).Errors);
    }

    [Theory]
    [InlineData(600, 1200, 900, "from 2027-04-02T00:20:00Z to 2027-04-02T01:00:00Z")]
    [InlineData(600, 1200, 2400, "from 2027-04-02T00:20:00Z to 2027-04-02T01:00:00Z")]
    [InlineData(600, 1200, 8000, "after 2027-04-02T02:00:00Z")]
    public void A_gap_is_named_by_its_own_edges(int firstS, int lastS, int planStartS, string gap)
    {
        var table = OemReader.Parse(Plain.Oem(Every(60, firstS, lastS)) + Plain.Oem(Every(60, 3600, 7200)), "");
        var start = Epoch.PlusSeconds(planStartS);
        Refusal.Says(() => StateThinning.For(table, start, start.PlusSeconds(3000)), $"nothing for the time {gap}");
    }

    [Theory]
    [InlineData("close states")]
    [InlineData("close states by Lagrange")]
    [InlineData("nested twice")]
    [InlineData("nested, and first in the file")]
    [InlineData("a burn at a state")]
    [InlineData("two states at one instant")]
    public void A_plan_carries_a_table_that_is_right(string kind)
    {
        var burnt = new MadeOrbit(second => second == 4800 ? Kick : default);
        var close = Every(120).Concat([1200.001, 7200.01, 7200.02]).Order();
        var (made, text) = kind switch
        {
            "close states" => (Plain, Plain.Oem(close)),
            "close states by Lagrange" => (Plain, Plain.Oem(close, "INTERPOLATION = LAGRANGE\n")),
            "nested twice" => (
                Plain,
                Plain.Oem(Every(240)) + Plain.Oem(Every(60, 600, 3000)) + Plain.Oem(Every(60, 900, 1200))
            ),
            "nested, and first in the file" => (Plain, Plain.Oem(Every(60, 600, 900)) + Plain.Oem(Every(240))),
            "a burn at a state" => (burnt, burnt.Oem(Every(60))),
            _ => (burnt, Plain.Oem(Every(240, 0, 4800)) + burnt.Oem(Every(240, 4800))[OemHeader().Length..]),
        };
        var carried = StateThinning.For(OemReader.Parse(text, ""), Epoch, Epoch.PlusSeconds(LengthS));
        Assert.Null(carried.Fault());
        Assert.InRange(made.WorstMissM(carried), 0, 20);
        Assert.InRange(carried.StateCount, 2, 100);
    }

    [Fact]
    public void A_leap_second_does_not_bend_the_states_around_it()
    {
        var start = Instant.From(new(2016, 12, 31, 23, 0, 0, TimeSpan.Zero));
        StateVector At(double utcS) => Plain.At(utcS < 3600 ? utcS : utcS + 1);
        var rows = Every(60, 0, 7200).Select(utcS => OemRow(start.PlusSeconds(utcS), At(utcS)));
        var table = OemReader.Parse(OemHeader() + string.Concat(rows), "");
        var carried = StateThinning.For(table, start, start.PlusSeconds(7200));
        Assert.All(Every(5, 3400, 3800), utcS =>
            Assert.InRange((carried.FromPlanetKm(start.PlusSeconds(utcS)) - At(utcS).Km).Length, 0, 0.011)
        );
    }

    [FactNeeding("shared")]
    public void The_ISS_is_where_it_should_be_after_its_reboost()
    {
        var table = OemReader.Read(Repository.Shared("sky/files/iss-reboost.oem"));
        var carried = StateThinning.For(table, table.Segments[0].Start, table.Segments[0].Stop);
        var orbit = SharedFileTests.Read("iss-reboost.oem");
        var times = Every(3, 0, 4000).Select(table.Segments[0].Start.PlusSeconds);
        Assert.InRange(
            times.Max(time => (carried.FromPlanetKm(time) - orbit.At(Moment.FromUtc(time)).Km).Length),
            0,
            0.011
        );
    }

    [Fact]
    public void A_table_that_was_read_rightly_is_only_thinned()
    {
        var table = OemReader.Parse(Plain.Oem(Every(720), "INTERPOLATION_DEGREE = 9\n"), "");
        var carried = Assert.Single(StateThinning.For(table, Epoch, Epoch.PlusSeconds(LengthS)).Segments);
        Assert.Equal((Interpolation.Hermite, 9), (carried.Method, carried.Degree));
        Assert.Equal(table.Segments[0].States, carried.States);
    }

    private static string Input(string folder, string name) => Repository.Shared($"inputs/{folder}/{name}");

    private static (int ExitCode, string Output, string Errors) Schedule(string folder, string ephemerides) =>
        Repository.Run(
            "fsw",
            [
                "schedule",
                Input(folder, "plan.csv"),
                "--network",
                Input(folder, "network.toml"),
                "--ephemerides",
                ephemerides,
            ]
        );
}
