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
    private const int SamplesPerParabola = 3;
    private const int BytesPerSample = 3 * sizeof(double);

    // Receivers work on past the horizon, by the light time.
    private const int OverrunS = 3600;
    private const long PlanetCount = 2;

    private readonly Planet[] _planets;

    // By node. Null where no sample is needed.
    private readonly Vector3D[]?[] _fromPlanetKm;
    private readonly Vector3D[] _earthKm;
    private readonly Vector3D[] _marsKm;

    public PositionTable(PlanIndex index)
    {
        _planets = Array.ConvertAll(index.Nodes, node => node.Trajectory!.Planet);
        _earthKm = Sample(index.Plan, Planet.Earth.FromSunKm);
        _marsKm = Sample(index.Plan, Planet.Mars.FromSunKm);
        _fromPlanetKm = new Vector3D[]?[index.Nodes.Length];
        bool[] needsSamples = FindNodesThatNeedSamples(index);
        for (int node = 0; node < index.Nodes.Length; node++)
        {
            if (needsSamples[node])
                _fromPlanetKm[node] = Sample(index.Plan, index.Nodes[node].Trajectory!.FromPlanetKm);
        }
    }

    /// <summary>The most memory that a table takes.</summary>
    public static long Bytes(int nodes, int horizonS) => (nodes + PlanetCount) * SampleCount(horizonS) * BytesPerSample;

    public Vector3D TowardKm(int node, int partner, double timeS)
    {
        if (_planets[node] != _planets[partner])
            return PlanetKm(partner, timeS) - PlanetKm(node, timeS);
        return Interpolate(_fromPlanetKm[partner]!, timeS).Km - Interpolate(_fromPlanetKm[node]!, timeS).Km;
    }

    public Vector3D TowardSun(int node, double timeS) => (-PlanetKm(node, timeS)).Unit();

    public Rotation BodyToJ2000(int node, AttitudeLaw law, double timeS)
    {
        if (law == AttitudeLaw.Inertial)
            return Rotation.Identity;

        var (km, kmPerSample) = Interpolate(_fromPlanetKm[node]!, timeS);
        return Attitude.BodyToJ2000(law, km, kmPerSample);
    }

    private static int SampleCount(int horizonS) => ((horizonS + OverrunS) / SampleS) + SamplesPerParabola;

    private static Vector3D[] Sample(Plan plan, Func<Instant, Vector3D> positionKm)
    {
        var samples = new Vector3D[SampleCount(plan.HorizonS)];
        for (int at = 0; at < samples.Length; at++)
            samples[at] = positionKm(plan.Epoch!.Value.PlusSeconds(at * (double)SampleS));
        return samples;
    }

    /// <summary>On the parabola through the three nearest samples.</summary>
    private static (Vector3D Km, Vector3D KmPerSample) Interpolate(Vector3D[] samples, double timeS)
    {
        double place = Math.Clamp(timeS / SampleS, 0, samples.Length - 1);
        int middle = Math.Clamp((int)(place + 0.5), 1, samples.Length - 2);
        double offset = place - middle;
        var slope = (samples[middle + 1] - samples[middle - 1]) * 0.5;
        var bend = samples[middle + 1] + samples[middle - 1] - (samples[middle] * 2);
        var km = samples[middle] + (slope * offset) + (bend * (offset * offset / 2));
        return (km, slope + (bend * offset));
    }

    /// <summary>
    /// From another planet an orbit is a point, so only an attitude or a near partner needs a node's place.
    /// </summary>
    private bool[] FindNodesThatNeedSamples(PlanIndex index)
    {
        bool[] needsSamples = Array.ConvertAll(index.Nodes, node => node.Attitude != AttitudeLaw.Inertial);
        foreach (var pair in index.Pairs)
        {
            if (_planets[pair.TxNode] != _planets[pair.RxNode])
                continue;

            needsSamples[pair.TxNode] = true;
            needsSamples[pair.RxNode] = true;
        }

        return needsSamples;
    }

    private Vector3D PlanetKm(int node, double timeS)
    {
        var samples = _planets[node] == Planet.Earth ? _earthKm : _marsKm;
        return Interpolate(samples, timeS).Km;
    }
}
