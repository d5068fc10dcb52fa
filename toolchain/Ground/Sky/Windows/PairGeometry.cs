using Fsw.Astro;
using Fsw.Astro.Ephemerides;
using Fsw.Ground.Sky.Frames;
using Fsw.Ground.Sky.Planets;

namespace Fsw.Ground.Sky.Windows;

/// <summary>The conditions of <see cref="Sightline"/> for two nodes, and their range, as margins over time.</summary>
internal sealed class PairGeometry
{
    private readonly Tracks _tracks;
    private readonly (long Node, Place Place) _tx;
    private readonly (long Node, Place Place) _rx;
    private readonly bool _areNearEarth;

    // Both in one frame, for the range.
    private readonly Track _txTrack;
    private readonly Track _rxTrack;

    public PairGeometry(NetworkSky sky, Tracks tracks, long tx, long rx)
    {
        _tracks = tracks;
        _tx = (tx, sky.PlaceOf(tx));
        _rx = (rx, sky.PlaceOf(rx));

        // A mask needs the Earth's frame. Near the Earth those tracks are exact enough to serve for the range too.
        _txTrack = HasSite ? tracks.EarthFixed(tx) : tracks.Inertial(tx);
        _rxTrack = HasSite ? tracks.EarthFixed(rx) : tracks.Inertial(rx);
        _areNearEarth = Math.Max(_txTrack.FarthestKm, _rxTrack.FarthestKm) < NetworkSky.InsideMoonsOrbitKm;
        if (_areNearEarth)
            return;
        _txTrack = tracks.Inertial(tx);
        _rxTrack = tracks.Inertial(rx);
    }

    private bool HasSite => _tx.Place.Horizon is not null || _rx.Place.Horizon is not null;

    private double MaxClosingKmPerS => _txTrack.MaxSpeedKmPerS + _rxTrack.MaxSpeedKmPerS;

    public double RangeKm(double timeS) => (_rxTrack.KmAt(timeS) - _txTrack.KmAt(timeS)).Length;

    public Margin Within(double rangeKm) => new(timeS => rangeKm - RangeKm(timeS), MaxClosingKmPerS);

    /// <summary>It changes sign whenever the light time, to the nearest second, changes.</summary>
    public Margin LightTimeIsEven() => new(EvenLightTimeKm, MaxClosingKmPerS);

    /// <summary>The nodes see each other while all of these hold. Those that rule out most come first.</summary>
    public IEnumerable<Margin> Conditions() =>
        MasksAt(_rx.Node).Concat(MasksAt(_tx.Node)).Concat(BodiesBetween().Select(ClearOf));

    /// <summary>The conditions at one of the two nodes, which has none unless it is a site.</summary>
    public IEnumerable<Margin> MasksAt(long node) =>
        node == _tx.Node ? Masks(_tx.Place, _rx.Node) : Masks(_rx.Place, _tx.Node);

    /// <summary>Whether a site, which is one of the two nodes, would see the other with no mask.</summary>
    public Margin AboveHorizon(long site)
    {
        var (place, partner) = site == _tx.Node ? (_tx.Place, _rx.Node) : (_rx.Place, _tx.Node);
        return AboveCone((Site)place.Orbit, elevationDeg: 0, _tracks.EarthFixed(partner));
    }

    /// <summary>The bodies that could come between the two. At a site, the mask stands for the Earth.</summary>
    public IEnumerable<Body> BodiesBetween()
    {
        if (!HasSite)
            yield return Body.Earth;
        if (_areNearEarth)
            yield break;

        foreach (var body in Enum.GetValues<Body>())
        {
            if (body != Body.Earth && !IsCentreOf(body, _tx.Place) && !IsCentreOf(body, _rx.Place))
                yield return body;
        }
    }

    public Margin ClearOf(Body body)
    {
        var tx = _tracks.Inertial(_tx.Node);
        var rx = _tracks.Inertial(_rx.Node);
        var centre = _tracks.Inertial(body);
        double radiusKm = Sightline.BlockingRadiusKm(body);

        // No point of a line moves faster than both its ends.
        return new(KmAt, Math.Max(tx.MaxSpeedKmPerS, rx.MaxSpeedKmPerS) + centre.MaxSpeedKmPerS);

        double KmAt(double timeS)
        {
            Vector3D centreKm = centre.KmAt(timeS);
            return Sightline.ClearanceKm(tx.KmAt(timeS) - centreKm, rx.KmAt(timeS) - centreKm, radiusKm);
        }
    }

    private static bool IsCentreOf(Body body, Place place) => place.Orbit is BodyOrbit && place.Orbit.Centre == body;

    /// <summary>The partner's distance from the cone of one elevation.</summary>
    private static Margin AboveCone(Site site, double elevationDeg, Track partner)
    {
        var (sin, cos) = Math.SinCos(double.DegreesToRadians(elevationDeg));
        return new(KmAt, partner.MaxSpeedKmPerS);

        double KmAt(double timeS)
        {
            var lineKm = partner.KmAt(timeS) - site.FixedKm;
            return (lineKm.Dot(site.Up) * cos) - (lineKm.Cross(site.Up).Length * sin);
        }
    }

    /// <summary>
    /// No more than the partner's distance from the skyline. That may be much nearer to one side than it is above or
    /// below, where the skyline is steep and high.
    /// </summary>
    private static Margin AboveSkyline(Site site, Horizon horizon, Track partner)
    {
        var mask = horizon.Mask;
        double nearness = 1 + (mask.SteepestSlope / Math.Cos(double.DegreesToRadians(mask.HighestDeg)));
        return new(KmAt, partner.MaxSpeedKmPerS);

        double KmAt(double timeS)
        {
            var lineKm = partner.KmAt(timeS) - site.FixedKm;
            var (elevationDeg, limitDeg) = horizon.Toward(lineKm);
            bool isOverAll = elevationDeg > mask.HighestDeg;
            double marginDeg = isOverAll ? elevationDeg - mask.HighestDeg : (elevationDeg - limitDeg) / nearness;
            return lineKm.Length * Math.Sin(double.DegreesToRadians(marginDeg));
        }
    }

    private IEnumerable<Margin> Masks(Place place, long partnerNode)
    {
        if (place is not { Orbit: Site site, Horizon: { } horizon })
            yield break;

        var partner = _tracks.EarthFixed(partnerNode);
        yield return AboveCone(site, horizon.Mask.LowestDeg, partner);
        if (horizon.Mask.HighestDeg > horizon.Mask.LowestDeg)
            yield return AboveSkyline(site, horizon, partner);
    }

    private double EvenLightTimeKm(double timeS)
    {
        double lightTimeS = RangeKm(timeS) / LightPath.SpeedKmPerS;
        double wholeS = Math.Round(lightTimeS);
        double toChangeKm = (0.5 - Math.Abs(lightTimeS - wholeS)) * LightPath.SpeedKmPerS;
        return double.IsEvenInteger(wholeS) ? toChangeKm : -toChangeKm;
    }
}
