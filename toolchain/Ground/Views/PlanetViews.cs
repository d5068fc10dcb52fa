using Fsw.Astro;
using Fsw.Astro.Ephemerides;
using Fsw.Astro.Pointing;
using Fsw.Scheduler.Plans;

namespace Fsw.Ground.Views;

/// <summary>
/// Whether a node's own planet hides its partner, by the plan's trajectories. Those may be rough, so only what is
/// plainly hidden counts.
/// </summary>
internal sealed class PlanetViews(Plan plan)
{
    private const int StepS = 10;

    // Refraction and a mountain's height let a station see about this far down.
    private const double MinElevationDeg = -1;

    // A line this much nearer to the centre than the equator is goes through the ground at any latitude.
    private const double SolidPartOfRadius = 0.993;

    private readonly Dictionary<long, Node> _nodes = plan.Nodes.ToDictionary(node => node.Id);

    public IEnumerable<View> Of(Window window)
    {
        var sender = _nodes[window.Tx];
        var receiver = _nodes[window.Rx];
        return [ViewFrom(sender, receiver, shiftS: 0), ViewFrom(receiver, sender, plan.LightTime ? window.RangeS : 0)];
    }

    private static string? BelowHorizon(Node station, Vector3D hereKm, Vector3D towardKm)
    {
        double elevationDeg = 90 - double.RadiansToDegrees(GroundSite.UpAt(hereKm).AngleToRad(towardKm));
        return elevationDeg < MinElevationDeg ? $"the elevation at node {station.Id} is {elevationDeg:0}°" : null;
    }

    private static string? BehindPlanet(Planet planet, Vector3D hereKm, Vector3D towardKm)
    {
        double nearestPart = Math.Clamp(-hereKm.Dot(towardKm) / towardKm.Dot(towardKm), 0, 1);
        double nearestKm = (hereKm + (towardKm * nearestPart)).Length;
        bool isHidden = nearestKm < SolidPartOfRadius * Math.Min(planet.RadiusKm, hereKm.Length);
        if (!isHidden)
            return null;
        return planet == Planet.Earth ? "the Earth is in the way" : "Mars is in the way";
    }

    private View ViewFrom(Node node, Node partner, int shiftS) =>
        new((node.Id, Pass.PartnerKey(node, partner)), shiftS, StepS, timeS => ObstructionAt(node, partner, timeS));

    private string? ObstructionAt(Node node, Node partner, int timeS)
    {
        var time = plan.Epoch!.Value.PlusSeconds(timeS);
        var own = node.Trajectory!;
        var other = partner.Trajectory!;
        var hereKm = own.FromPlanetKm(time);
        var towardKm =
            own.Planet == other.Planet
                ? other.FromPlanetKm(time) - hereKm
                : other.Planet.FromSunKm(time) - own.Planet.FromSunKm(time);
        if (node.Attitude == AttitudeLaw.Ground)
            return BelowHorizon(node, hereKm, towardKm);

        // Toward a station, the station's own horizon says more.
        bool isTowardStation = own.Planet == other.Planet && partner.Attitude == AttitudeLaw.Ground;
        return isTowardStation ? null : BehindPlanet(own.Planet, hereKm, towardKm);
    }
}
