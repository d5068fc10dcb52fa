using System.Runtime.CompilerServices;
using Fsw.Astro.Arithmetic;

namespace Fsw.Astro;

/// <summary>A vector in double precision. The name of whatever holds it gives the unit and the frame.</summary>
public readonly record struct Vector3D(double X, double Y, double Z)
{
    public static Vector3D UnitX => new(1, 0, 0);

    public static Vector3D UnitY => new(0, 1, 0);

    public static Vector3D UnitZ => new(0, 0, 1);

    public double Length => Math.Sqrt(Dot(this));

    public bool IsZero => X == 0 && Y == 0 && Z == 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector3D operator +(Vector3D a, Vector3D b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector3D operator -(Vector3D a, Vector3D b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector3D operator -(Vector3D a) => new(-a.X, -a.Y, -a.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector3D operator *(Vector3D a, double factor) => new(a.X * factor, a.Y * factor, a.Z * factor);

    /// <summary>The unit vector at an angle from +X toward +Y, and an angle above that plane.</summary>
    public static Vector3D FromAngles(double azimuthRad, double elevationRad)
    {
        var (sinAzimuth, cosAzimuth) = PortableMath.SinCos(azimuthRad);
        var (sinElevation, cosElevation) = PortableMath.SinCos(elevationRad);
        return new(cosElevation * cosAzimuth, cosElevation * sinAzimuth, sinElevation);
    }

    /// <summary>The inverse of <see cref="FromAngles"/>.</summary>
    public (double AzimuthRad, double ElevationRad) ToAngles()
    {
        double inPlane = Math.Sqrt((X * X) + (Y * Y));
        return (PortableMath.Atan2(Y, X), PortableMath.Atan2(Z, inPlane));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Dot(Vector3D other) => (X * other.X) + (Y * other.Y) + (Z * other.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector3D Cross(Vector3D other) =>
        new((Y * other.Z) - (Z * other.Y), (Z * other.X) - (X * other.Z), (X * other.Y) - (Y * other.X));

    /// <summary>The vector scaled to length 1. Zero stays zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector3D Unit() => IsZero ? this : this * (1 / Length);

    public double AngleToRad(Vector3D other) => PortableMath.Atan2(Cross(other).Length, Dot(other));

    public override string ToString() => $"({X}, {Y}, {Z})";
}
