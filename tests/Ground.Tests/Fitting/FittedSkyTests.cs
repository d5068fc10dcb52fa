using System.Globalization;
using Fsw.Astro;
using Fsw.Astro.Pointing;
using Fsw.Ground.Planning;
using Fsw.Ground.Sky;
using Fsw.Ground.Sky.Frames;
using Fsw.Scheduler.Plans;
using Fsw.Support;
using Fsw.Testbed.Processes;
using static Fsw.Support.PlacedPair;

namespace Fsw.Ground.Tests.Fitting;

/// <summary>What a node works out from a packed plan, against the precise models that the plan was fitted to.</summary>
public class FittedSkyTests
{
    private const string Day = "2025-10-04T00:00:00Z";
    private const string Overhead = "2025-10-04T16:42:10Z";

    [FactNeeding("shared")]
    public void An_overhead_pass_is_seen_truly_from_both_ends()
    {
        using var pair = new PlacedPair(Satellite("TERRASAR-X"), Munich, Overhead, 280);
        AssertSeenTruly(pair, stepS: 0.7);
    }

    [TheoryNeeding("shared")]
    [InlineData(2)]
    [InlineData(50)]
    public void A_close_flyby_is_seen_truly(double missKm)
    {
        using var folder = new ScratchFolder();
        string low = CircleFile(folder, "low.oem", radiusKm: 7000, tiltRad: 0);
        string high = CircleFile(folder, "high.oem", radiusKm: 7000 + missKm, tiltRad: 0.1);
        using var pair = new PlacedPair(low, high, Day, 1200);
        AssertSeenTruly(pair, stepS: 0.3);
    }

    /// <summary>The file has burns and a jump of 13 km. Its light takes up to a second to reach the Moon.</summary>
    [FactNeeding("shared")]
    public void An_orbit_with_jumps_is_seen_truly_from_the_Moon()
    {
        using var pair = new PlacedPair(File("files/artemis-2.oem"), "orbit = \"moon\"", "2026-04-02T09:55:00Z", 600);
        AssertSeenTruly(pair, stepS: 0.45);
    }

    [FactNeeding("shared")]
    public void An_orbit_about_the_Sun_is_seen_truly()
    {
        using var pair = new PlacedPair(File("files/lisa-sun.oem"), Munich, "2036-03-01T00:00:00Z", 3000, body: "sun");
        AssertSeenTruly(pair, stepS: 7);
    }

    /// <summary>Light that arrives in the minutes after the leap second left Mars before it.</summary>
    [FactNeeding("shared")]
    public void Light_time_counts_a_leap_second()
    {
        using var pair = new PlacedPair("orbit = \"mars\"", "orbit = \"moon\"", "2016-12-31T23:40:00Z", 2400, "mars");
        AssertSeenTruly(pair, stepS: 3, limitMicrorad: 0.04);
    }

    [TheoryNeeding("shared")]
    [InlineData(Munich)]
    [InlineData("site = { lat_deg = -90, lon_deg = 139, alt_m = 2835 }")]
    public void A_station_has_its_true_frame_and_the_Sun_s_direction(string site)
    {
        using var pair = new PlacedPair("orbit = \"moon\"", site, "2016-12-31T12:00:00Z", 86_400, "moon");
        var mount = Unpacked(pair).FindNode(Receiver)!.MountOf(0);
        var truth = (Site)pair.Sky.OrbitOf(Receiver)!;

        for (int planS = 0; planS <= pair.LengthS; planS += 600)
        {
            var utc = pair.Start.PlusSeconds(planS);
            var time = Moment.FromUtc(utc);
            var toGcrf = truth.Orientation.ToGcrf(Frame.Itrf, time);
            var sunKm = pair.Sky.Planets.Of(Body.Sun, Body.Earth, time).Km - truth.At(time).Km;
            Assert.InRange(mount.BodyToJ2000(utc).Apply(Vector3D.UnitZ).AngleToRad(toGcrf.Apply(truth.Up)), 0, 1e-8);
            Assert.InRange(mount.BodyToJ2000(utc).Apply(Vector3D.UnitX).AngleToRad(toGcrf.Apply(truth.East)), 0, 1e-8);
            Assert.InRange(mount.TowardSun(utc).AngleToRad(sunKm), 0, 1e-7);
        }
    }

    [FactNeeding("shared")]
    public void Aiming_allocates_nothing()
    {
        using var pair = new PlacedPair("orbit = \"mars\"", Munich, Day, 600, "mars");
        var index = Unpacked(pair);
        var station = index.FindNode(Receiver)!;
        var mount = station.MountOf(0);
        var sight = new EphemerisSight(station.Trajectory!, index.FindNode(Sender)!.Trajectory!);
        var track = new SightTrack();
        double Sum(Instant time) =>
            track.At(sight, time).Incoming.X
            + sight.Outgoing(time).X
            + mount.BodyToJ2000(time).W
            + mount.TowardSun(time).X;
        double sum = Sum(pair.Start);

        long beforeBytes = GC.GetAllocatedBytesForCurrentThread();
        for (int planS = -20_000; planS < 20_000; planS += 100)
            sum += Sum(pair.Start.PlusSeconds(planS));

        Assert.Equal(beforeBytes, GC.GetAllocatedBytesForCurrentThread());
        Assert.True(double.IsFinite(sum));
    }

    [FactNeeding("shared")]
    public void A_partner_too_close_to_aim_at_is_noted()
    {
        using var folder = new ScratchFolder();
        string low = CircleFile(folder, "low.oem", radiusKm: 7000, tiltRad: 0);
        string high = CircleFile(folder, "high.oem", radiusKm: 7000.1, tiltRad: 0);
        using var pair = new PlacedPair(low, high, Day, 1200);
        List<string> notes = [];

        pair.Build(notes.Add);

        Assert.Matches(@"node 1: .* 0\.008 m, .* 7\d µrad at its closest range of 0\.1\d* km", Assert.Single(notes));
    }

    [FactNeeding("shared")]
    public void The_Moon_itself_has_no_nadir()
    {
        using var pair = new PlacedPair("orbit = \"moon\"\nattitude = \"nadir\"", Munich, Day, 600, "moon");
        Refusal.Says(() => pair.Build(), "node 1", "centre of the Moon", "inertial");
    }

    private static PlanIndex Unpacked(PlacedPair pair) => PackedFile.Pack(pair.Build()).Index;

    /// <summary>A circular orbit that crosses +X ten minutes into the day.</summary>
    private static string CircleFile(ScratchFolder folder, string name, double radiusKm, double tiltRad)
    {
        double radPerS = Math.Sqrt(398_600.4418 / Math.Pow(radiusKm, 3));
        var tilt = Rotation.About(Vector3D.UnitX, tiltRad);
        var start = DateTime.Parse(Day, CultureInfo.InvariantCulture, DateTimeStyles.AdjustToUniversal);
        string State(int timeS)
        {
            double angleRad = radPerS * (timeS - 600);
            var (x, y, z) = tilt.Apply(Vector3D.FromAngles(angleRad, 0) * radiusKm);
            var (u, v, w) = tilt.Apply(Vector3D.FromAngles(angleRad + (Math.PI / 2), 0) * (radiusKm * radPerS));
            return $"{start.AddSeconds(timeS):s} {x:F9} {y:F9} {z:F9} {u:F12} {v:F12} {w:F12}";
        }

        string text = $"""
            CCSDS_OEM_VERS = 2.0
            META_START
            OBJECT_NAME = {name}
            CENTER_NAME = EARTH
            REF_FRAME = GCRF
            TIME_SYSTEM = UTC
            START_TIME = {start.AddSeconds(-60):s}
            STOP_TIME = {start.AddSeconds(1260):s}
            META_STOP
            {string.Join('\n', Enumerable.Range(-2, 45).Select(at => State(30 * at)))}
            """;
        return $"orbit = \"{folder.Write(name, text)}\"";
    }

    private static void AssertSeenTruly(PlacedPair pair, double stepS, double limitMicrorad = 3)
    {
        var index = Unpacked(pair);
        foreach (var (node, partner) in new[] { (Sender, Receiver), (Receiver, Sender) })
        {
            var sight = new EphemerisSight(index.FindNode(node)!.Trajectory!, index.FindNode(partner)!.Trajectory!);
            var track = new SightTrack();
            double worstRad = 0;
            double worstLeadRad = 0;
            for (double planS = 0; planS < pair.LengthS; planS += stepS)
            {
                var utc = pair.Start.PlusSeconds(planS);
                var aim = pair.AimFrom(node, Moment.FromUtc(utc));
                var (incoming, outgoing) = track.At(sight, utc);
                worstRad = Math.Max(
                    worstRad,
                    Math.Max((incoming - aim.Receive).Length, (outgoing - aim.Transmit).Length)
                );
                worstLeadRad = Math.Max(worstLeadRad, (outgoing - incoming - (aim.Transmit - aim.Receive)).Length);
            }

            Assert.InRange(1e6 * worstRad, 0, limitMicrorad);
            Assert.InRange(1e6 * worstLeadRad, 0, 0.05);
        }
    }
}
