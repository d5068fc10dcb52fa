using Fsw.Astro;

namespace Fsw.Ground.Sky.Frames;

/// <summary>A place on the Earth, given on the WGS 84 ellipsoid. Its own vectors have ITRF's axes.</summary>
public sealed class Site : Orbit
{
    private const double EquatorKm = 6378.137;
    private const double Flattening = 1 / 298.257223563;
    private const double EccentricitySquared = Flattening * (2 - Flattening);

    public Site(double latitudeDeg, double eastLongitudeDeg, double altitudeKm, EarthOrientation orientation)
    {
        LatitudeDeg = latitudeDeg;
        EastLongitudeDeg = eastLongitudeDeg;
        AltitudeKm = altitudeKm;
        Orientation = orientation;

        var (sinLatitude, cosLatitude) = Math.SinCos(double.DegreesToRadians(latitudeDeg));
        var (sinLongitude, cosLongitude) = Math.SinCos(double.DegreesToRadians(eastLongitudeDeg));
        Up = new(cosLatitude * cosLongitude, cosLatitude * sinLongitude, sinLatitude);
        East = new(-sinLongitude, cosLongitude, 0);
        North = Up.Cross(East);

        // The vertical meets the Earth's axis on the far side of the equator's plane.
        double toAxisKm = EquatorKm / Math.Sqrt(1 - (EccentricitySquared * sinLatitude * sinLatitude));
        var footKm = Vector3D.UnitZ * (-EccentricitySquared * toAxisKm * sinLatitude);
        FixedKm = footKm + (Up * (toAxisKm + altitudeKm));
    }

    public double LatitudeDeg { get; }

    public double EastLongitudeDeg { get; }

    public double AltitudeKm { get; }

    public EarthOrientation Orientation { get; }

    public Vector3D FixedKm { get; }

    public Vector3D East { get; }

    public Vector3D North { get; }

    /// <summary>Normal to the ellipsoid.</summary>
    public Vector3D Up { get; }

    public override Body Centre => Body.Earth;

    public override StateVector At(Moment time) => Orientation.ToGcrf(Frame.Itrf, new(FixedKm, default), time);

    public override IReadOnlyList<Moment> BreaksIn(Moment start, Moment until) => Orientation.JumpsIn(start, until);
}
