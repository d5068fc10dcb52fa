using Fsw.Astro;
using Fsw.Astro.Ephemerides;
using Fsw.Astro.Pointing;
using Fsw.Scheduler.Packing;
using Fsw.Scheduler.Plans;
using static Fsw.Fuzz.SmallFleet;

namespace Fsw.Fuzz;

/// <summary>
/// The small fleet on made-up fitted orbits, with one of each thing that those add, and a leap second.
/// </summary>
internal static class SmallSky
{
    private const long PieceMicroseconds = HorizonS * 1_000_000L / 2;
    private const int UnitExponent = -4;
    private const double UnitsPerKm = 16;

    private static readonly Instant Midnight = Instant.FromUnixSeconds(1_900_022_400);
    private static readonly Instant Start = Midnight.PlusSeconds(-HorizonS / 3);

    private static readonly FittedSky Sky = new(
        new(Start, [Midnight]),
        [Near(new(15e7, 0, 0)), Near(new(15e7, 38e4, 0)), Near(new(19e7, 4e7, 1e7)), null],
        new(Meridian: Near(new(6378, 0, 0)), Pole: Near(new(0, 0, 6378)))
    );

    public static Plan Plan { get; } = Placed(PackedPlan.Unpack(Packed).Plan);

    private static Plan Placed(Plan fleet) =>
        fleet with
        {
            Epoch = Start,
            Nodes = [.. fleet.Nodes.Select(Placed)],
            Passes = [.. fleet.Nodes.SelectMany(node => PassesOf(node, fleet))],
        };

    private static Node Placed(Node node) =>
        node.Id switch
        {
            Source => node with { Trajectory = new FittedOrbit(Sky, "mars", Near(new(4000, 0, 0))) },
            OtherSource => node with { Trajectory = new FittedOrbit(Sky, "sun", Near(new(18e7, 5e7, 0))) },
            Relay => node with
            {
                Trajectory = new FittedOrbit(Sky, "earth", Near(new(42_000, 0, 0))),
                Attitude = AttitudeLaw.Nadir,
            },
            OtherRelay => node with { Trajectory = new FittedOrbit(Sky, "moon", Near(new(0, 3000, 0))) },
            _ => node with
            {
                Trajectory = new FittedSite(Sky, new(6378, 0, 0), Rotation.Identity),
                Attitude = AttitudeLaw.Ground,
            },
        };

    private static IEnumerable<Pass> PassesOf(Node node, Plan fleet) =>
        from partner in fleet.Nodes
        where partner.Role != node.Role
        from terminal in Enumerable.Range(0, node.Terminals)
        select new Pass(new(node.Id, terminal), partner.Id, StartS: 0, HorizonS, CentreAzimuthDeg: 0);

    /// <summary>Two pieces that drift about a place.</summary>
    private static FittedCurve Near(Vector3D km)
    {
        Vector3D[] terms = [km * UnitsPerKm, new(0, 900, 300), new(40, 0, -7)];
        var piece = new CurvePiece(PieceMicroseconds, UnitExponent, terms);
        return new(startMicroseconds: 0, [piece, piece]);
    }
}
