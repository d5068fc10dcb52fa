using Fsw.Astro;
using Fsw.Astro.Ephemerides;
using Fsw.Astro.Pointing;
using Fsw.Scheduler.Plans;

namespace Fsw.Scheduler.Retargeting;

/// <summary>The ephemerides, sampled once, because the search asks for millions of directions.</summary>
internal sealed class PositionTable
{
    // A parabola through samples this far apart strays about a kilometre from a low orbit.
    private const int SampleS = 120;

    // Receivers work on past the horizon, by the light time.
    private const int OverrunS = 3600;

    private readonly Planet[] _planets;
    private readonly Vector3D[]?[] _fromPlanetKm;
    private readonly Vector3D[] _earthKm;
    private readonly Vector3D[] _marsKm;

    public PositionTable(PlanIndex index)
    {
        var plan = index.Plan;
        _planets = Array.ConvertAll(index.Nodes, node => node.Trajectory!.Planet);
        (_earthKm, _marsKm) = (Sample(plan, Planet.Earth.FromSunKm), Sample(plan, Planet.Mars.FromSunKm));

        // Seen from another planet an orbit is a point, so a node needs samples only for its attitude or a near partner.
        bool[] needed = Array.ConvertAll(index.Nodes, node => node.Attitude != AttitudeLaw.Inertial);
        foreach (var (tx, rx, _, _, _, _) in index.Pairs)
        {
            if (_planets[tx] == _planets[rx])
                needed[tx] = needed[rx] = true;
        }

        _fromPlanetKm =
        [
            .. index.Nodes.Select((node, at) => needed[at] ? Sample(plan, node.Trajectory!.FromPlanetKm) : null),
        ];
    }

    /// <summary>The most memory that a table takes.</summary>
    public static long Bytes(int nodes, int horizonS) => (nodes + 2L) * SampleCount(horizonS) * 3 * sizeof(double);

    public Vector3D TowardKm(int node, int partner, double timeS) =>
        _planets[node] == _planets[partner]
            ? At(_fromPlanetKm[partner]!, timeS).Km - At(_fromPlanetKm[node]!, timeS).Km
            : PlanetKm(partner, timeS) - PlanetKm(node, timeS);

    public Vector3D TowardSun(int node, double timeS) => (-PlanetKm(node, timeS)).Unit();

    public Rotation BodyToJ2000(int node, AttitudeLaw law, double timeS)
    {
        if (law == AttitudeLaw.Inertial)
            return Rotation.Identity;
        var (km, motion) = At(_fromPlanetKm[node]!, timeS);
        return Attitude.BodyToJ2000(law, km, motion);
    }

    private static int SampleCount(int horizonS) => ((horizonS + OverrunS) / SampleS) + 3;

    private static Vector3D[] Sample(Plan plan, Func<Instant, Vector3D> positionKm)
    {
        var samples = new Vector3D[SampleCount(plan.HorizonS)];
        for (int at = 0; at < samples.Length; at++)
            samples[at] = positionKm(plan.Epoch!.Value.PlusSeconds(at * (double)SampleS));
        return samples;
    }

    private static (Vector3D Km, Vector3D Motion) At(Vector3D[] samples, double timeS)
    {
        double place = Math.Clamp(timeS / SampleS, 0, samples.Length - 1);
        int middle = Math.Clamp((int)(place + 0.5), 1, samples.Length - 2);
        double offset = place - middle;
        Vector3D slope = (samples[middle + 1] - samples[middle - 1]) * 0.5,
            bend = samples[middle + 1] + samples[middle - 1] - (samples[middle] * 2);
        return (samples[middle] + (slope * offset) + (bend * (offset * offset / 2)), slope + (bend * offset));
    }

    private Vector3D PlanetKm(int node, double timeS) =>
        At(_planets[node] == Planet.Earth ? _earthKm : _marsKm, timeS).Km;
}
