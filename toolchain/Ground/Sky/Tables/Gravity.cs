using Fsw.Astro;

namespace Fsw.Ground.Sky.Tables;

/// <summary>
/// A body's pull, with its flattening. It only shapes the path between tabled states, which then correct it, so the
/// pole can stay where it was in 2000.
/// </summary>
internal sealed record Gravity(double GmKm3PerS2, double RadiusKm, double J2, Vector3D Pole)
{
    private static readonly Gravity Earth = new(398_600.4418, 6378.137, 1.08263e-3, Vector3D.UnitZ);
    private static readonly Gravity Moon = new(4902.8, 1737.4, 0, Vector3D.UnitZ);
    private static readonly Gravity Sun = new(1.32712440041e11, 695_700, 0, Vector3D.UnitZ);

    private static readonly Gravity Mars = new(
        42_828.37,
        3396.19,
        1.9566e-3,
        Astro.Ephemerides.Planet.Mars.EquatorToJ2000.Apply(Vector3D.UnitZ)
    );

    public static Gravity Of(Body body) =>
        body switch
        {
            Body.Earth => Earth,
            Body.Moon => Moon,
            Body.Mars => Mars,
            _ => Sun,
        };

    /// <summary>How fast a circular orbit turns at a distance.</summary>
    public double RadPerS(double distanceKm)
    {
        double outsideKm = Math.Max(distanceKm, RadiusKm);
        return Math.Sqrt(GmKm3PerS2 / (outsideKm * outsideKm * outsideKm));
    }

    public Vector3D KmPerS2(Vector3D km)
    {
        // Below the surface the pull falls to nothing, so that a flight from a bad state stays finite.
        double distanceKm = Math.Max(km.Length, RadiusKm);
        double squareKm2 = distanceKm * distanceKm;
        double northKm = km.Dot(Pole);
        double flattening = 1.5 * J2 * RadiusKm * RadiusKm / squareKm2;
        double inward = 1 + (flattening * (1 - (5 * northKm * northKm / squareKm2)));
        var pullKm = (km * inward) + (Pole * (2 * flattening * northKm));
        return pullKm * (-GmKm3PerS2 / (squareKm2 * distanceKm));
    }

    /// <summary>Where a state coasts to, forward or back.</summary>
    public StateVector Coast(StateVector state, double durationS)
    {
        int strides = StridesFor(state, durationS);
        for (int stride = 0; stride < strides; stride++)
            state = Stride(state, durationS / strides);
        return state;
    }

    /// <summary>Into how many equal strides to cut a coast, so that a cubic follows each to a centimetre.</summary>
    public int StridesFor(StateVector state, double durationS)
    {
        const double StrideRad = 0.025;
        const int MaxStrides = 2000;

        // The nearest that it can come is the periapsis, or else as near as its speed takes it in the time.
        var momentum = state.Km.Cross(state.KmPerS);
        var eccentricity = (state.KmPerS.Cross(momentum) * (1 / GmKm3PerS2)) - state.Km.Unit();
        double periapsisKm = momentum.Dot(momentum) / GmKm3PerS2 / (1 + eccentricity.Length);
        double reachKm = 2 * state.KmPerS.Length * Math.Abs(durationS);
        double nearestKm = Math.Max(periapsisKm, state.Km.Length - reachKm);
        double strides = Math.Ceiling(RadPerS(nearestKm) * Math.Abs(durationS) / StrideRad);
        return Math.Clamp((int)strides, 1, MaxStrides);
    }

    /// <summary>The Runge-Kutta-Nyström method of fourth order.</summary>
    public StateVector Stride(StateVector state, double strideS)
    {
        var (km, kmPerS) = state;
        var first = KmPerS2(km) * strideS;
        var middle = KmPerS2(km + ((kmPerS + (first * 0.25)) * (strideS / 2))) * strideS;
        var last = KmPerS2(km + ((kmPerS + (middle * 0.5)) * strideS)) * strideS;
        var meanKmPerS = kmPerS + ((first + (middle * 2)) * (1.0 / 6));
        return new(km + (meanKmPerS * strideS), kmPerS + ((first + (middle * 4) + last) * (1.0 / 6)));
    }
}
