namespace Fsw.Astro.Ephemerides;

/// <summary>
/// How the Earth turns: the paths of two points of the ITRF, each one equatorial radius from its centre.
/// </summary>
/// <param name="Meridian">The point on +X.</param>
/// <param name="Pole">The point on +Z.</param>
public sealed record EarthAxes(FittedCurve Meridian, FittedCurve Pole)
{
    private const double SpinRadPerS = 7.292115e-5;

    /// <summary>What turns a vector from the ITRF to J2000, and the Earth's angular velocity in J2000.</summary>
    internal (Rotation FixedToJ2000, Vector3D RadPerS) At(double timeS)
    {
        double nearestS = Meridian.NearestS(timeS);
        var z = Pole.At(nearestS).Km.Unit();
        var y = z.Cross(Meridian.At(nearestS).Km).Unit();
        var fixedToJ2000 = Rotation.FromAxes(y.Cross(z), y, z);

        // Beyond the curves the Earth spins on, so that a station with no plan still knows where the Sun is.
        if (nearestS != timeS)
            fixedToJ2000 *= Rotation.About(Vector3D.UnitZ, SpinRadPerS * (timeS - nearestS));
        return (fixedToJ2000, z * SpinRadPerS);
    }
}
