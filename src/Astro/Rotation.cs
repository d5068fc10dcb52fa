using System.Runtime.CompilerServices;
using Fsw.Astro.Arithmetic;

namespace Fsw.Astro;

/// <summary>A unit quaternion, scalar first, that turns vectors by the right-hand rule.</summary>
public readonly record struct Rotation(double W, Vector3D Axis)
{
    public static Rotation Identity => new(1, default);

    public double Length => Math.Sqrt((W * W) + Axis.Dot(Axis));

    /// <summary>The rotation that applies <paramref name="first"/> and then <paramref name="second"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Rotation operator *(Rotation second, Rotation first) =>
        new(
            (second.W * first.W) - second.Axis.Dot(first.Axis),
            (first.Axis * second.W) + (second.Axis * first.W) + second.Axis.Cross(first.Axis)
        );

    public static Rotation About(Vector3D unitAxis, double rad)
    {
        var (sin, cos) = PortableMath.SinCos(rad / 2);
        return new(cos, unitAxis * sin);
    }

    /// <summary>The rotation that takes the unit axes to three given ones, by Shepperd's method.</summary>
    public static Rotation FromAxes(Vector3D x, Vector3D y, Vector3D z)
    {
        // Each case scales the quaternion by one of its own components, chosen to be far from 0.
        double trace = x.X + y.Y + z.Z;
        Rotation scaled;
        if (trace > 0)
            scaled = new(1 + trace, new(y.Z - z.Y, z.X - x.Z, x.Y - y.X));
        else if (x.X >= y.Y && x.X >= z.Z)
            scaled = new(y.Z - z.Y, new(1 + (2 * x.X) - trace, x.Y + y.X, z.X + x.Z));
        else if (y.Y >= z.Z)
            scaled = new(z.X - x.Z, new(x.Y + y.X, 1 + (2 * y.Y) - trace, y.Z + z.Y));
        else
            scaled = new(x.Y - y.X, new(z.X + x.Z, y.Z + z.Y, 1 + (2 * z.Z) - trace));
        return scaled.Unit();
    }

    /// <summary>The quaternion scaled to length 1.</summary>
    public Rotation Unit() => new(W / Length, Axis * (1 / Length));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Rotation Inverse() => new(W, -Axis);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector3D Apply(Vector3D vector)
    {
        var twice = Axis.Cross(vector) * 2;
        return vector + (twice * W) + Axis.Cross(twice);
    }
}
