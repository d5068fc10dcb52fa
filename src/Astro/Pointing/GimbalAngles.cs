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
            new(cosElevation * cosAzimuth, cosElevation * sinAzimuth, sinElevation),
            new(-sinAzimuth, cosAzimuth, 0),
            new(-sinElevation * cosAzimuth, -sinElevation * sinAzimuth, cosElevation)
        );
    }
}

/// <summary>The telescope's axes: where it looks, and the ways in which azimuth and elevation would move it.</summary>
public readonly record struct Boresight(Vector3D Forward, Vector3D Across, Vector3D Up)
{
    /// <summary>Where a direction ahead of the telescope appears in its field.</summary>
    public FieldOffset OffsetOf(Vector3D direction) =>
        new FieldOffset(direction.Dot(Across), direction.Dot(Up)) * (1 / direction.Dot(Forward));

    public Vector3D DirectionOf(FieldOffset offset) =>
        (Forward + (Across * offset.TipRad) + (Up * offset.TiltRad)).Unit();
}

/// <summary>A small angle on the sky from the boresight: tip across, and tilt up.</summary>
public readonly record struct FieldOffset(double TipRad, double TiltRad)
{
    public double LengthRad => Math.Sqrt((TipRad * TipRad) + (TiltRad * TiltRad));

    public static FieldOffset operator +(FieldOffset a, FieldOffset b) =>
        new(a.TipRad + b.TipRad, a.TiltRad + b.TiltRad);

    public static FieldOffset operator -(FieldOffset a, FieldOffset b) =>
        new(a.TipRad - b.TipRad, a.TiltRad - b.TiltRad);

    public static FieldOffset operator *(FieldOffset a, double factor) => new(a.TipRad * factor, a.TiltRad * factor);

    /// <summary>Each axis held within plus and minus its own limit.</summary>
    public FieldOffset Within(FieldOffset limit) =>
        new(Math.Clamp(TipRad, -limit.TipRad, limit.TipRad), Math.Clamp(TiltRad, -limit.TiltRad, limit.TiltRad));
}
