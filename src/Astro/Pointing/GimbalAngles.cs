using Fsw.Astro.Arithmetic;

namespace Fsw.Astro.Pointing;

/// <summary>
/// A gimbal's two angles in its mount's frame: azimuth about +Z from +X, and elevation toward +Z. The azimuth is not
/// wrapped, because a full turn more is another place on the cable wrap.
/// </summary>
public readonly record struct GimbalAngles(double AzimuthRad, double ElevationRad)
{
    public Vector3D Direction => Vector3D.FromAngles(AzimuthRad, ElevationRad);

    public static GimbalAngles operator +(GimbalAngles a, GimbalAngles b) =>
        new(a.AzimuthRad + b.AzimuthRad, a.ElevationRad + b.ElevationRad);

    public static GimbalAngles operator -(GimbalAngles a, GimbalAngles b) =>
        new(a.AzimuthRad - b.AzimuthRad, a.ElevationRad - b.ElevationRad);

    public static GimbalAngles operator *(GimbalAngles a, double factor) =>
        new(a.AzimuthRad * factor, a.ElevationRad * factor);

    /// <summary>The angles of a direction, on the wrap that is within half a turn of a given azimuth.</summary>
    public static GimbalAngles Toward(Vector3D direction, double nearAzimuthRad)
    {
        var (azimuthRad, elevationRad) = direction.ToAngles();
        return new(nearAzimuthRad + PortableMath.WrapRad(azimuthRad - nearAzimuthRad), elevationRad);
    }

    public Boresight Boresight()
    {
        var (sinAzimuth, cosAzimuth) = PortableMath.SinCos(AzimuthRad);
        var (sinElevation, cosElevation) = PortableMath.SinCos(ElevationRad);
        return new(
            Forward: new(cosElevation * cosAzimuth, cosElevation * sinAzimuth, sinElevation),
            Across: new(-sinAzimuth, cosAzimuth, 0),
            Up: new(-sinElevation * cosAzimuth, -sinElevation * sinAzimuth, cosElevation)
        );
    }
}
