using Fsw.Astro.Ephemerides;
using Fsw.Ground.Planning;
using Fsw.Ground.Schedules;
using Fsw.Scheduler.Packing;
using Fsw.Support;
using static Fsw.Support.PlacedPair;

namespace Fsw.Ground.Tests.Fitting;

/// <summary>The commands, given a network file with orbits.</summary>
public sealed class PackWithOrbitsTests
{
    private const string Day = "2025-10-04T00:00:00Z";

    [FactNeeding("shared")]
    public void Pack_chooses_format_2_and_schedule_and_score_agree_with_it()
    {
        using var pair = Relay();

        var packed = Pack(pair, "day.plan");
        string schedule = pair.Folder.Write("day.json", Repository.Output("fsw", ["schedule", .. pair.Arguments]));

        Assert.Equal(2, PackedPlan.FormatOf(packed.Bytes));
        Assert.NotNull(packed.Index.Plan.Sky);
        Assert.NotEmpty(packed.Index.Plan.GroundLinks!);
        Assert.Equal(packed.Index.Plan.GroundLinks, ScheduleReader.Read(schedule));
        Assert.Equal(0, Repository.Run("fsw", ["score", .. pair.Arguments, schedule]).ExitCode);
    }

    [FactNeeding("shared")]
    public void Format_1_is_refused_by_name()
    {
        using var pair = Relay();
        AssertRefused(pair, "format 1 cannot hold the network file's orbits; use format 2", "--format", "1");
    }

    [FactNeeding("shared")]
    public void A_node_without_a_place_is_named()
    {
        using var pair = new PlacedPair("", Munich, Day, 600);
        AssertRefused(pair, "node 1 has no site and no orbit");
    }

    [FactNeeding("shared")]
    public void An_orbit_that_does_not_cover_the_plan_is_named()
    {
        using var pair = new PlacedPair(File("files/made-leap-second.oem"), Munich, Day, 600);
        AssertRefused(pair, "node 1: ");
    }

    [FactNeeding("shared")]
    public void The_orbits_notes_are_printed()
    {
        using var pair = new PlacedPair(Satellite("EDRS-C"), Tokyo, "2025-12-04T00:00:00Z", 600);

        var (exitCode, _, errors) = Repository.Run("fsw", ["schedule", .. pair.Arguments]);

        Assert.Equal(0, exitCode);
        Assert.Matches("fsw: node 1: .*days", errors);
    }

    [FactNeeding("shared")]
    public void Ephemerides_win_with_a_note_and_keep_format_1()
    {
        using var pair = Relay();
        string ephemerides = pair.Folder.Write(
            "ephemerides.toml",
            $"""
            [[orbits]]
            id = 1
            body = "earth"
            epoch = {Day}
            semi_major_axis_km = 42164
            eccentricity = 0
            inclination_deg = 0
            ascending_node_deg = 0
            argument_of_periapsis_deg = 0
            mean_anomaly_deg = 30

            [[sites]]
            id = 9
            latitude_deg = 48
            longitude_deg = 11
            altitude_km = 0.6
            """
        );
        string path = pair.Folder.PathOf("day.plan");

        var (_, _, errors) = Repository.Run(
            "fsw",
            ["pack", .. pair.Arguments, "--ephemerides", ephemerides, "-o", path]
        );

        var packed = PackedFile.Read(path);
        Assert.Contains("ephemerides.toml is used in place of the orbits", errors, StringComparison.Ordinal);
        Assert.Equal(1, PackedPlan.FormatOf(packed.Bytes));
        Assert.IsType<KeplerOrbit>(packed.Index.FindNode(Sender)!.Trajectory);
    }

    [FactNeeding("shared")]
    public void The_next_plan_carries_on_a_link_and_a_revision_s_update_leaves_out_the_orbits()
    {
        using var pair = Relay();
        using var next = new PlacedPair(Satellite("EDRS-C"), Tokyo, "2025-10-05T00:00:00Z", 3600);
        var first = Pack(pair, "first.plan");
        string firstPath = pair.Folder.PathOf("first.plan");
        string updatePath = pair.Folder.PathOf("revision.update");

        var second = Pack(next, "second.plan", "--after", firstPath);
        var revision = Pack(pair, "revision.plan", "--revises", firstPath, "--from-s", "900", "--update", updatePath);

        byte[] update = System.IO.File.ReadAllBytes(updatePath);
        Assert.Equal(0, Assert.Single(second.Index.Plan.CarriedLinks).Link.EndS);
        Assert.Equal(0, second.Index.Plan.GroundLinks![0].StartS);
        Assert.True(PackedPlan.AreSamePlan(revision.Bytes, PlanUpdate.Apply(first.Bytes, update, long.MaxValue)));
        Assert.InRange(update.Length, 1, first.Bytes.Length / 4);
    }

    private static PlacedPair Relay() => new(Satellite("EDRS-C"), Tokyo, Day, 86_400);

    private static PackedFile Pack(PlacedPair pair, string name, params string[] options)
    {
        string path = pair.Folder.PathOf(name);
        Repository.Output("fsw", ["pack", .. pair.Arguments, .. options, "-o", path]);
        return PackedFile.Read(path);
    }

    private static void AssertRefused(PlacedPair pair, string cause, params string[] options)
    {
        string path = pair.Folder.PathOf("day.plan");

        var (exitCode, _, errors) = Repository.Run("fsw", ["pack", .. pair.Arguments, .. options, "-o", path]);

        Assert.Equal(1, exitCode);
        Assert.Contains(cause, errors, StringComparison.Ordinal);
        Assert.False(Path.Exists(path));
    }
}
