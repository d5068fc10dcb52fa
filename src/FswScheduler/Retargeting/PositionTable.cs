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

    // The Earth and Mars.
    private const long UnfittedPlanetCount = 2;

    private readonly Instant _epoch;
    private readonly Trajectory[] _trajectories;
    private readonly bool _isFitted;

    // By node. Null where no sample is needed.
    private readonly Vector3D[]?[] _fromPlanetKm;

    // By node. Those at one planet share an array.
    private readonly Vector3D[][] _planetKm;

    public PositionTable(PlanIndex index)
    {
        _epoch = index.Plan.Epoch!.Value;
        _trajectories = Array.ConvertAll(index.Nodes, node => node.Trajectory!);
        _isFitted = index.Plan.Sky is not null;
        var planets = _trajectories.Select(trajectory => trajectory.Planet).Distinct();
        var ofPlanet = planets.ToDictionary(planet => planet, planet => Sample(index.Plan, planet.FromSunKm));
        _planetKm = Array.ConvertAll(_trajectories, trajectory => ofPlanet[trajectory.Planet]);
        _fromPlanetKm = new Vector3D[]?[index.Nodes.Length];
        bool[] needsSamples = FindNodesThatNeedSamples(index);
        for (int node = 0; node < index.Nodes.Length; node++)
        {
            if (needsSamples[node] || _isFitted)
                _fromPlanetKm[node] = Sample(index.Plan, _trajectories[node].FromPlanetKm);
        }
    }

    /// <summary>The most memory that a table takes.</summary>
    public static long Bytes(int nodes, int horizonS, bool isFitted)
    {
        long planets = isFitted ? FittedSky.BodyNames.Count : UnfittedPlanetCount;
        return (nodes + planets) * SampleCount(horizonS) * BytesPerSample;
    }

    public Vector3D TowardKm(int node, int partner, double timeS)
    {
        if (!SharePlanet(node, partner))
            return FromSunKm(partner, timeS) - FromSunKm(node, timeS);
        return Interpolate(_fromPlanetKm[partner]!, timeS).Km - Interpolate(_fromPlanetKm[node]!, timeS).Km;
    }

    public Vector3D TowardSun(int node, double timeS) => (-FromSunKm(node, timeS)).Unit();

    public Rotation BodyToJ2000(int node, AttitudeLaw law, double timeS)
    {
        if (law == AttitudeLaw.Inertial)
            return Rotation.Identity;

        // Samples do not give a station's frame at a pole, where it stands still, nor on another body.
        if (law == AttitudeLaw.Ground && _isFitted)
            return Attitude.BodyToJ2000(law, _trajectories[node], _epoch.PlusSeconds(timeS));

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
    /// From another planet an orbit is a point, so only an attitude or a near partner needs a node's place. That
    /// does not hold of fitted orbits, which may be about the Moon or the Sun.
    /// </summary>
    private bool[] FindNodesThatNeedSamples(PlanIndex index)
    {
        bool[] needsSamples = Array.ConvertAll(index.Nodes, node => node.Attitude != AttitudeLaw.Inertial);
        foreach (var pair in index.Pairs)
        {
            if (!SharePlanet(pair.TxNode, pair.RxNode))
                continue;

            needsSamples[pair.TxNode] = true;
            needsSamples[pair.RxNode] = true;
        }

        return needsSamples;
    }

    private bool SharePlanet(int node, int partner) => _planetKm[node] == _planetKm[partner];

    private Vector3D FromSunKm(int node, double timeS)
    {
        var planetKm = Interpolate(_planetKm[node], timeS).Km;
        return _isFitted ? planetKm + Interpolate(_fromPlanetKm[node]!, timeS).Km : planetKm;
    }
}
