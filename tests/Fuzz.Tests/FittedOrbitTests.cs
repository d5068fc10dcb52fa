using Fsw.Astro;
using Fsw.Astro.Ephemerides;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Plans;
using Fsw.Scheduler.Search;
using Fsw.Support;

namespace Fsw.Fuzz.Tests;

/// <summary>The fuzzer's plan with fitted orbits, whole and damaged.</summary>
public class FittedOrbitTests
{
    private static readonly Plan Plan = SmallSky.Plan;
    private static readonly FittedSky Sky = Plan.Sky!;
    private static readonly CurvePiece Piece = new(1_000_000, 0, [new(9000, 0, 0)]);

    [Fact]
    public void Unpacking_gives_the_same_places_to_the_bit_and_a_schedule()
    {
        var index = PackedPlan.Unpack(PackedPlan.Pack(Plan));

        foreach (var (before, after) in Plan.Nodes.Zip(index.Plan.Nodes))
        {
            for (int planS = -9000; planS < 20_000; planS += 700)
            {
                var time = Plan.Epoch!.Value.PlusSeconds(planS);
                Assert.Equal(before.Trajectory!.FromSunKm(time), after.Trajectory!.FromSunKm(time));
                Assert.Equal(before.MountOf(0).BodyToJ2000(time), after.MountOf(0).BodyToJ2000(time));
            }
        }

        Assert.NotEmpty(LinkScheduler.Solve(index).Links);
    }

    [Fact]
    public void A_damaged_curve_is_refused_by_its_cause()
    {
        Refuses(OnPath(), "node 1", "no piece");
        Refuses(OnPath(Piece with { LengthMicroseconds = 0 }), "lasts 0 µs");
        Refuses(OnPath(Piece with { UnitExponent = 900 }), "2^900 km");
        Refuses(OnPath(Piece with { Terms = [] }), "0 terms");
        Refuses(OnPath(Piece with { Terms = new Vector3D[CurvePiece.MaxTerms + 1] }), "25 terms");
        Refuses(OnPath(Piece with { Terms = [new(1e18, 0, 0)] }), "62 bits");
    }

    [Fact]
    public void A_damaged_sky_is_refused_by_its_cause()
    {
        var noon = Sky.Clock.Leaps[0].PlusSeconds(43_200);

        Refuses(Under(new(Sky.Clock, Sky.FromSun, earthAxes: null)), "node 9", "the Earth's rotation");
        Refuses(Under(new(Sky.Clock, [Sky.FromSun[0], null, Sky.FromSun[2], null], Sky.EarthAxes)), "path of moon");
        Refuses(Under(new(Sky.Clock with { Leaps = [noon] }, Sky.FromSun, Sky.EarthAxes)), "not at midnight");
        Refuses(With(new FittedSite(Sky, new(1, 0, 0), Rotation.Identity)), "1 km from the Earth's centre");
        Refuses(With(new FittedSite(Sky, new(6378, 0, 0), default)), "quaternion is 0");
        Refuses(With(new GroundSite(0, 0, 0)), "nodes 1 and 2 were not fitted together");
    }

    [Fact]
    public void The_header_must_own_up_to_the_terms_and_the_budget_counts_them()
    {
        var body = PackedPlan.Open(PackedPlan.Pack(Plan), long.MaxValue);
        byte[] Stating(int terms) => PackedPlan.Seal(body with { Size = body.Size with { FittedTerms = terms } }, 0);

        Refusal.Says(() => PackedPlan.Unpack(Stating(body.Size.FittedTerms - 1)), "more terms than its header states");
        Refusal.Says(() => PackedPlan.Unpack(Stating(1_000_000), SmallFleet.MemoryBudgetBytes), "MiB of memory");
        Refusal.Says(() => PackedPlan.Unpack(Stating(int.MaxValue)), "terms of fitted orbits, limit");
    }

    private static void Refuses(Plan plan, params string[] texts) =>
        Refusal.Says(() => PackedPlan.Unpack(PackedPlan.Pack(plan, PlanFormat.Newest)), texts);

    private static Plan OnPath(params CurvePiece[] pieces) => With(new FittedOrbit(Sky, "mars", new(0, pieces)));

    private static Plan With(Trajectory first) =>
        Plan with
        {
            Nodes = [Plan.Nodes[0] with { Trajectory = first }, .. Plan.Nodes.Skip(1)],
        };

    private static Plan Under(FittedSky sky)
    {
        Trajectory Moved(Trajectory? trajectory) =>
            trajectory is FittedSite site
                ? new FittedSite(sky, site.FixedKm, site.LocalToFixed)
                : new FittedOrbit(sky, trajectory!.Planet.Name, ((FittedOrbit)trajectory).Path);

        return Plan with
        {
            Nodes = [.. Plan.Nodes.Select(node => node with { Trajectory = Moved(node.Trajectory) })],
        };
    }
}
