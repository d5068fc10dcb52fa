using Fsw.Astro;
using Fsw.Ground.Sky.Frames;
using Fsw.UserInput;

namespace Fsw.Ground.Sky.Windows;

/// <summary>
/// The paths of a network's nodes and of the bodies, from the Earth's centre. Each is worked out when it is first
/// needed, and serves all the node's partners.
/// </summary>
internal sealed class Tracks(NetworkSky sky, Moment start, double lengthS)
{
    // Mars circles the Earth's frame daily, at a distance at which metres would cost a step every few seconds.
    private const double EarthFixedToleranceRad = 1e-6;

    private readonly Dictionary<long, Track> _inertial = [];
    private readonly Dictionary<long, Track> _earthFixed = [];
    private readonly Dictionary<Body, Track> _bodies = [];

    public Track Inertial(long node) => OfNode(node, _inertial, sky.StateOf, toleranceRad: 0);

    public Track EarthFixed(long node) => OfNode(node, _earthFixed, InItrf, EarthFixedToleranceRad);

    public Track Inertial(Body body)
    {
        if (!_bodies.ContainsKey(body))
            _bodies[body] = new(timeS => sky.CentreOf(body, start + timeS), lengthS);
        return _bodies[body];
    }

    /// <summary>Frees the memory of a node that will not be asked for again.</summary>
    public void Forget(long node)
    {
        _inertial.Remove(node);
        _earthFixed.Remove(node);
    }

    private Track OfNode(
        long node,
        Dictionary<long, Track> known,
        Func<Orbit, Moment, StateVector> stateOf,
        double toleranceRad
    )
    {
        if (known.TryGetValue(node, out var track))
            return track;

        var orbit = sky.PlaceOf(node).Orbit;
        Track Follow() => new(timeS => stateOf(orbit, start + timeS), lengthS, toleranceRad);
        known[node] = InputFile.Named($"node {node}", Follow);
        return known[node];
    }

    private StateVector InItrf(Orbit orbit, Moment time)
    {
        if (orbit is Site site)
            return new(site.FixedKm, default);

        var inertial = sky.StateOf(orbit, time);
        var toItrf = sky.Orientation.ToGcrf(Frame.Itrf, time).Inverse();
        var km = toItrf.Apply(inertial.Km);
        var spinKmPerS = Vector3D.UnitZ.Cross(km) * EarthSpin.RadPerS;
        return new(km, toItrf.Apply(inertial.KmPerS) - spinKmPerS);
    }
}
